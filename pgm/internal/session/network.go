package session

import (
	"slices"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// Links are some of the tree's, parents first, and the network that they are laid out in.
type Links struct {
	*sim.Network
	nodes []int32 // their lower ends in the tree, in rising order; nil if they are the whole tree
}

// Find returns the link above a node of the tree, if it is one of these.
func (l Links) Find(v int) (link sim.Node, found bool) {
	if l.nodes == nil {
		return l.Node(v), true
	}
	i, found := slices.BinarySearch(l.nodes, int32(v))
	if !found || i == 0 {
		return 0, false
	}
	return l.Node(i), true
}

// InTree is the inverse of Find.
func (l Links) InTree(link sim.Node) int32 {
	if l.nodes == nil {
		return int32(l.Index(link))
	}
	return l.nodes[l.Index(link)]
}

// NewNetwork lays out some links, with their scripted drops and their outages.
func (s *Session) NewNetwork(links []sim.Link, nodes []int32) Links {
	net := Links{Network: sim.NewNetwork(links, s.Wire.HeaderBytes[role.NAK], s.End), nodes: nodes}
	for _, d := range s.Drops {
		if link, found := net.Find(d.Link); found {
			net.Drop(link, d.Up, uint8(d.Kind), d.Nth)
		}
	}
	for _, o := range s.Outages {
		if link, found := net.Find(o.Link); found {
			net.Cut(link, o.From, o.Until)
		}
	}
	net.OnDiscard(func(d sim.Discard) { s.NoteDiscard(net.InTree(d.Link), d) })
	return net
}

// NoteDiscard takes one on the link above a node. The slot of an original is its number.
func (s *Session) NoteDiscard(v int32, d sim.Discard) {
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
