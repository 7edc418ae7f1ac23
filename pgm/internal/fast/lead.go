package fast

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
)

// Shortcut: once its timers have run, the next packet only extends what an unwrapped member has, unless it heeds it.
// So its role is not given the packet.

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
	apart := z.down.Apart()[word]
	unwrapped := nodes & sets.members &^ sets.wrapped
	receivers := unwrapped &^ sets.relays
	if receivers != 0 && z.Collector.OnDelivery == nil {
		nodes &^= z.extendReceivers(sets, receivers, apart, p)
	}
	for left := unwrapped & sets.relays; left != 0; left &= left - 1 {
		m := sets.lowest(left)
		if at := m.link.ArrivalAt(apart); at < m.deadline && m.isOnlyExtended(p) {
			m.Extend(1)
			z.inbox(z.servers[m.node], at, p)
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

func (m *member) isOnlyExtended(p role.Packet) bool { return p.Seq == m.Next() && !m.Heeds(p) }

// extendReceivers returns those of some that it has done for.
func (z *zone) extendReceivers(sets *nodeSets, receivers, apart uint64, p role.Packet) (extended uint64) {
	row := z.Collector.Row(p.Seq)
	extended, inOrder, due := sets.extend(receivers, apart, p, row)
	if due != 0 {
		z.runTimersBeforeLatest(sets, due, apart)
		laterExtended, laterInOrder, _ := sets.extend(due, apart, p, row)
		extended |= laterExtended
		inOrder |= laterInOrder
	}
	if inOrder == 0 {
		return extended
	}
	messages := z.Collector.MessagesOf(row)
	for ; inOrder != 0; inOrder &= inOrder - 1 {
		m := sets.lowest(inOrder)
		z.Collector.ReleaseMessages(&m.record, messages, m.link.ArrivalAt(apart))
	}
	return extended
}

// runTimersBeforeLatest leaves out the receivers whose timers may have to wait for the clock.
func (z *zone) runTimersBeforeLatest(sets *nodeSets, receivers, apart uint64) {
	for ; receivers != 0; receivers &= receivers - 1 {
		if m := sets.lowest(receivers); m.clocked == nil {
			m.runTimers(m.link.ArrivalAt(apart))
			z.watchMember(m.node, m)
		}
	}
}

// extend makes no call, so that all of it stays in registers. It passes over the receivers with a timer that is due.
func (s *nodeSets) extend(receivers, apart uint64, p role.Packet, row *tally.Row) (extended, inOrder, due uint64) {
	for ; receivers != 0; receivers &= receivers - 1 {
		m := s.lowest(receivers)
		bit := receivers & -receivers
		at := m.link.ArrivalAt(apart)
		if !m.isOnlyExtended(p) {
			continue
		}
		if at >= m.deadline {
			due |= bit
			continue
		}
		extended |= bit
		row.Deliver(&m.record, at)
		if m.Extend(1) {
			inOrder |= bit
		}
	}
	return extended, inOrder, due
}
