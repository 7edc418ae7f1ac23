package session

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// This file says why a receiver never gets a packet, from what is known when it gives the packet up.

var causes = [...]tally.Cause{
	role.StillAsking:      tally.StillAsking,
	role.OutOfNCFRetries:  tally.OutOfNCFRetries,
	role.OutOfDataRetries: tally.OutOfDataRetries,
	role.PastTrail:        tally.LeftWindow,
	role.PastWindow:       tally.LeftReceiveWindow,
	role.BehindGap:        tally.LeftReceiveWindow,
	role.NoSPM:            tally.NoSPM,
	role.Unnoticed:        tally.SkippedByRepair,
}

// explainSkip puts a packet that a receiver had, and dropped, down to the gap that held it up.
func (s *Session) explainSkip(now sim.Time, record *tally.Receiver, n role.Note) tally.Why {
	if n.Cause == role.BehindGap && record.Losses != nil {
		return record.Losses.Latest()
	}
	return s.explain(s.Collector.Row(n.Seq).SentAt, now, record.Node, n.Seq, n.Fault)
}

// explain is for a packet that a receiver has heard of, and was owed from one time until now.
func (s *Session) explain(owedAt, now sim.Time, receiver, seq int32, fault role.Fault) tally.Why {
	asker := int(receiver)
	for range fault.ServersAbove {
		if above := s.repairerAt(now, asker); above != 0 {
			asker = above
		}
	}
	why := tally.Why{Cause: causes[fault.Cause], Asker: int32(asker), Unconfirmed: fault.Unconfirmed}
	// A window that is as large as the sender's only follows that.
	if fault.Cause == role.PastWindow && s.Receiver.WindowPackets == s.Sender.Repair.WindowPackets &&
		s.repairerAt(now, asker) == 0 {
		why.Cause = tally.LeftWindow
	}
	if fault.Cause == role.PastTrail && s.repairerAt(now, asker) != 0 {
		why.Cause = tally.LeftStore
	}
	why.Obstacle, why.ObstacleAt = s.obstacleTo(receiver, seq)
	if why.Obstacle == "" && fault.Cause != role.NoSPM && fault.Cause != role.Unnoticed {
		why.Obstacle, why.ObstacleAt = s.outageDuring(owedAt, now, asker)
	}
	return why
}

// explainUnheard is for a packet that a receiver has not heard of.
func (s *Session) explainUnheard(receiver, seq int32, cause tally.Cause) tally.Why {
	why := tally.Why{Cause: cause, Asker: receiver}
	why.Obstacle, why.ObstacleAt = s.obstacleTo(receiver, seq)
	return why
}

// repairerAt returns the nearest repair server above a node that has not failed, or else the sender.
func (p *Plan) repairerAt(now sim.Time, v int) int {
	if p.FromSender(v) {
		return 0
	}
	v = p.RepairerAbove(v)
	for p.FailsAt(v) <= now {
		v = p.RepairerAbove(v)
	}
	return v
}

// obstacleTo finds what has taken a packet on its way to a receiver, or has left a NAK for it unanswered.
func (s *Session) obstacleTo(receiver, seq int32) (obstacle tally.Obstacle, at int32) {
	if s.Hosts[int(receiver)].ReadNs > 0 && s.Obstacles.Met(tally.FullBuffer, receiver, seq) {
		return tally.FullBuffer, receiver
	}
	for _, failed := range s.failed {
		if s.Obstacles.Met(tally.Failure, int32(failed), seq) && s.repairsFor(failed, int(receiver)) {
			return tally.Failure, int32(failed)
		}
	}
	if len(s.Outages) == 0 && !s.HasQueueLimits {
		return "", 0
	}
	for v := receiver; v != 0; v = int32(s.Tree.Parent(int(v))) {
		for _, obstacle := range [...]tally.Obstacle{tally.Outage, tally.FullQueue} {
			if s.Obstacles.Met(obstacle, v, seq) {
				return obstacle, v
			}
		}
	}
	return "", 0
}

// FirstFailureFor returns when the first repairer fails that a receiver's NAKs can come to, or Never.
// From then on, why it loses a packet depends on what has happened elsewhere by that time.
func (s *Session) FirstFailureFor(receiver int) sim.Time {
	first := role.Never
	for _, failed := range s.failed {
		if s.repairsFor(failed, receiver) {
			first = min(first, s.Failures[failed])
		}
	}
	return first
}

// repairsFor reports whether a receiver's NAKs can come to a repairer.
func (p *Plan) repairsFor(repairer, receiver int) bool {
	if p.Hosts[repairer].Repairs {
		repairer = p.ServerAbove(repairer)
	}
	return p.isBetween(repairer, receiver, -1)
}

// isBetween reports whether a node is on the way up from one to another, which is left out.
func (p *Plan) isBetween(node, from, to int) bool {
	for v := from; v > to; v = p.Tree.Parent(v) {
		if v == node {
			return true
		}
	}
	return false
}

// outageDuring finds one that has cut a node off from its repairs for most of the time in which it waited for one.
func (p *Plan) outageDuring(from, until sim.Time, asker int) (obstacle tally.Obstacle, at int32) {
	for _, o := range p.Outages {
		down := min(o.Until, until) - max(o.From, from)
		if 2*down > until-from && p.isBetween(o.Link, asker, p.repairerAt(until, asker)) {
			return tally.Outage, int32(o.Link)
		}
	}
	return "", 0
}

// NoteIgnored records that a repairer which has failed was asked for a packet.
func (s *Session) NoteIgnored(repairer int, seq int32) {
	s.Obstacles.Add(tally.Failure, int32(repairer), seq)
}
