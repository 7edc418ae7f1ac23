package fast

import (
	"math"

	"pgmsim/pgm/internal/even"
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// This file gives a packet to the nodes that it reaches, but spares a role those that it would ignore.

// atHand returns a member that has all that was sent to it so far.
func (z *zone) atHand(v sim.Node) *member {
	m := &z.members[v]
	if m.isRiding {
		z.alight(v)
	}
	return m
}

// handData takes two shortcuts for a bare member that does not heed the trailing edge. The next packet only
// extends what it has. And one below that, for which it has no gap, does nothing.
func (z *zone) handData(arrivals []sim.Arrival, p role.Packet, holes even.Set) {
	for _, a := range arrivals {
		m := z.atHand(a.Node)
		switch {
		case !m.isBare || m.Heeds(p):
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

// handNCF skips the bare members that have no gap for its numbers, and to which it reveals none.
func (z *zone) handNCF(arrivals []sim.Arrival, p role.Packet, holes even.Set) {
	revealed := z.revealedBy(p)
	for _, a := range arrivals {
		m := z.atHand(a.Node)
		if holes.Has(a.Node) || !m.isBare || revealed >= m.Next() {
			z.give(a.Node, a.At, p)
		}
	}
}

// revealedBy returns the highest number that an NCF can show to be missing, or -1.
func (z *zone) revealedBy(p role.Packet) int32 {
	switch {
	case p.Options != nil && p.Options.Backoff > 0: // news to all
		return math.MaxInt32
	case !z.Receiver.NCFsRevealLoss:
		return -1
	case p.More() != nil:
		return p.More()[len(p.More())-1]
	}
	return p.Seq
}

// handParity skips the bare receivers that have all of the group.
func (z *zone) handParity(arrivals []sim.Arrival, p role.Packet, holes even.Set) {
	for _, a := range arrivals {
		m := z.atHand(a.Node)
		if holes.Has(a.Node) || !m.isBare || m.Relays || m.Heeds(p) || p.Options.GroupEnd > m.Next() {
			z.give(a.Node, a.At, p)
		}
	}
}

// handSPM skips the bare receivers to which neither edge is news. With parity, any SPM can be a sign of a pause.
func (z *zone) handSPM(arrivals []sim.Arrival, p role.Packet) {
	for _, a := range arrivals {
		m := &z.members[a.Node]
		if m.isRiding && p.Seq < m.line.next && !m.Heeds(p) && z.Wire.GroupPackets == 0 {
			continue
		}
		m = z.atHand(a.Node)
		reveals := z.Receiver.SPMsRevealLoss && p.Seq >= m.Next()
		if !m.isBare || m.Relays || m.Heeds(p) || reveals || z.Wire.GroupPackets > 0 {
			z.give(a.Node, a.At, p)
		}
	}
}
