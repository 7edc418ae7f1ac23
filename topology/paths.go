package topology

import (
	"cmp"
	"container/heap"

	"pgmsim/sim"
	"pgmsim/topology/internal/graph"
)

// gonum's shortest paths break ties in map order, so these are our own.

type arc struct{ to, link int32 }

// adjacency lists each node's outgoing arcs, without self-loops.
type adjacency struct {
	start []int32
	arcs  []arc
}

func (a adjacency) of(v int32) []arc { return a.arcs[a.start[v]:a.start[v+1]] }

func (g *Graph) adjacency(bothWays bool) adjacency {
	each := func(visit func(from int32, a arc)) {
		for i, l := range g.data.Links {
			if l.IsLoop() {
				continue
			}
			visit(l.From, arc{l.To, int32(i)})
			if bothWays || !l.OneWay {
				visit(l.To, arc{l.From, int32(i)})
			}
		}
	}
	start := make([]int32, len(g.data.Nodes)+2)
	each(func(from int32, _ arc) { start[from+2]++ })
	for v := 2; v < len(start); v++ {
		start[v] += start[v-1]
	}
	arcs := make([]arc, start[len(start)-1])
	each(func(from int32, a arc) {
		arcs[start[from+1]] = a
		start[from+1]++
	})
	return adjacency{start, arcs}
}

// parts numbers the connected parts, whichever way links point, and sizes them.
func (g *Graph) parts() (part, sizes []int32) {
	around := g.adjacency(true)
	part = make([]int32, len(g.data.Nodes))
	seen := make([]bool, len(part))
	var queue []int32
	for first := range int32(len(part)) {
		if seen[first] {
			continue
		}
		queue, seen[first] = append(queue[:0], first), true
		for i := 0; i < len(queue); i++ {
			part[queue[i]] = int32(len(sizes))
			for _, a := range around.of(queue[i]) {
				if !seen[a.to] {
					queue, seen[a.to] = append(queue, a.to), true
				}
			}
		}
		sizes = append(sizes, int32(len(queue)))
	}
	return part, sizes
}

// A route is the best way to a node found so far.
type route struct {
	delay              sim.Time // whole nanoseconds, so that equal sums tie
	hops               int32
	node, parent, link int32
	reached            bool
}

func (r route) compare(other route) int {
	return cmp.Or(cmp.Compare(r.delay, other.delay), cmp.Compare(r.hops, other.hops))
}

type routeHeap []route

func (h routeHeap) Len() int           { return len(h) }
func (h routeHeap) Less(i, j int) bool { return h[i].compare(h[j]) < 0 }
func (h routeHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *routeHeap) Push(r any)        { *h = append(*h, r.(route)) }
func (h *routeHeap) Pop() any          { *h = (*h)[:len(*h)-1]; return nil }

// shortestRoutes is Dijkstra's algorithm; an unknown delay counts as 0. Ties go
// to fewer hops, the lower parent id, the lower loss and the faster link, so the
// order of a file never matters. order lists the reached nodes, parents first.
func (g *Graph) shortestRoutes(source int32, rank []int32) (routes []route, order []int32) {
	out, links := g.adjacency(false), g.data.Links
	routes = make([]route, len(g.data.Nodes))
	routes[source] = route{node: source, parent: -1, reached: true}
	open := routeHeap{routes[source]}
	for len(open) > 0 {
		at := open[0]
		heap.Pop(&open)
		if at.compare(routes[at.node]) > 0 {
			continue
		}
		order = append(order, at.node)
		for _, a := range out.of(at.node) {
			l, old := &links[a.link], &routes[a.to]
			next := route{at.delay, at.hops + 1, a.to, at.node, a.link, true}
			if graph.Known(l.DelayMs) {
				next.delay += sim.FromMs(l.DelayMs)
			}
			switch c := next.compare(*old); {
			case !old.reached || c < 0:
				*old = next
				heap.Push(&open, next)
			case c == 0 && cmp.Or(cmp.Compare(rank[at.node], rank[old.parent]), cmp.Compare(l.Loss, links[old.link].Loss),
				cmp.Compare(links[old.link].BandwidthBps, l.BandwidthBps)) < 0:
				*old = next
			}
		}
	}
	return routes, order
}
