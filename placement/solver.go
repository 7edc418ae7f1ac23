package placement

import (
	"slices"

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

const (
	billion  = 1e9
	maxSteps = 10 * billion // about 20 seconds of work
)

func (p *problem) checkWork() error {
	const stepsPerPair = 10
	candidatesBelow := make([]int32, len(p.preorder))
	for at := len(p.preorder) - 1; at > 0; at-- {
		if p.preorder[at].children > 0 {
			candidatesBelow[p.preorder[at].parent] += candidatesBelow[at] + 1
		}
	}
	depth := make([]int32, len(p.preorder)) // under the nearest server
	steps := 0.0
	for at := 1; at < len(p.preorder); at++ {
		parent := p.preorder[at].parent
		depth[at] = 1
		if !p.isServer[parent] {
			depth[at] += depth[parent]
		}
		curveLength := min(p.budget, int(candidatesBelow[at]))
		steps += float64(depth[at]) * float64(stepsPerPair+curveLength)
	}
	if steps > maxSteps {
		return badinput.Errorf(
			"the tree is too deep for method optimal: %d levels and %d servers take about %.0f billion steps, "+
				"and the limit is %.0f billion; use longpath, or fewer servers",
			slices.Max(depth), len(p.servers)+p.budget, steps/billion, maxSteps/billion)
	}
	return nil
}

func (p *problem) solve() (*solver, error) {
	if err := p.checkWork(); err != nil {
		return nil, err
	}
	s := &solver{problem: p, served: make([]curve, len(p.preorder)), spans: make([]span, len(p.preorder))}
	for a := int32(len(p.preorder) - 1); a >= 0; a-- {
		if p.preorder[a].children > 0 && !p.isForbidden[a] {
			s.served[a] = s.solveFrom(a)
		}
	}
	return s, nil
}

// listServable lists what a server at a could serve, in preorder, with the span to each.
func (s *solver) listServable(a int32) {
	s.visits = s.visits[:0]
	s.spans[a] = noSpan
	for at := a + 1; at < s.preorder[a].end; {
		s.visits = append(s.visits, at)
		s.spans[at] = s.spans[s.preorder[at].parent].then(s.preorder[at].link)
		if s.isServer[at] {
			at = s.preorder[at].end
		} else {
			at++
		}
	}
}

func (s *solver) solveFrom(a int32) curve {
	s.listServable(a)
	s.stack = s.stack[:0]
	s.curveEnds = append(s.curveEnds[:0], 0)
	for _, v := range slices.Backward(s.visits) {
		sectionMs := s.sectionMs(s.spans[v])
		switch {
		case s.preorder[v].children == 0:
			s.stack = append(s.stack, sectionMs)
		case s.isServer[v]:
			for _, ms := range s.served[v] {
				s.stack = append(s.stack, sectionMs+ms)
			}
		default:
			start := s.merge(int(s.preorder[v].children))
			if !s.isForbidden[v] {
				s.offerServer(start, sectionMs, s.served[v])
			}
		}
		s.curveEnds = append(s.curveEnds, len(s.stack))
	}
	start := s.merge(int(s.preorder[a].children))
	return slices.Clone(s.stack[start:])
}

// merge replaces the top curves by that of them all together, left open on the
// stack. To get under a delay, each needs a server for every value above it.
func (s *solver) merge(count int) (start int) {
	kept := len(s.curveEnds) - count
	ends := s.curveEnds[kept:]
	s.curveEnds = s.curveEnds[:kept]
	start = s.curveEnds[kept-1]
	if count == 1 {
		return start
	}
	floorMs := 0.0
	for _, end := range ends {
		floorMs = max(floorMs, s.stack[end-1])
	}
	merged := s.stack[start:start]
	for _, ms := range s.stack[start:] {
		if ms > floorMs {
			merged = append(merged, ms)
		}
	}
	slices.Sort(merged)
	slices.Reverse(merged)
	merged = append(merged, floorMs)
	s.stack = s.stack[:start+min(len(merged), s.budget+1)]
	return start
}

// offerServer lowers the open curve wherever spending a server on this node does better.
func (s *solver) offerServer(start int, sectionMs float64, below curve) {
	length := min(len(below), s.budget) + 1
	for len(s.stack)-start < length {
		last := s.stack[len(s.stack)-1]
		s.stack = append(s.stack, last)
	}
	open := s.stack[start:]
	for spent := 1; spent < len(open); spent++ {
		withServerMs := sectionMs + below.at(spent-1)
		if withServerMs < open[spent] {
			open[spent] = withServerMs
		}
	}
	for len(open) > 1 && open[len(open)-1] == open[len(open)-2] {
		open = open[:len(open)-1]
	}
	s.stack = s.stack[:start+len(open)]
}
