package fast

import (
	"pgmsim/pgm/internal/downstream"
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// Shortcut: the next packet only extends what an unwrapped member has, unless it heeds it or a timer is due.
// So its role is not called.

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
		nodes := reached & (sets.routers | sets.members) &^ sets.batched
		if nodes != 0 {
			z.giveLead(s, word, nodes, p)
		}
	}
}

func (z *zone) giveLead(s *server, word uint, nodes uint64, p role.Packet) {
	sets := &z.down.nodes[word]
	unwrapped := nodes & sets.members &^ sets.wrapped
	receivers := unwrapped &^ sets.relays
	if receivers != 0 && z.Collector.OnDelivery == nil {
		nodes &^= z.extendReceivers(word, receivers, p)
	}
	for left := unwrapped & sets.relays; left != 0; left &= left - 1 {
		v := downstream.Lowest(word, left)
		if m, at := &z.members[v], z.down.ArrivalAt(v); m.isOnlyExtended(at, p) {
			m.Extend(1)
			z.inbox(z.servers[v], at, p)
			nodes &^= left & -left
		}
	}
	if nodes != 0 {
		z.giveAll(word, nodes, p)
	}
	if s.batch != nil {
		z.addToBatch(s.batch, word, receivers, p)
	}
}

func (m *member) isOnlyExtended(at sim.Time, p role.Packet) bool {
	return p.Seq == m.Next() && at < m.deadline && !m.Heeds(p)
}

// extendReceivers returns those of some that it has done for.
func (z *zone) extendReceivers(word uint, receivers uint64, p role.Packet) (extended uint64) {
	var inOrder uint64
	row := z.Collector.Row(p.Seq)
	for left := receivers; left != 0; left &= left - 1 {
		v := downstream.Lowest(word, left)
		m := &z.members[v]
		if at := z.down.ArrivalAt(v); m.isOnlyExtended(at, p) {
			bit := left & -left
			extended |= bit
			row.Deliver(&m.record, at)
			m.heardAt = at
			if !m.Extend(1) {
				bit = 0
			}
			inOrder |= bit
		}
	}
	if inOrder == 0 {
		return extended
	}
	messages := z.Collector.MessagesOf(row)
	for ; inOrder != 0; inOrder &= inOrder - 1 {
		m := &z.members[downstream.Lowest(word, inOrder)]
		z.Collector.ReleaseMessages(&m.record, messages, m.heardAt)
	}
	return extended
}
