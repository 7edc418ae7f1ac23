package fast

import (
	"math"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/uniform"
	"pgmsim/sim"
)

// This file gives a packet to the nodes that it reaches, but spares a role those that it would ignore.

// flushed returns a member that has all that was sent to it so far.
func (z *zone) flushed(v sim.Node) *member {
	m := &z.members[v]
	if m.isBatched {
		z.flush(v)
	}
	return m
}

// dispatchData takes two shortcuts for an unwrapped member that does not heed the trailing edge. The next packet only
// extends what it has. And one below that, for which it has no gap, does nothing.
func (z *zone) dispatchData(arrivals []sim.Arrival, p role.Packet, gaps uniform.Set) {
	for _, a := range arrivals {
		m := z.flushed(a.Node)
		switch {
		case !m.isUnwrapped || m.Heeds(p):
			z.dispatch(a.Node, a.At, p)
		case p.Seq != m.Next():
			if p.Seq > m.Next() || gaps.Has(a.Node) {
				z.dispatch(a.Node, a.At, p)
			}
		case a.At >= m.deadline || z.Collector.OnDelivery != nil:
			z.dispatch(a.Node, a.At, p)
		case m.Relays:
			m.Extend(1)
			z.inbox(z.servers[a.Node], a.At, p)
		default:
			z.Collector.Row(p.Seq).Deliver(&m.record, a.At)
			if m.Extend(1) {
				z.Collector.Release(&m.record, p.Seq+1, a.At)
			}
		}
	}
}

// dispatchNCF skips the unwrapped members that have no gap for its numbers, and to which it reveals none.
func (z *zone) dispatchNCF(arrivals []sim.Arrival, p role.Packet, gaps uniform.Set) {
	revealed := z.revealedBy(p)
	for _, a := range arrivals {
		m := z.flushed(a.Node)
		if gaps.Has(a.Node) || !m.isUnwrapped || revealed >= m.Next() {
			z.dispatch(a.Node, a.At, p)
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

// dispatchParity skips the unwrapped receivers that have all of the group.
func (z *zone) dispatchParity(arrivals []sim.Arrival, p role.Packet, gaps uniform.Set) {
	for _, a := range arrivals {
		m := z.flushed(a.Node)
		if gaps.Has(a.Node) || !m.isUnwrapped || m.Relays || m.Heeds(p) || p.Options.GroupEnd > m.Next() {
			z.dispatch(a.Node, a.At, p)
		}
	}
}

// dispatchSPM skips the unwrapped receivers to which neither edge is news.
// With parity, any SPM can be a sign of a pause.
func (z *zone) dispatchSPM(arrivals []sim.Arrival, p role.Packet) {
	for _, a := range arrivals {
		m := &z.members[a.Node]
		if m.isBatched && p.Seq < m.batch.next && !m.Heeds(p) && z.Wire.GroupPackets == 0 {
			continue
		}
		m = z.flushed(a.Node)
		reveals := z.Receiver.SPMsRevealLoss && p.Seq >= m.Next()
		if !m.isUnwrapped || m.Relays || m.Heeds(p) || reveals || z.Wire.GroupPackets > 0 {
			z.dispatch(a.Node, a.At, p)
		}
	}
}
