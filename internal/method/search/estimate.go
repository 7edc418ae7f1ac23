package search

import (
	"cmp"
	"math"
	"slices"
)

const (
	scaleOfDepth    = 0.6 // the estimate's scale, as a share of the tree's depth
	leastScaleMs    = 1e-3
	mostGreedySteps = 64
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
	if s.Objective == Finished {
		return s.byRepairsSpared(p)
	}
	tree := s.Scenario.Tree
	n := tree.Len()
	isServer := s.serverFlags(p)
	depthMs := make([]float64, n) // from the sender
	sinceMs := make([]float64, n) // from the server above
	for v := 1; v < n; v++ {
		parent := tree.Parent(v)
		depthMs[v] = depthMs[parent] + tree.Link(v).DelayMs
		sinceMs[v] = tree.Link(v).DelayMs
		if !isServer[parent] {
			sinceMs[v] += sinceMs[parent]
		}
	}
	scaleMs := max(scaleOfDepth*slices.Max(depthMs), leastScaleMs)

	farthestMs := slices.Clone(depthMs)                  // the depth of the farthest node behind
	detectMs := slices.Repeat([]float64{math.Inf(1)}, n) // from the server above to whoever first sees a gap
	weight := make([]float64, n)                         // of a loss on the node's own link
	weightBelow := make([]float64, n)                    // of losses on the links below it, in its subgroup
	for v := n - 1; v > 0; v-- {
		if isServer[v] || tree.IsReceiver(v) {
			detectMs[v] = sinceMs[v]
			weightBelow[v] = 0
		}
		weight[v] = tree.Link(v).Loss * math.Exp((farthestMs[v]+2*detectMs[v])/scaleMs)
		parent := tree.Parent(v)
		farthestMs[parent] = max(farthestMs[parent], farthestMs[v])
		detectMs[parent] = min(detectMs[parent], detectMs[v])
		weightBelow[parent] += weightBelow[v] + weight[v]
	}

	// saved is the share of a weight that goes when the way of its round trip is shorter by some time.
	saved := func(shorterMs float64) float64 { return -math.Expm1(-2 * shorterMs / scaleMs) }
	unused := slices.DeleteFunc(slices.Clone(s.free), p.has)
	gain := make([]float64, n)
	for _, v := range unused {
		gain[v] = weightBelow[v]*saved(sinceMs[v]) + weight[v]*saved(detectMs[v]-sinceMs[v])
	}
	slices.SortStableFunc(unused, func(u, v int) int { return cmp.Compare(gain[v], gain[u]) })
	return unused
}

func (s *searcher) serverFlags(p pick) []bool {
	isServer := make([]bool, s.Scenario.Tree.Len())
	for _, v := range s.serversOf(p) {
		isServer[v] = true
	}
	return isServer
}

// filled adds servers to a pick by the estimate alone.
func (s *searcher) filled(p pick, size int) pick {
	perStep := (size + mostGreedySteps - 1) / mostGreedySteps
	for len(p) < size {
		adding := min(perStep, size-len(p))
		p = p.with(s.byPromise(p)[:adding]...)
	}
	return p
}
