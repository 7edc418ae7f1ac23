package placement

import (
	"slices"
	"sort"
)

func (p *problem) placeOptimal() error {
	s, err := p.solve()
	if err != nil {
		return err
	}
	chosen := s.fewestServers()
	p.serverSet = p.newServerSet(append(p.servers, chosen...))
	p.budget -= len(chosen)
	p.grow(p.bestSplit, func() {})
	// What is left lowers nobody's delay, but was asked for.
	for _, at := range p.free {
		if p.budget > 0 && !p.isServer[at] {
			p.markServer(at)
			p.budget--
		}
	}
	return nil
}

// A delayBound is a server, and the delay that those below it must keep within.
type delayBound struct {
	server int32
	ms     float64
}

// A cost is what it takes to keep a bound for the receivers under a node.
type cost struct {
	servers int  // the fewest new ones, on the node and below it
	serves  bool // the node is then a server
	passes  int  // how many it has to spend below it, if so
}

// fewestServers returns the fewest free candidates that give the least makespan.
func (s *solver) fewestServers() (chosen []int) {
	costs := make([]cost, len(s.preorder))
	open := []delayBound{{server: sender, ms: s.served[sender].at(s.budget)}}
	for len(open) > 0 {
		s.fillCosts(open[0], costs)
		open = open[1:]
		// Only the topmost servers are this one's. Each sets a bound of its own for the rest.
		var settledUntil int32
		for _, v := range s.visits {
			if v < settledUntil || !costs[v].serves {
				continue
			}
			settledUntil = s.preorder[v].end
			open = append(open, delayBound{server: v, ms: s.served[v][costs[v].passes]})
			if !s.isServer[v] {
				chosen = append(chosen, s.nodeAt(v))
			}
		}
	}
	return chosen
}

// fillCosts works out the cost of each node that a bound's server could serve.
func (s *solver) fillCosts(p delayBound, costs []cost) {
	impossible := len(s.preorder)
	s.listServable(p.server)
	for _, v := range s.visits {
		costs[v] = cost{}
	}
	for _, v := range slices.Backward(s.visits) {
		sectionMs := s.sectionMs(s.spans[v])
		below := s.served[v]
		spent := sort.Search(len(below), func(i int) bool { return sectionMs+below[i] <= p.ms })
		canServe := spent < len(below)
		switch {
		case s.preorder[v].children == 0 && sectionMs > p.ms:
			costs[v] = cost{servers: impossible}
		case s.isServer[v] && !canServe:
			costs[v] = cost{servers: impossible}
		case s.isServer[v]:
			costs[v] = cost{servers: spent, serves: true, passes: spent}
		case canServe && 1+spent < costs[v].servers:
			costs[v] = cost{servers: 1 + spent, serves: true, passes: spent}
		}
		costs[s.preorder[v].parent].servers += min(costs[v].servers, impossible)
	}
}

// bestSplit returns the free candidate that lowers a receiver's delay most, or noNode if none does.
func (p *problem) bestSplit(receiver int32) int32 {
	sectionEnd := receiver
	lower := noSpan // from the candidate to there
	helps := false
	best := p.bestOnPath(receiver, func(child int32) float64 {
		if p.isServer[child] {
			sectionEnd = child
			lower = noSpan
		}
		lower = p.preorder[child].link.then(lower)
		at := p.preorder[child].parent
		wholeMs := p.sectionMs(p.since[sectionEnd])
		splitMs := p.sectionMs(p.since[at]) + p.sectionMs(lower)
		if !p.isFree(at) || reaches(wholeMs, splitMs) {
			return 0
		}
		helps = true
		return wholeMs - splitMs
	})
	if !helps {
		return noNode
	}
	return best
}
