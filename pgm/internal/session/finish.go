package session

import (
	"cmp"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// Finish records what a node whose part is Receiver still lacks at the end.
func (s *Session) Finish(r *role.Receiver, record *tally.Receiver) {
	now := cmp.Or(s.CutShortAt, s.End)
	if owedFrom, isMember := s.memberships[record.Node].finish(); isMember {
		s.loseWhatIsAwaited(now, r, record, owedFrom, s.Collector.Sent())
		s.Collector.LoseDropped(record, s.memberships[record.Node].droppedBeforeJoin(), now)
		s.Collector.LoseTheRest(record, now)
	}
	s.Collector.Finish(record)
	s.onReceiver(record)
}

// loseWhatIsAwaited books the packets from one up to another that an application still waits for. Those that the
// receiver has are lost with the gap that holds them up.
func (s *Session) loseWhatIsAwaited(now sim.Time, r *role.Receiver, record *tally.Receiver, first, end int32) {
	next := max(first, r.Awaited())
	if next >= end {
		return
	}
	var holdUp tally.Why
	for seq, fault := range r.Gaps() {
		if seq < r.Awaited() || seq >= end {
			continue
		}
		owedAt := s.Collector.Row(max(seq, first-1)).SentAt // history has no row but its last
		why := s.explain(owedAt, now, record.Node, seq, fault)
		holdUp = cmp.Or(holdUp, why)
		if seq >= next {
			s.Collector.Lose(record, next, seq, holdUp, now)
			s.Collector.Lose(record, seq, seq+1, why, now)
			next = seq + 1
		}
	}
	unheard := min(max(next, r.Next()), end)
	holdUp = cmp.Or(holdUp, tally.Why{Cause: tally.StillAsking, Asker: record.Node})
	s.Collector.Lose(record, next, unheard, holdUp, now)
	if unheard < end {
		s.Collector.Lose(record, unheard, end, s.explainUnheard(record.Node, unheard, tally.Unnoticed), now)
	}
}
