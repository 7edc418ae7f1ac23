package topology

import (
	"cmp"
	"slices"

	"pgmsim/topology/internal/graph"
)

// An upLink is the way from a node to its parent.
type upLink struct {
	Link
	measured bool
}

// UpLink returns the way from v up to its parent. Where the file has a record
// of its own for that direction, link has its values and measured is true.
// Otherwise link has the downward delay and bandwidth, and no loss. A record
// that says just that, or that repeats a lossless link, counts as none.
func (t *Tree) UpLink(v int) (link Link, measured bool) {
	if t.upLinks != nil && t.upLinks[v].measured {
		return t.upLinks[v].Link, true
	}
	link = t.links[v]
	link.Loss = 0
	return link, false
}

// copyUpLinks finds the one-way links that run against the tree's.
func (g *Graph) copyUpLinks(t *Tree, found *routes) {
	links := g.data.Links
	var back []int32 // for each node of the graph, its best link to its parent
	for i := range links {
		l := &links[i]
		if !l.OneWay || !found.to[l.From].reached() || found.parent[l.From] != l.To {
			continue
		}
		if back == nil {
			back = slices.Repeat([]int32{none}, len(found.to))
		}
		if back[l.From] == none || isBetter(l, &links[back[l.From]]) {
			back[l.From] = int32(i)
		}
	}
	if back == nil {
		return
	}
	t.upLinks = make([]upLink, t.Len())
	for v, origin := range t.origin {
		if back[origin] != none && !t.IsInnerReceiver(v) {
			t.upLinks[v] = upLinkOf(&links[back[origin]], t.links[v])
		}
	}
}

func isBetter(a, b *graph.Link) bool {
	return cmp.Or(cmp.Compare(a.DelayMs, b.DelayMs), compareQuality(a, b)) < 0
}

// upLinkOf takes no loss that was filled in: that is for the way down, as on any other link.
func upLinkOf(record *graph.Link, down Link) upLink {
	up := treeLink(record, down.BandwidthBps)
	hasLoss := graph.Known(record.Loss) && !record.LossIsFilled
	if !hasLoss {
		up.Loss = 0
	}
	differs := up.DelayMs != down.DelayMs || up.BandwidthBps != down.BandwidthBps
	return upLink{Link: up, measured: differs || hasLoss && (up.Loss > 0 || down.Loss > 0)}
}
