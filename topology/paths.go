package topology

import (
	"cmp"
	"slices"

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

func (r route) visit(node int32) visit { return visit{delay: r.delay, nodes: r.nodes, node: node} }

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
	s := dijkstra{
		routes:     routes{source: source, to: make([]route, len(rank)), parent: make([]int32, len(rank))},
		links:      g.data.Links,
		out:        g.adjacency(false),
		rank:       rank,
		open:       make(frontier, 0, len(rank)),
		leastDelay: leastDelay(g.data.Links),
	}
	s.to[source] = route{nodes: 1, link: none}
	s.parent[source] = none
	s.open.push(visit{nodes: 1, node: source})
	for len(s.open) > 0 {
		s.takeNearest()
		s.listSteps()
		s.followSteps()
		s.keepBetterSteps()
	}
	found := s.routes // a copy, so that the rest of its state can be collected
	return &found
}

// A dijkstra is Dijkstra's algorithm, settling several nodes at a time, in stages. A large graph's
// time goes to waiting for memory, and within a stage those waits overlap.
type dijkstra struct {
	routes
	links      []graph.Link
	out        adjacency
	rank       []int32
	open       frontier
	leastDelay sim.Time // of any link

	nearest []visit
	steps   []step
}

// A step leads from a settled node along one of its links.
type step struct {
	from, link int32
	end        visit
	old        route // to the end, before this batch of steps
}

func linkDelay(l *graph.Link) sim.Time {
	if !graph.Known(l.DelayMs) {
		return 0
	}
	return sim.FromMs(l.DelayMs)
}

func leastDelay(links []graph.Link) sim.Time {
	least := sim.FromMs(graph.MaxDelayMs)
	for i := range links {
		if !links[i].IsLoop() {
			least = min(least, linkDelay(&links[i]))
		}
	}
	return least
}

// takeNearest settles nodes that are less than any link's delay apart, as none of them can lie on another's route.
func (s *dijkstra) takeNearest() {
	const mostAtOnce = 256
	first := s.open.pop()
	s.nearest = append(s.nearest[:0], first)
	for len(s.open) > 0 && len(s.nearest) < mostAtOnce && s.open[0].delay < first.delay+s.leastDelay {
		s.nearest = append(s.nearest, s.open.pop())
	}
	s.nearest = slices.DeleteFunc(s.nearest, func(v visit) bool { return s.to[v.node].visit(v.node) != v })
	s.reached += len(s.nearest)
}

func (s *dijkstra) listSteps() {
	s.steps = s.steps[:0]
	for _, at := range s.nearest {
		arrival := s.to[at.node].link
		for _, link := range s.out.of(at.node) {
			if link != arrival {
				s.steps = append(s.steps, step{from: at.node, link: link, end: at})
			}
		}
	}
}

func (s *dijkstra) followSteps() {
	for i := range s.steps {
		st := &s.steps[i]
		l := &s.links[st.link]
		st.end.delay += linkDelay(l)
		st.end.nodes++
		st.end.node = l.Other(st.from)
	}
	for i := range s.steps {
		s.steps[i].old = s.to[s.steps[i].end.node]
	}
}

func (s *dijkstra) keepBetterSteps() {
	for _, st := range s.steps {
		v := st.end.node
		if st.old.reached() && st.old.delay < st.end.delay {
			continue
		}
		best := s.to[v]
		isShorter := !best.reached() || st.end.before(best.visit(v))
		if isShorter {
			s.open.push(st.end)
		}
		if isShorter || st.end == best.visit(v) && s.winsTie(st) {
			s.to[v] = route{delay: st.end.delay, nodes: st.end.nodes, link: st.link}
			s.parent[v] = st.from
		}
	}
}

func (s *dijkstra) winsTie(st step) bool {
	v := st.end.node
	byParent := cmp.Compare(s.rank[st.from], s.rank[s.parent[v]])
	return cmp.Or(byParent, compareQuality(&s.links[st.link], &s.links[s.to[v].link])) < 0
}

// compareQuality puts first the link with the lower loss, and then the faster one.
func compareQuality(a, b *graph.Link) int {
	return cmp.Or(cmp.Compare(a.Loss, b.Loss), cmp.Compare(b.BandwidthBps, a.BandwidthBps))
}

// longestDelay is that of the farthest node that is reached.
func (r *routes) longestDelay() sim.Time {
	return slices.MaxFunc(r.to, func(a, b route) int { return cmp.Compare(a.delay, b.delay) }).delay
}
