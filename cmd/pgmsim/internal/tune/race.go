package tune

import (
	"cmp"
	"context"
	"math"
	"slices"

	"pgmsim/experiments"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/rareloss"
)

// A point is one of the sweep, and what is known of it.
type point struct {
	run     experiments.Run  // its first
	samples []sample         // by stage, as far as it has come
	full    map[int]*outcome // its runs of full length in the race, by repetition
	fresh   sample           // on seeds that played no part in the race; nil until it has won that
	loss    rareloss.Memo
}

func (p *point) latest() sample { return p.samples[len(p.samples)-1] }

// choose finds the best point, or else the nearest.
func (t *tuner) choose(ctx context.Context) error {
	if err := t.chooseBest(ctx); err != nil || t.best != nil {
		return err
	}
	if err := t.findNearest(ctx); err != nil {
		return err
	}
	return t.raceAgain(ctx)
}

// chooseBest leaves the best point nil if none is found to meet the goals.
func (t *tuner) chooseBest(ctx context.Context) error {
	for _, tier := range t.tiers() {
		if err := t.screen(ctx, tier); err != nil {
			return err
		}
		if err := t.race(ctx, tier); err != nil {
			return err
		}
		if t.best != nil {
			return t.raceAgain(ctx)
		}
	}
	return nil
}

// raceAgain follows a point whose full runs show how far the short ones mislead. That can bring others back.
func (t *tuner) raceAgain(ctx context.Context) error { return t.race(ctx, t.screened) }

// tiers groups the points by cost, the cheapest first. Unless the cost is a setting, they are all in one.
func (t *tuner) tiers() [][]*point {
	if !t.cost.isSetting() {
		return [][]*point{t.points}
	}
	cost := t.cost.axis.at
	sorted := slices.Clone(t.points)
	slices.SortStableFunc(sorted, func(a, b *point) int { return cmp.Compare(cost(a), cost(b)) })
	return lists.GroupBy(sorted, cost)
}

// screen gives points their first stage.
func (t *tuner) screen(ctx context.Context, points []*point) error {
	t.screened = append(t.screened, points...)
	if err := t.advance(ctx, points, func(share float64) { t.progress("screening", share) }); err != nil {
		return err
	}
	if len(t.screened) < len(t.points) {
		return nil
	}
	for _, c := range t.criteria() {
		if err := t.checkFilled(c); err != nil {
			return err
		}
	}
	return nil
}

// race takes the open points through the stages, the cheapest first, until none is open.
func (t *tuner) race(ctx context.Context, points []*point) error {
	queue := t.queue(points)
	entered := len(queue)
	for len(queue) > 0 {
		t.progress("racing", max(1-float64(len(queue))/float64(entered), 0))
		bestBefore := t.best
		batch := t.nextBatch(queue)
		if err := t.step(ctx, batch); err != nil {
			return err
		}
		if t.best != bestBefore {
			queue = t.queue(points)
			continue
		}
		stillOpen := lists.Filter(batch, t.isOpen)
		queue = queue[len(batch)-len(stillOpen):]
		copy(queue, stillOpen)
	}
	return nil
}

// queue orders the open points by their first stage, which is the one that all of them have.
func (t *tuner) queue(points []*point) []*point {
	open := lists.Filter(points, t.isOpen)
	slices.SortStableFunc(open, func(a, b *point) int {
		return cmp.Or(
			cmp.Compare(orWorst(a.samples[0].mean(t.cost)), orWorst(b.samples[0].mean(t.cost))),
			cmp.Compare(a.samples[0].totalDistance(t.goals), b.samples[0].totalDistance(t.goals)),
		)
	})
	return open
}

// nextBatch returns the first point of a queue, and those behind it that are at its stage, to keep some workers busy.
// Their number must not depend on the workers, or the result would.
func (t *tuner) nextBatch(queue []*point) []*point {
	const mostShort, mostFull = 8, 2
	done := len(queue[0].samples)
	most := 1
	switch {
	case t.isComplete(queue[0]):
	case t.stages[done].isShort():
		most = mostShort
	case t.stages[done].seeds == 1:
		most = mostFull
	}
	size := 1
	for size < min(most, len(queue)) && len(queue[size].samples) == done {
		size++
	}
	return queue[:size]
}

func (t *tuner) step(ctx context.Context, batch []*point) error {
	if t.isComplete(batch[0]) {
		return t.confirm(ctx, batch[0])
	}
	p := batch[0]
	if len(p.full) > 0 && p.full[t.failingRepetition] == nil {
		_, err := t.do(ctx, []task{{point: p, repetition: t.failingRepetition, share: 1}}, nil)
		return err
	}
	return t.advance(ctx, batch, nil)
}

// confirm runs a point on seeds that no point has had, and on as many more if those leave a goal undecided.
func (t *tuner) confirm(ctx context.Context, p *point) error {
	if err := t.addFresh(ctx, p); err != nil {
		return err
	}
	isClearMiss := slices.ContainsFunc(t.goals, func(g goal) bool {
		return !g.isMetBy(p.fresh.mean(g.criterion)) && !isWithinNoise(p.fresh, g)
	})
	isUndecided := slices.ContainsFunc(t.goals, func(g goal) bool {
		return g.allowsNoLoss() || isWithinNoise(p.fresh, g)
	})
	if isUndecided && !isClearMiss {
		if err := t.addFresh(ctx, p); err != nil {
			return err
		}
	}
	if !p.fresh.meets(t.goals) {
		t.unconfirmed++
		return nil
	}
	t.best = p
	t.reference = p
	return nil
}

// findNearest takes the points that seem nearest through all stages, fewer at each, and makes one the reference.
func (t *tuner) findNearest(ctx context.Context) error {
	const mostAtFirst, leastAtLast = 12, 3
	candidates := t.byShortfall(t.screened)
	for stage := range t.stages {
		candidates = candidates[:min(len(candidates), max(mostAtFirst>>stage, leastAtLast))]
		behind := lists.Filter(candidates, func(p *point) bool { return len(p.samples) <= stage })
		if err := t.advance(ctx, behind, func(share float64) { t.progress("nearest", share) }); err != nil {
			return err
		}
		candidates = t.byShortfall(candidates)
	}
	t.reference = t.nearest()
	return nil
}

// nearest is among the points that have had all stages.
func (t *tuner) nearest() *point {
	complete := lists.Filter(t.screened, t.isComplete)
	return t.byShortfall(complete)[0]
}

func (t *tuner) byShortfall(points []*point) []*point {
	sorted := slices.Clone(points)
	// Shortfalls this near are taken for equal, so that the cost decides.
	const step = 0.001
	shortfall := func(p *point) float64 { return math.Ceil(p.evidence().shortfall(t.goals) / step) }
	slices.SortStableFunc(sorted, func(a, b *point) int {
		return cmp.Or(
			cmp.Compare(shortfall(a), shortfall(b)),
			cmp.Compare(orWorst(a.evidence().mean(t.cost)), orWorst(b.evidence().mean(t.cost))),
		)
	})
	return sorted
}

// evidence is the runs by which the point is judged: the fresh ones, if it has any.
func (p *point) evidence() sample {
	if p.fresh != nil {
		return p.fresh
	}
	return p.latest()
}
