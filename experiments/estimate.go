package experiments

import (
	"cmp"
	"math"
	"slices"
)

// byPromise orders the unused candidates by a cheap estimate of what a server
// there would take off the mean of maxima. It only decides what is simulated first.
//
// A loss on a link delays the farthest receiver behind it by a round trip from
// the server above to whoever first sees the gap. A maximum over many such losses
// behaves like a sum of their chances, each weighted by exp(delay / scale). A
// new server cuts that round trip for the links below it, and moves the point
// of detection up for the links above.
func (s *searcher) byPromise(p pick) []int {
	tree := s.Scenario.Tree
	n := tree.Len()
	isServer := make([]bool, n)
	for _, v := range slices.Concat(s.given, p) {
		isServer[v] = true
	}
	depthMs, sinceMs := make([]float64, n), make([]float64, n) // from the sender, and from the server above
	for v := 1; v < n; v++ {
		depthMs[v], sinceMs[v] = depthMs[tree.Parent(v)]+tree.Link(v).DelayMs, tree.Link(v).DelayMs
		if !isServer[tree.Parent(v)] {
			sinceMs[v] += sinceMs[tree.Parent(v)]
		}
	}
	scaleMs := max(0.6*slices.Max(depthMs), 1e-3)
	farthestMs, detectMs := slices.Clone(depthMs), slices.Repeat([]float64{math.Inf(1)}, n)
	weight, below := make([]float64, n), make([]float64, n)
	for v := n - 1; v > 0; v-- {
		if isServer[v] || tree.IsReceiver(v) {
			detectMs[v], below[v] = sinceMs[v], 0
		}
		weight[v] = tree.Link(v).Loss * math.Exp((farthestMs[v]+2*detectMs[v])/scaleMs)
		parent := tree.Parent(v)
		farthestMs[parent], detectMs[parent] = max(farthestMs[parent], farthestMs[v]), min(detectMs[parent], detectMs[v])
		below[parent] += below[v] + weight[v]
	}
	unused, gain := slices.DeleteFunc(slices.Clone(s.free), p.has), make([]float64, n)
	for _, v := range unused {
		gain[v] = -below[v]*math.Expm1(-2*sinceMs[v]/scaleMs) - weight[v]*math.Expm1(-2*(detectMs[v]-sinceMs[v])/scaleMs)
	}
	slices.SortStableFunc(unused, func(u, v int) int { return cmp.Compare(gain[v], gain[u]) })
	return unused
}

// greedyPick follows the estimate alone, in at most 64 steps.
func (s *searcher) greedyPick(size int) (p pick) {
	for len(p) < size {
		p = p.with(s.byPromise(p)[:min((size+63)/64, size-len(p))]...)
	}
	return p
}
