package fast

import (
	"pgmsim/pgm/internal/downstream"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
)

// Shortcut: the next packet only extends what an unwrapped member has, unless it heeds it or a timer is due.
// So its role is not called, and all those deliveries are recorded together.

// dispatchLead gives out a server's highest first copy.
func (z *zone) dispatchLead(s *server, p role.Packet) {
	s.lead = p.Seq
	span := &s.group.Span
	if s.batch != nil {
		z.logForBatch(s, p)
	}
	for word := span.FirstWord; word <= span.LastWord; word++ {
		sets := &z.down.nodes[word]
		reached := z.down.Reached[word]
		own := span.Bits(word)
		sets.behind = sets.behind&^own | sets.members&own&^reached
		nodes := reached &^ sets.batched
		if nodes == 0 {
			continue
		}
		plain := nodes & sets.members &^ sets.wrapped
		if z.Collector.OnDelivery == nil && plain != 0 {
			nodes &^= z.extend(word, plain, p)
		}
		if nodes&(sets.routers|sets.members) != 0 {
			z.giveAll(word, nodes, p)
		}
		if s.batch != nil {
			z.addToBatch(s.batch, word, plain&^sets.relays, p)
		}
	}
}

// extend returns those of some members that it has done for.
func (z *zone) extend(word uint, members uint64, p role.Packet) uint64 {
	copies := z.copies[:0]
	for left := members; left != 0; left &= left - 1 {
		v := downstream.Lowest(word, left)
		m := &z.members[v]
		at := z.down.ArrivalAt(v)
		switch {
		case p.Seq != m.Next() || at >= m.deadline || m.Heeds(p):
			members &^= left & -left
		case m.Relays:
			m.Extend(1)
			z.inbox(z.servers[v], at, p)
		default:
			copies = append(copies, tally.Copy{To: &m.record, At: at, IsInOrder: m.Extend(1)})
		}
	}
	if len(copies) > 0 {
		z.Collector.DeliverAll(p.Seq, copies)
	}
	return members
}
