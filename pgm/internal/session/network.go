package session

import (
	"slices"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// NewNetwork lays out some links, parents first. nodes has their lower ends in the tree, in rising order,
// or is nil if they are the whole tree.
func (s *Session) NewNetwork(links []sim.Link, nodes []int32) *sim.Network {
	net := sim.NewNetwork(links, s.Wire.HeaderBytes[role.NAK], s.End)
	find := func(v int) (link sim.Node, found bool) {
		i := v
		if nodes != nil {
			i, found = slices.BinarySearch(nodes, int32(v))
			if !found || i == 0 {
				return 0, false
			}
		}
		return net.Node(i), true
	}
	for _, d := range s.Drops {
		if link, found := find(d.Link); found {
			net.Drop(link, d.Up, uint8(d.Kind), d.Nth)
		}
	}
	for _, o := range s.Outages {
		if link, found := find(o.Link); found {
			net.Cut(link, o.From, o.Until)
		}
	}
	net.OnDiscard(func(d sim.Discard) {
		v := int32(net.Index(d.Link))
		if nodes != nil {
			v = nodes[v]
		}
		s.noteDiscard(v, d)
	})
	return net
}

// noteDiscard takes one on the link above a node. The slot of an original is its number.
func (s *Session) noteDiscard(v int32, d sim.Discard) {
	obstacle := tally.Outage
	if d.Outcome == sim.Overflowed {
		obstacle = tally.FullQueue
		s.Obstacles.AddOverflow(v, d)
	}
	if role.Kind(d.Packet.Kind) == role.ODATA {
		s.Obstacles.Add(obstacle, v, int32(d.Packet.Slot))
	}
}

// CountLinks records what has crossed a network.
func (s *Session) CountLinks(net *sim.Network) {
	for kind := range uint8(role.Kinds) {
		s.Collector.Crossings[kind] += net.Crossings(kind)
		s.Collector.CrossedBytes[kind] += net.CrossedBytes(kind)
	}
	s.Collector.QueueDrops += net.Overflows()
}
