package placement

import (
	"slices"
	"sort"

	"pgmsim/internal/base/badinput"
)

// A curve is the least worst delay with 0, 1, 2... servers to spend. It never
// rises, and its last value holds for any larger number.
type curve []float64

func (c curve) at(spent int) float64 { return c[min(spent, len(c)-1)] }

// A solver is the dynamic program. For each possible server a, from the leaves
// up, it works out the curve of every node v below: the delay from a to the
// receivers under v. Only a's own curve is kept; the choices are found again later.
type solver struct {
	*problem
	served []curve // by position: from a server there to the receivers below

	// Scratch for one server.
	visits    []int32
	spans     []span
	stack     []float64 // the curves that wait for their parent, end to end
	curveEnds []int
}

// maxSteps is about 20 seconds of work.
const maxSteps = 10e9

func (p *problem) checkWork() error {
	const stepsPerPair = 10
	depth, freeBelow := make([]int32, len(p.spots)), make([]int32, len(p.spots))
	for at := len(p.spots) - 1; at > 0; at-- {
		if s := p.spots[at]; s.children > 0 {
			freeBelow[s.parent] += freeBelow[at] + 1
		}
	}
	steps := 0.0
	for at := 1; at < len(p.spots); at++ {
		if parent := p.spots[at].parent; p.isServer[parent] {
			depth[at] = 1
		} else {
			depth[at] = depth[parent] + 1
		}
		steps += float64(depth[at]) * float64(stepsPerPair+min(p.budget, int(freeBelow[at])))
	}
	if steps > maxSteps {
		return badinput.Errorf("the tree is too deep for method optimal: %d levels and %d servers take about %.0f billion steps, and the limit is 10 billion; use longpath, or fewer servers",
			slices.Max(depth), len(p.servers)+p.budget, steps/1e9)
	}
	return nil
}

func (p *problem) solve() (*solver, error) {
	if err := p.checkWork(); err != nil {
		return nil, err
	}
	s := &solver{problem: p, served: make([]curve, len(p.spots)), spans: make([]span, len(p.spots))}
	for a := int32(len(p.spots) - 1); a >= 0; a-- {
		if p.spots[a].children > 0 && !p.barred[a] {
			s.served[a] = s.solveFrom(a)
		}
	}
	return s, nil
}

// survey lists what a server at a could serve, in preorder, with the span to each.
func (s *solver) survey(a int32) {
	s.visits, s.spans[a] = s.visits[:0], noSpan
	for at := a + 1; at < s.spots[a].end; {
		s.visits = append(s.visits, at)
		s.spans[at] = s.spans[s.spots[at].parent].then(s.spots[at].link)
		if s.isServer[at] {
			at = s.spots[at].end
		} else {
			at++
		}
	}
}

func (s *solver) solveFrom(a int32) curve {
	s.survey(a)
	s.stack, s.curveEnds = s.stack[:0], append(s.curveEnds[:0], 0)
	for _, v := range slices.Backward(s.visits) {
		sectionMs := s.sectionMs(s.spans[v])
		switch {
		case s.spots[v].children == 0:
			s.stack = append(s.stack, sectionMs)
		case s.isServer[v]:
			for _, ms := range s.served[v] {
				s.stack = append(s.stack, sectionMs+ms)
			}
		default:
			start := s.merge(int(s.spots[v].children))
			if !s.barred[v] {
				s.offerServer(start, sectionMs, s.served[v])
			}
		}
		s.curveEnds = append(s.curveEnds, len(s.stack))
	}
	return slices.Clone(s.stack[s.merge(int(s.spots[a].children)):])
}

