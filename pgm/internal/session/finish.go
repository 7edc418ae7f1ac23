package session

import (
	"sync"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
)

// serverLosses has, for the repair servers that are finished, why they lack each packet.
type serverLosses struct {
	sync.Mutex
	diagnoses map[serverPacket]tally.Diagnosis
}

type serverPacket struct{ server, seq int32 }

// Finish records what a node that Receives still lacks at the end. Servers must be finished before their members:
// where they lack a packet too, the topmost has the cause.
func (s *Session) Finish(v int, r *role.Receiver, record *tally.Receiver) {
	if s.Parts[v] == RepairServer {
		for seq, fault := range r.Gaps() {
			s.diagnose(v, seq, fault)
		}
		return
	}
	owedFrom, owedEnd := s.memberships[int32(v)].owed(s.Collector)
	for seq, fault := range r.Gaps() {
		if seq >= owedFrom && seq < owedEnd {
			s.Collector.Lose(s.diagnose(v, seq, fault))
		}
	}
	s.Collector.Lost[tally.Unnoticed] += int64(max(owedEnd-max(r.Next(), owedFrom), 0))
	s.Collector.Finish(record)
	s.onReceiver(record)
}

// diagnose says why a node lacks a packet, and remembers that for a repair server that has not failed.
func (s *Session) diagnose(v int, seq int32, fault role.Fault) tally.Diagnosis {
	s.serverLosses.Lock()
	defer s.serverLosses.Unlock()
	why, inherited := s.serverLosses.diagnoses[serverPacket{server: int32(s.RepairerAbove(v)), seq: seq}]
	if !inherited {
		why = tally.Diagnose(fault, s.endsWithSender(v))
	}
	if s.Parts[v] == RepairServer && s.FailsAt(v) == role.Never {
		s.serverLosses.diagnoses[serverPacket{server: int32(v), seq: seq}] = why
	}
	return why
}

// endsWithSender reports whether the sender makes a node's repairs, once the repair servers have failed that will.
func (p *Plan) endsWithSender(v int) bool {
	for !p.FromSender(v) {
		v = p.RepairerAbove(v)
		if p.FailsAt(v) == role.Never {
			return false
		}
	}
	return true
}
