package predict

import (
	"math"
	"slices"
)

// targets are the chances of missing a repair for which a scope is solved. A member's own lies between them.
// What is solved for is the mean of that chance to the power of the number of repairs, so it is smooth,
// and a polynomial through the nearest few is exact wherever repairs are fewer than they.
type targets struct {
	misses []float64 // rising
	order  int       // how many of them a polynomial goes through
}

// newTargets spaces them evenly in the logarithm of the chance to get a repair, at most a step apart.
func newTargets(s *scope, step float64, order int) targets {
	var own []float64
	for i := range s.members {
		if s.members[i].miss() > 0 {
			own = append(own, s.members[i].miss())
		}
	}
	slices.Sort(own)
	own = slices.Compact(own)
	if len(own) <= order {
		return targets{misses: own, order: len(own)}
	}
	best := math.Log1p(-own[0])
	worst := math.Log1p(-own[len(own)-1])
	count := max(order, 1+int(math.Ceil((best-worst)/step)))
	if len(own) <= count {
		return targets{misses: own, order: order}
	}
	misses := make([]float64, count)
	for i := range misses {
		misses[i] = -math.Expm1(best + (worst-best)*float64(i)/float64(count-1))
	}
	misses = slices.Compact(misses)
	return targets{misses: misses, order: min(order, len(misses))}
}

// weight is the part that one target has in the value at another chance, by Lagrange's formula.
func (t targets) weight(target int, miss float64) float64 {
	above, _ := slices.BinarySearch(t.misses, miss)
	first := min(max(above-t.order/2, 0), len(t.misses)-t.order)
	end := first + t.order
	if target < first || target >= end {
		return 0
	}
	weight := 1.0
	for other := first; other < end; other++ {
		if other != target {
			weight *= (miss - t.misses[other]) / (t.misses[target] - t.misses[other])
		}
	}
	return weight
}

// slopeWeight is weight for the derivative, times the chance itself.
func (t targets) slopeWeight(target int, miss float64) float64 {
	const nudge = 0.01
	return (t.weight(target, miss) - t.weight(target, (1-nudge)*miss)) / nudge
}
