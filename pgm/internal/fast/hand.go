package fast

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// This file gives a packet to the nodes that it reaches, but spares a role those that it would ignore.

// handData takes two shortcuts for a bare member that does not heed the trailing edge. The next packet only
// extends what it has. And one below that, for which it has no gap, does nothing.
func (z *zone) handData(arrivals []sim.Arrival, p role.Packet) {
	holes := z.holes.set(p.Seq)
	for _, a := range arrivals {
		m := &z.members[a.Node]
		switch {
		case !m.isBare || m.Heeds(p.Trail):
			z.give(a.Node, a.At, p)
		case p.Seq != m.Next():
			if p.Seq > m.Next() || holes.Has(a.Node) {
				z.give(a.Node, a.At, p)
			}
		case a.At >= m.deadline || z.Book.OnDelivery != nil:
			z.give(a.Node, a.At, p)
		case m.Relays:
			m.Extend(1)
			z.feed(z.servers[a.Node], a.At, p)
		default:
			z.Book.Row(p.Seq).Deliver(&m.record, a.At)
			if m.Extend(1) {
				z.Book.Release(&m.record, p.Seq+1, a.At)
			}
		}
	}
}

// handNCF skips the bare members that have no gap for the packet, as an NCF does nothing to those.
func (z *zone) handNCF(arrivals []sim.Arrival, p role.Packet) {
	holes := z.holes.set(p.Seq)
	for _, a := range arrivals {
		if holes.Has(a.Node) || !z.members[a.Node].isBare {
			z.give(a.Node, a.At, p)
		}
	}
}

// handSPM skips the bare receivers to which neither edge is news.
func (z *zone) handSPM(arrivals []sim.Arrival, p role.Packet) {
	for _, a := range arrivals {
		m := &z.members[a.Node]
		reveals := z.Receiver.SPMsRevealLoss && p.Seq >= m.Next()
		if !m.isBare || m.Relays || m.Heeds(p.Trail) || reveals {
			z.give(a.Node, a.At, p)
		}
	}
}
