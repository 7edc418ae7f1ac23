package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/units"
	"pgmsim/internal/column"
)

// This file has the rules by which a point leaves the race. doc.go states them.

// isOpen reports whether a point that has been screened needs more runs.
func (t *tuner) isOpen(p *point) bool {
	return p.fresh == nil && !t.isRefuted(p) && t.mayBeCheaper(p)
}

func (t *tuner) isComplete(p *point) bool { return len(p.samples) == len(t.stages) }

func (t *tuner) isRefuted(p *point) bool {
	if t.isComplete(p) {
		return !p.latest().meets(t.goals)
	}
	for _, o := range p.full {
		if t.rulesOut(o) {
			return true
		}
	}
	return slices.ContainsFunc(t.goals, func(g goal) bool { return t.refutes(p, g) })
}

// rulesOut reports whether one of the sweep's runs makes its point miss a goal, whatever the others give.
func (t *tuner) rulesOut(o *outcome) bool {
	return slices.ContainsFunc(t.goals, func(g goal) bool {
		return math.IsNaN(o.figures[g.Name]) || g.isExceededBy(t.certainPart(sample{o}, g.criterion))
	})
}

// refutes reports whether the latest runs of a point show that its full ones would miss a goal.
func (t *tuner) refutes(p *point, g goal) bool {
	runs := p.latest()
	values := runs.projected(g.criterion)
	isExtrapolated := runs.isShort() && !g.isExact()
	switch {
	case g.isSetting():
		return !g.isMetBy(values[0])
	case slices.ContainsFunc(values, math.IsNaN):
		return !isExtrapolated
	case slices.ContainsFunc(values, func(x float64) bool { return math.IsInf(x, 1) }):
		return g.isUpper() && (!isExtrapolated || staysInfinite(runs, g.criterion))
	case g.isExceededBy(t.certainPart(runs, g.criterion)):
		return true
	}
	if g.Kind == column.LossCount && isExtrapolated {
		return false
	}
	at := len(p.samples) - 1
	mean := stat.Mean(values, nil)
	tolerance := noise(values) + t.stages[at].goalMargin*math.Abs(g.bound)
	bias := t.bias(at, g.criterion)
	if g.isUpper() && mean-tolerance-max(bias, 0) > g.bound {
		return true
	}
	// A short run has too little of most things, such as throughput, so it cannot show that a bound is out of reach.
	return g.isLower() && !isExtrapolated && mean+tolerance+max(-bias, 0) < g.bound
}

// certainPart is the least that the mean can be, given what has happened already.
func (t *tuner) certainPart(runs sample, c criterion) float64 {
	isPartOfTheWhole := c.Kind == column.LossCount || !runs.isShort()
	if !isPartOfTheWhole || c.isExact() {
		return math.Inf(-1)
	}
	return floats.Sum(runs.values(c.Name)) / float64(max(t.repeat, len(runs)))
}

// staysInfinite reports whether a short run lost enough to reach a percentile of a full one, if that lost no more.
func staysInfinite(runs sample, c criterion) bool {
	return slices.ContainsFunc(runs, func(o *outcome) bool {
		fullyOffered := o.figures[offeredColumn] / o.share
		return math.IsInf(o.figures[c.Name], 1) && o.figures[lostColumn] > c.Tail*fullyOffered
	})
}

// bias is by how much a stage overstated a column, for the point that is known best.
func (t *tuner) bias(stage int, c criterion) float64 {
	if t.reference == nil {
		return 0
	}
	return finiteOrZero(t.reference.samples[stage].mean(c) - t.reference.latest().mean(c))
}

// mayBeCheaper compares a point with the best so far, seed by seed.
func (t *tuner) mayBeCheaper(p *point) bool {
	const leastGain = 0.01 // that is worth more runs, as a share of the cost
	if t.best == nil {
		return true
	}
	at := len(p.samples) - 1
	costs := p.latest().projected(t.cost)
	bestCosts := t.best.samples[at].projected(t.cost)
	cost := orWorst(stat.Mean(costs, nil))
	bestCost := orWorst(stat.Mean(bestCosts, nil))
	switch {
	case t.cost.isSetting(), t.isComplete(p):
		return cost < bestCost
	case t.cost.Kind == column.Elapsed && p.latest().isShort(): // where no backlog has had time to show
		return true
	case !units.IsFinite(cost):
		return p.latest().isShort() && !t.cost.isExact()
	case !units.IsFinite(bestCost):
		return true
	}
	excesses := make([]float64, len(costs))
	floats.SubTo(excesses, costs, bestCosts)
	excess := cost - bestCost
	if t.cost.isExact() {
		return excess-noise(excesses) < 0
	}
	smallGain := leastGain * math.Abs(bestCost)
	tolerance := noise(excesses) + t.stages[at].costMargin*math.Abs(bestCost)
	return excess < -smallGain || excess-tolerance < -max(smallGain, t.noiseOfBest())
}

// noiseOfBest is the half-width of the interval that the sweep would give the best point's cost.
func (t *tuner) noiseOfBest() float64 {
	return finiteOrZero(interval.Of(t.best.latest().projected(t.cost)).Half)
}

// isWithinNoise reports whether the interval of some runs lies on both sides of a goal's bound.
func isWithinNoise(runs sample, g goal) bool {
	e := interval.Of(runs.projected(g.criterion))
	return g.relation != "=" && g.isMetBy(e.Mean-e.Half) != g.isMetBy(e.Mean+e.Half)
}
