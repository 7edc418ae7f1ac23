package uniform

import (
	"slices"

	"pgmsim/sim"
)

// mostRecent bounds the work of correcting one packet's times.
const mostRecent = 24

// remember makes room for a packet among the recent ones. Those that are clear can hold no packet up from now on,
// so they are dropped: but only when no packet that they have held up can, since its times rest on theirs.
func (n *Net) remember(g *Group, now sim.Time) *sent {
	if len(g.recent) == mostRecent && now >= g.queuedUntil {
		g.forgetClear(now)
	}
	if len(g.recent) == mostRecent {
		n.walkRecent(g)
	}
	if g.recent == nil {
		g.recent = make([]sent, 0, mostRecent)
	}
	if now >= g.recentClear {
		g.recent = g.recent[:0]
	}
	g.recentClear = g.latest.clear
	g.recent = g.recent[:len(g.recent)+1]
	return &g.recent[len(g.recent)-1]
}

func (g *Group) forgetClear(now sim.Time) {
	g.recent = slices.DeleteFunc(g.recent, func(p sent) bool { return p.clear <= now })
}

// correct gives the arrivals of the latest packet their true times: by the paths to them, or if those have more
// links than the packet's branches, by a walk over all.
func (n *Net) correct(g *Group, arrivals []sim.Arrival) {
	p := &g.recent[len(g.recent)-1]
	if len(arrivals)*int(g.deeper) > int(p.last-p.first) {
		n.walkRecent(g)
		for i := range arrivals {
			arrivals[i].At = n.scratch[arrivals[i].Node]
		}
		return
	}
	for i := range arrivals {
		arrivals[i].At = n.timeOnPath(g, arrivals[i].Node)
	}
}

// timeOnPath sends the recent packets along the path to one node, and returns when the last arrives there.
func (n *Net) timeOnPath(g *Group, end sim.Node) (at sim.Time) {
	depth := int(n.nodes[end].deeper) + 1
	n.path = slices.Grow(n.path[:0], depth)[:depth]
	for v, i := end, depth-1; i >= 0; i-- {
		n.path[i] = v
		n.scratch[v] = n.free[v]
		v = n.nodes[v].parent
	}
	for i := range g.recent {
		p := &g.recent[i]
		if end < p.first || end >= p.last {
			continue
		}
		at = p.leaves + n.nodes[n.path[0]].delay
		for hop := 1; hop < depth && !n.draws.Loses(int(n.path[hop-1]), p.lossKey); hop++ {
			at = n.cross(n.path[hop], at, p.transmit, n.scratch)
		}
	}
	return at
}

// cross takes a packet over a link that is not a server's own.
func (n *Net) cross(v sim.Node, at, transmit sim.Time, free []sim.Time) sim.Time {
	s := &n.nodes[v]
	free[v] = max(at, free[v]) + transmit
	return free[v] + s.delay - n.nodes[s.parent].delay
}

// walkRecent takes the recent packets over every link. It leaves the last one's times in scratch,
// and returns the number of links that that one is put on.
func (n *Net) walkRecent(g *Group) (crossings sim.Node) {
	for i := range g.recent {
		p := &g.recent[i]
		crossings = 0
		for v := p.first; v < p.last; crossings++ {
			s := &n.nodes[v]
			at := p.leaves + s.delay
			if s.deeper > 0 {
				at = n.cross(v, n.scratch[s.parent], p.transmit, n.free)
			}
			n.scratch[v] = at
			if at > n.end || n.draws.Loses(int(v), p.lossKey) {
				v = s.skip
			} else {
				v++
			}
		}
	}
	g.recent = g.recent[:0]
	return crossings
}

// walkToEnd is for a packet that the end of the run may stop on its way. It corrects the arrivals from one on.
func (n *Net) walkToEnd(g *Group, from int) (crossings sim.Node) {
	latest := g.recent[len(g.recent)-1]
	g.recent = g.recent[:len(g.recent)-1]
	n.walkRecent(g)
	for _, a := range n.arrivals[from:] {
		n.scratch[a.Node] = n.end + 1
	}
	g.recent = append(g.recent, latest)
	crossings = n.walkRecent(g)
	inTime := n.arrivals[:from]
	for _, a := range n.arrivals[from:] {
		a.At = n.scratch[a.Node]
		if a.At <= n.end {
			inTime = append(inTime, a)
		}
	}
	n.arrivals = inTime
	return crossings
}
