package topology

import (
	"cmp"

	"pgmsim/sim"
	"pgmsim/topology/internal/graph"
)

// gonum's shortest paths break ties in map order, so these are our own.

// none stands for no node, or no link.
const none = -1

// A route is the best way to a node found so far. The zero route is no way at all.
type route struct {
	delay sim.Time // whole nanoseconds, so that equal sums tie
	nodes int32    // on the way, with both ends
	link  int32    // the last one
}

func (r route) reached() bool { return r.nodes > 0 }

// routes are the shortest ways from one source.
type routes struct {
	source  int32
	to      []route
	parent  []int32
	reached int // nodes, with the source
}

// shortestRoutes is Dijkstra's algorithm; an unknown delay counts as 0. Ties go
// to fewer hops, the lower parent id, the lower loss and the faster link, so the
// order of a file never matters.
func (g *Graph) shortestRoutes(source int32, rank []int32) *routes {
	links := g.data.Links
	out := g.adjacency(false)
	found := &routes{source: source, to: make([]route, len(rank)), parent: make([]int32, len(rank))}
	found.to[source] = route{nodes: 1, link: none}
	found.parent[source] = none
	open := make(frontier, 0, len(rank))
	open.push(visit{nodes: 1, node: source})
	for len(open) > 0 {
		at := open.pop()
		best := found.to[at.node]
		if at.delay != best.delay || at.nodes != best.nodes {
			continue // a shorter way has been found since
		}
		found.reached++
		for _, link := range out.of(at.node) {
			if link == best.link {
				continue
			}
			l := &links[link]
			next := visit{delay: at.delay, nodes: at.nodes + 1, node: l.Other(at.node)}
			if graph.Known(l.DelayMs) {
				next.delay += sim.FromMs(l.DelayMs)
			}
			old := found.to[next.node]
			known := visit{delay: old.delay, nodes: old.nodes, node: next.node}
			switch {
			case !old.reached() || next.before(known):
				open.push(next)
			case next != known:
				continue
			case rank[at.node] > rank[found.parent[next.node]]:
				continue
			case rank[at.node] == rank[found.parent[next.node]] && compareQuality(l, &links[old.link]) >= 0:
				continue
			}
			found.to[next.node] = route{delay: next.delay, nodes: next.nodes, link: link}
			found.parent[next.node] = at.node
		}
	}
	return found
}

// compareQuality puts first the link with the lower loss, and then the faster one.
func compareQuality(a, b *graph.Link) int {
	return cmp.Or(cmp.Compare(a.Loss, b.Loss), cmp.Compare(b.BandwidthBps, a.BandwidthBps))
}

// longestDelay is that of the farthest node that is reached.
func (r *routes) longestDelay() sim.Time {
	var longest sim.Time
	for _, way := range r.to {
		longest = max(longest, way.delay)
	}
	return longest
}
