package topology

import (
	"slices"

	"pgmsim/topology/internal/graph"
)

// prune lays out, breadth first, the routes that lead to receivers.
func (g *Graph) prune(found *routes, order idOrder, receives []bool) *Tree {
	kept, size := onPathsTo(receives, found)
	firstChild := slices.Repeat([]int32{none}, len(kept))
	sibling := make([]int32, len(kept))
	for _, v := range slices.Backward(order.nodes) {
		if kept[v] {
			parent := found.parent[v]
			sibling[v] = firstChild[parent]
			firstChild[parent] = v
		}
	}
	for v := range receives {
		if receives[v] && firstChild[v] != none {
			size++
		}
	}
	t := newTree(size, g.data.Nodes, order.rank)
	t.add(found.source, none)
	for at := 0; at < t.Len(); at++ {
		t.firstChild = append(t.firstChild, int32(t.Len()))
		v := t.origin[at]
		if firstChild[v] == none || t.IsInnerReceiver(at) {
			continue
		}
		if receives[v] {
			t.add(v, at)
		}
		for child := firstChild[v]; child != none; child = sibling[child] {
			t.add(child, at)
		}
	}
	t.firstChild = append(t.firstChild, int32(t.Len()))
	g.copyLinks(t, found)
	g.copyUpLinks(t, found)
	g.addNodeLosses(t)
	return t
}

// onPathsTo marks the nodes, other than the source, that lead to a receiver. size counts them and the source.
func onPathsTo(receives []bool, found *routes) (kept []bool, size int) {
	kept = make([]bool, len(receives))
	size = 1
	for receiver := range receives {
		if !receives[receiver] {
			continue
		}
		for v := int32(receiver); v != found.source && !kept[v]; v = found.parent[v] {
			kept[v] = true
			size++
		}
	}
	return kept, size
}

// copyLinks gives the tree values of its own, so that it keeps none of the graph's links alive.
func (g *Graph) copyLinks(t *Tree, found *routes) {
	t.links = make([]Link, t.Len())
	for v := 1; v < t.Len(); v++ {
		if t.IsInnerReceiver(v) {
			t.links[v] = Link{BandwidthBps: t.links[t.Parent(v)].BandwidthBps}
			continue
		}
		t.links[v] = treeLink(&g.data.Links[found.to[t.origin[v]].link], defaultBandwidthBps)
	}
}

// addNodeLosses puts a node's loss on the link above it, and the source's on the
// links below it, so that a path meets the loss of each of its nodes once.
func (g *Graph) addNodeLosses(t *Tree) {
	if len(g.data.NodeLoss) == 0 {
		return
	}
	for v := 1; v < t.Len(); v++ {
		if t.IsInnerReceiver(v) {
			continue
		}
		loss := g.data.NodeLoss[t.origin[v]]
		if t.Parent(v) == 0 {
			loss = graph.InSeries(loss, g.data.NodeLoss[t.origin[0]])
		}
		t.links[v].Loss = graph.InSeries(t.links[v].Loss, loss)
		if t.upLinks != nil {
			t.upLinks[v].Loss = graph.InSeries(t.upLinks[v].Loss, loss)
		}
	}
}

func treeLink(l *graph.Link, assumedBps float64) Link {
	link := Link{DelayMs: l.DelayMs, BandwidthBps: assumedBps}
	if graph.Known(l.Loss) {
		link.Loss = l.Loss
	}
	if graph.Known(l.BandwidthBps) {
		link.BandwidthBps = l.BandwidthBps
	}
	return link
}
