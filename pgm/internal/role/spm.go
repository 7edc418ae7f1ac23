package role

import "pgmsim/sim"

// spmTimers are the sender's two timers for SPMs, which run apart (5.1.6).
type spmTimers struct {
	ambientAt, heartbeatAt sim.Time
	beats                  int // the heartbeat that is next, as a place in their list
	isOpen                 bool

	// at is when the sender next looks at the two. Under a Pace it is OpenPGM's own timer, which nothing puts off:
	// so while data flows, it fires once in about each first heartbeat interval.
	at sim.Time
}

func newSPMTimers(rules *SenderRules) spmTimers {
	timers := spmTimers{ambientAt: Never, heartbeatAt: Never}
	if rules.SPMInterval > 0 {
		timers.ambientAt = rules.FirstSPM
	}
	timers.at = timers.ambientAt
	return timers
}

func (s *Sender) openSession(now sim.Time) {
	if s.spms.isOpen {
		return
	}
	s.spms.isOpen = true
	for range s.setup.OpeningSPMs {
		s.sendSPM(now)
	}
}

// heartbeatsAfterData starts the heartbeats again (5.1.5).
func (s *Sender) heartbeatsAfterData(now sim.Time) {
	idleFrom := now
	if !s.setup.IdleHeartbeats && s.outbox.ReadyAt() != Never {
		idleFrom = max(now, s.outbox.ReadyAt())
	}
	s.restartHeartbeats(idleFrom)
	if s.setup.FirstHeartbeatTwice {
		s.spms.beats--
	}
}

func (s *Sender) heartbeatsAfterRepair(now sim.Time) {
	if s.setup.HeartbeatsAfterRepair {
		s.restartHeartbeats(now)
	}
}

func (s *Sender) restartHeartbeats(from sim.Time) {
	if len(s.setup.Heartbeats) == 0 {
		return
	}
	t := &s.spms
	t.beats = 1
	t.heartbeatAt = from + s.setup.Heartbeats[0]
	if s.setup.Pace == AtOnce {
		t.at = t.ambientAt
	}
	t.at = min(t.at, t.heartbeatAt)
}

func (s *Sender) onSPMTimer(now sim.Time) {
	isEarly := s.wakesEarly(now)
	if isEarly {
		s.clearRepairs(now, s.backlog.seqs.Len())
	}
	t := &s.spms
	if t.ambientAt <= now {
		s.sendSPM(now)
		t.ambientAt = now + s.setup.SPMInterval
	}
	if t.heartbeatAt <= now {
		s.sendSPM(now)
		t.heartbeatAt = Never
		if t.beats < len(s.setup.Heartbeats) {
			t.heartbeatAt = now + s.setup.Heartbeats[t.beats]
			t.beats++
		}
	}
	t.at = min(t.ambientAt, t.heartbeatAt)
	if s.setup.Pace != AtOnce {
		s.backlog.turnEnds = now + HostTurn
	}
	if s.setup.Pace != AtOnce && !isEarly {
		s.clearRepairs(now, 1)
	}
}

func (s *Sender) sendSPM(now sim.Time) {
	s.port.Send(now, Subgroup, Packet{Kind: SPM, Seq: s.next - 1, Trail: s.Trail(), Options: s.group.shortEnd})
}
