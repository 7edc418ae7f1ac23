package session

import (
	"sync"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
)

// unmet has, for the repair servers that are retired, why they lack each packet.
type unmet struct {
	sync.Mutex
	blames map[lack]tally.Blame
}

type lack struct{ server, seq int32 }

// Retire books what a node that Receives still lacks at the end. Servers must be retired before their members:
// where they lack a packet too, the topmost has the cause.
func (s *Session) Retire(v int, r *role.Receiver, record *tally.Receiver) {
	if s.Parts[v] == RepairServer {
		for seq, fault := range r.Gaps() {
			s.blame(v, seq, fault)
		}
		return
	}
	owedFrom, owedEnd := s.visits[int32(v)].owed(s.Book)
	for seq, fault := range r.Gaps() {
		if seq >= owedFrom && seq < owedEnd {
			s.Book.Lose(s.blame(v, seq, fault))
		}
	}
	s.Book.Lost[tally.Unnoticed] += int64(max(owedEnd-max(r.Next(), owedFrom), 0))
	s.Book.Retire(record)
	s.onReceiver(record)
}

// blame says why a node lacks a packet, and remembers that for a repair server that has not failed.
func (s *Session) blame(v int, seq int32, fault role.Fault) tally.Blame {
	s.unmet.Lock()
	defer s.unmet.Unlock()
	why, inherited := s.unmet.blames[lack{server: int32(s.RepairerAbove(v)), seq: seq}]
	if !inherited {
		why = tally.BlameFor(fault, s.endsWithSender(v))
	}
	if s.Parts[v] == RepairServer && s.FailsAt(v) == role.Never {
		s.unmet.blames[lack{server: int32(v), seq: seq}] = why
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
