package role

import "pgmsim/sim"

// spmTimers are the sender's two timers for SPMs, which run apart (5.1.6).
type spmTimers struct {
	ambientAt, heartbeatAt sim.Time
	beats                  int // heartbeats since the last data
}

func newSPMTimers(rules *SenderRules) spmTimers {
	timers := spmTimers{ambientAt: Never, heartbeatAt: Never}
	if rules.SPMInterval > 0 {
		timers.ambientAt = rules.FirstSPM
	}
	return timers
}

func (t *spmTimers) deadline() sim.Time { return min(t.ambientAt, t.heartbeatAt) }

// restartHeartbeats follows each original (5.1.5).
func (s *Sender) restartHeartbeats(now sim.Time) {
	if len(s.setup.Heartbeats) == 0 {
		return
	}
	idleFrom := now
	if !s.setup.IdleHeartbeats && s.outbox.ReadyAt() != Never {
		idleFrom = max(now, s.outbox.ReadyAt())
	}
	s.spms.beats = 0
	s.spms.heartbeatAt = idleFrom + s.setup.Heartbeats[0]
}

func (s *Sender) sendDueSPMs(now sim.Time) {
	if s.spms.ambientAt <= now {
		s.sendSPM(now)
		s.spms.ambientAt = now + s.setup.SPMInterval
	}
	if s.spms.heartbeatAt <= now {
		s.sendSPM(now)
		s.spms.beats++
		s.spms.heartbeatAt = Never
		if s.spms.beats < len(s.setup.Heartbeats) {
			s.spms.heartbeatAt = now + s.setup.Heartbeats[s.spms.beats]
		}
	}
}

func (s *Sender) sendSPM(now sim.Time) {
	s.port.Send(now, Subgroup, Packet{Kind: SPM, Seq: s.next - 1, Trail: s.Trail()})
}