// merge replaces the top curves by that of them all together, left open on the
// stack. To get under a delay, each needs a server for every value above it.
func (s *solver) merge(count int) (start int) {
	ends := s.curveEnds[len(s.curveEnds)-count:]
	s.curveEnds = s.curveEnds[:len(s.curveEnds)-count]
	start = s.curveEnds[len(s.curveEnds)-1]
	if count == 1 {
		return start
	}
	floor := 0.0
	for _, end := range ends {
		floor = max(floor, s.stack[end-1])
	}
	merged := s.stack[start:start]
	for _, ms := range s.stack[start:] {
		if ms > floor {
			merged = append(merged, ms)
		}
	}
	slices.Sort(merged)
	slices.Reverse(merged)
	merged = append(merged, floor)
	s.stack = s.stack[:start+min(len(merged), s.budget+1)]
	return start
}

// offerServer lowers the open curve wherever spending a server on this node does better.
func (s *solver) offerServer(start int, sectionMs float64, below curve) {
	for len(s.stack)-start < min(len(below), s.budget)+1 {
		s.stack = append(s.stack, s.stack[len(s.stack)-1])
	}
	c := s.stack[start:]
	for spent := 1; spent < len(c); spent++ {
		if ms := sectionMs + below.at(spent-1); ms < c[spent] {
			c[spent] = ms
		}
	}
	for len(c) > 1 && c[len(c)-1] == c[len(c)-2] {
		c = c[:len(c)-1]
	}
	s.stack = s.stack[:start+len(c)]
}

// A promise is a server, and the delay that those below it must keep within.
type promise struct {
	server int32
	ms     float64
}

// fewestServers returns the fewest free candidates that give the least makespan.
func (s *solver) fewestServers() (chosen []int) {
	impossible := len(s.spots)
	need, spend := make([]int, len(s.spots)), make([]int, len(s.spots))
	for open := []promise{{0, s.served[0].at(s.budget)}}; len(open) > 0; open = open[1:] {
		s.survey(open[0].server)
		for _, v := range s.visits {
			need[v], spend[v] = 0, -1
		}
		for _, v := range slices.Backward(s.visits) {
			sectionMs, below := s.sectionMs(s.spans[v]), s.served[v]
			spent := sort.Search(len(below), func(i int) bool { return sectionMs+below[i] <= open[0].ms })
			switch {
			case s.spots[v].children == 0 && sectionMs > open[0].ms, s.isServer[v] && spent == len(below):
				need[v] = impossible
			case s.isServer[v]:
				need[v], spend[v] = spent, spent
			case spent < len(below) && 1+spent < need[v]:
				need[v], spend[v] = 1+spent, spent
			}
			need[s.spots[v].parent] += min(need[v], impossible)
		}
		next := int32(0)
		for _, v := range s.visits {
			if v >= next && spend[v] >= 0 {
				next, open = s.spots[v].end, append(open, promise{v, s.served[v][spend[v]]})
				if !s.isServer[v] {
					chosen = append(chosen, int(s.spots[v].node))
				}
			}
		}
	}
	return chosen
}

func (p *problem) placeOptimal() error {
	s, err := p.solve()
	if err != nil {
		return err
	}
	chosen := s.fewestServers()
	p.layout, p.budget = p.newLayout(append(p.servers, chosen...)), p.budget-len(chosen)
	p.grow(p.bestSplit, func() {})
	// What is left lowers nobody's delay, but was asked for.
	for _, at := range p.free {
		if p.budget > 0 && !p.isServer[at] {
			p.servers, p.budget = append(p.servers, int(p.spots[at].node)), p.budget-1
		}
	}
	return nil
}

// bestSplit returns the free candidate that lowers a receiver's delay most, or 0 if none does.
func (p *problem) bestSplit(receiver int32) int32 {
	lower, sectionEnd, helps := noSpan, receiver, false
	best := p.bestOnPath(receiver, func(child int32) float64 {
		if p.isServer[child] {
			lower, sectionEnd = noSpan, child
		}
		lower = p.spots[child].link.then(lower)
		at, wholeMs := p.spots[child].parent, p.sectionMs(p.since[sectionEnd])
		splitMs := p.sectionMs(p.since[at]) + p.sectionMs(lower)
		if !p.isFree(at) || reaches(wholeMs, splitMs) {
			return 0
		}
		helps = true
		return wholeMs - splitMs
	})
	if !helps {
		return 0
	}
	return best
}
