package rareloss

import (
	"math"
	"slices"
)

// A grid has the times from 0 in equal steps. A list of chances on it has one place more, for all that is later.
type grid struct {
	stepMs float64
	steps  int
}

func (g grid) empty() []float64 { return make([]float64, g.steps+1) }

// stepsIn rounds a time up.
func (g grid) stepsIn(ms float64) int {
	return int(min(math.Ceil(max(ms, 0)/g.stepMs), float64(g.steps)))
}

// addLater adds a share of some chances to others, a time later.
func (g grid) addLater(to, from []float64, share, ms float64) {
	if share == 0 {
		return
	}
	shift := g.stepsIn(ms)
	for step, chance := range from {
		to[min(step+shift, g.steps)] += share * chance
	}
}

// after returns the chances of a time plus a wait, which lasts at most so long and has a distribution function.
func (g grid) after(chances []float64, longestMs float64, isOverBy func(ms float64) float64) []float64 {
	if longestMs == 0 {
		return chances
	}
	shares := make([]float64, g.stepsIn(longestMs)+1)
	before := 0.0
	for step := range shares {
		until := isOverBy(float64(step) * g.stepMs)
		if step == len(shares)-1 {
			until = 1
		}
		shares[step] = until - before
		before = until
	}
	sums := g.empty()
	for step, chance := range chances {
		if chance == 0 {
			continue
		}
		for wait, share := range shares {
			sums[min(step+wait, g.steps)] += share * chance
		}
	}
	return sums
}

// afterRounds returns the chances of a time plus some rounds, of which each one more has the same chance.
func (g grid) afterRounds(chances []float64, roundMs, goesOn float64) []float64 {
	if goesOn == 0 {
		return chances
	}
	shift := max(g.stepsIn(roundMs), 1)
	sums := slices.Clone(chances)
	for step := range g.steps {
		sums[min(step+shift, g.steps)] += goesOn * sums[step]
		sums[step] *= 1 - goesOn
	}
	return sums
}
