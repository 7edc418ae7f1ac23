package topology

import (
	"slices"

	"pgmsim/topology/internal/graph"
)

// Graph returns the tree as a graph, whose own tree it is.
func (t *Tree) Graph() *Graph { return &Graph{format: "tree", tree: t} }

// expanded returns the graph with its nodes and links in place. A tree's graph
// lists them only when asked, as a large run wants nothing of it but the digest.
func (g *Graph) expanded() *Graph {
	if g.tree == nil {
		return g
	}
	size := g.tree.Len()
	return &Graph{format: g.format, data: graph.Graph{
		Source: g.tree.ID(0),
		Nodes:  slices.AppendSeq(make([]graph.Node, 0, size), g.tree.graphNodes),
		Links:  slices.AppendSeq(make([]graph.Link, 0, size), g.tree.graphLinks),
	}}
}

// graphNodes yields the nodes. A receiver at an inner node becomes a mark on that node.
func (t *Tree) graphNodes(yield func(graph.Node) bool) {
	for v := range t.Len() {
		if t.IsInnerReceiver(v) {
			continue
		}
		first, end := t.Children(v)
		n := *t.node(v)
		n.Receives = first < end && t.IsInnerReceiver(first)
		if !yield(n) {
			return
		}
	}
}

// graphLinks yields the links, whose ends are places among graphNodes.
// A link with values of its own on the way up becomes two one-way links.
func (t *Tree) graphLinks(yield func(graph.Link) bool) {
	place := make([]int32, t.Len())
	last := int32(0)
	for v := 1; v < t.Len(); v++ {
		if t.IsInnerReceiver(v) {
			continue
		}
		last++
		place[v] = last
		down := graphLink(place[t.Parent(v)], place[v], t.links[v], defaultBandwidthBps)
		up, measured := t.UpLink(v)
		down.OneWay = measured
		if !yield(down) {
			return
		}
		if !measured {
			continue
		}
		back := graphLink(down.To, down.From, up, t.links[v].BandwidthBps)
		back.OneWay = true
		if !yield(back) {
			return
		}
	}
}

// graphLink leaves out a bandwidth that a reader would assume.
func graphLink(from, to int32, link Link, assumedBps float64) graph.Link {
	l := graph.NewLink(from, to)
	l.DelayMs = link.DelayMs
	l.Loss = link.Loss
	if link.BandwidthBps != assumedBps {
		l.BandwidthBps = link.BandwidthBps
	}
	return l
}
