package role

import (
	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// This file is what the sender's repairs wait for after their hold: their turn under the Pace, and tokens.

// HostTurn is the time from a NAK to its repair in a capture of OpenPGM: the host wakes up, and reads all that is
// in its socket first. So NAKs that come closer together are one event.
const HostTurn = 200 * sim.Microsecond

// A backlog is the repairs whose hold is over. A NAK for one of them adds nothing.
type backlog struct {
	seqs     fifo.Queue[int32]
	cleared  int // how many of them the pace has let go
	bucket   bucket
	turnEnds sim.Time
}

// OwesRepairs reports whether a repair or parity is held or queued.
func (s *Sender) OwesRepairs() bool {
	return s.held.Len()+s.backlog.seqs.Len() > 0 || s.group.parityLeft > 0
}

func (s *Sender) onNAK(now sim.Time, link Route, p Packet) {
	s.port.note(now, Asked, p.Seq)
	s.tuner.count(now, link, p)
	// OpenPGM sends one repair each time that it is called, before it reads what has come.
	if s.setup.Pace != AtOnce && now >= s.backlog.turnEnds {
		s.backlog.turnEnds = now + HostTurn
		s.clearRepairs(now, 1)
	}
	if p.IsForParity() {
		s.onParityNAK(now, link, p)
		return
	}
	if p.More() != nil {
		for _, seq := range s.confirmList(now, link, p) {
			s.serve(now, link, seq)
		}
		return
	}
	if s.accepts(now, p.Seq) {
		s.confirm(now, link, Packet{Kind: NCF, Seq: p.Seq})
		s.serve(now, link, p.Seq)
	}
}

// wakesEarly reports whether libzmq is awake before OpenPGM's timer is due. After each event it rounds the time
// that is left down to whole milliseconds. If it wakes early, it calls OpenPGM again and again until the timer
// is due, which empties the queue of repairs.
func (s *Sender) wakesEarly(due sim.Time) bool {
	return s.setup.Pace == RoundedTimer && (due-s.backlog.turnEnds)%sim.Millisecond > HostTurn
}

func (s *Sender) serve(now sim.Time, link Route, seq int32) {
	if s.holdsRepairs() {
		s.hold(now, link, seq)
		return
	}
	s.repair(now, seq, link)
	s.heartbeatsAfterRepair(now)
}

func (s *Sender) onParityNAK(now sim.Time, link Route, p Packet) {
	if !s.confirmParity(now, link, p, false) {
		return
	}
	key, isNew := s.oweParity(now, link, p, p.Options.Count)
	switch {
	case !s.holdsRepairs():
		s.releaseAll(now, key)
		s.heartbeatsAfterRepair(now)
	case isNew:
		s.startHold(now, key)
	}
}

func (s *Sender) holdsRepairs() bool {
	return s.rules.Hold > 0 || s.setup.Pace != AtOnce || s.sharesTokens() || s.backlog.bucket.NsPerByte > 0
}

func (s *Sender) sharesTokens() bool { return s.setup.RepairsInLimit && s.bucket.NsPerByte > 0 }

func (s *Sender) queueRepair(now sim.Time, seq int32) {
	s.backlog.seqs.Push(seq)
	if s.setup.Pace == AtOnce {
		s.clearRepairs(now, s.backlog.seqs.Len())
	}
}

// clearRepairs lets the first so many go.
func (s *Sender) clearRepairs(now sim.Time, count int) {
	b := &s.backlog
	b.cleared = max(b.cleared, min(count, b.seqs.Len()))
	for s.nextRepairAt() <= now {
		s.sendQueuedRepair(now)
	}
	s.sendAt = min(s.sendAt, s.nextRepairAt())
}

func (s *Sender) queuedBytes() int {
	key := *s.backlog.seqs.Front()
	if key < 0 {
		owed := s.pending.find(0, key).parity
		return s.parityBytes(owed.first, owed.end)
	}
	return s.setup.HeaderBytes + s.outbox.Payload(max(key, s.Trail()))
}

func (s *Sender) nextRepairAt() sim.Time {
	if s.backlog.cleared == 0 {
		return Never
	}
	at := s.backlog.bucket.readyAt(s.queuedBytes())
	if s.sharesTokens() {
		at = max(at, s.bucket.readyAt(s.queuedBytes()))
	}
	return at
}

// repairWaitsForTokens reports whether only the shared bucket keeps a repair back. Data then leaves it the tokens.
func (s *Sender) repairWaitsForTokens(now sim.Time) bool {
	return s.backlog.cleared > 0 && s.sharesTokens() && s.backlog.bucket.readyAt(s.queuedBytes()) <= now
}

func (s *Sender) sendQueuedRepair(now sim.Time) {
	b := &s.backlog
	bytes := s.queuedBytes()
	key := *b.seqs.Front()
	isSent := s.release(now, key)
	if !s.owes(now, key) { // a group keeps its place until all of its parity is sent
		b.cleared--
		b.seqs.Pop()
	}
	if !isSent {
		return
	}
	b.bucket.take(now, bytes)
	if s.sharesTokens() {
		s.bucket.take(now, bytes)
	}
	s.heartbeatsAfterRepair(now)
}
