package predict

import (
	"cmp"
	"context"
	"slices"

	"pgmsim/internal/base/lists"
)

// A localSearch improves a set of servers by moving them, and judges each set by the rough prediction.
type localSearch struct {
	*solver
	problem   *problem
	current   score // of the solver's servers
	mostWork  int
	moveLimit *moveLimit // nil if any set will do
}

// Work is counted in the solver's values, so that the answer does not depend on the machine.
const (
	usualWork   = 50_000_000 // about three seconds
	workPerNode = 500        // of that, for the first guess, its score and the last prediction
	leastWork   = 3_000_000
)

// A score is lower for a better set. One within the prediction's limits beats any that is not.
type score struct {
	violations float64
	value      float64
}

func (a score) compare(b score) int {
	return cmp.Or(cmp.Compare(a.violations, b.violations), cmp.Compare(a.value, b.value))
}

func (a score) plus(b score) score {
	return score{violations: a.violations + b.violations, value: a.value + b.value}
}

// beats asks for more than rounding, which could otherwise keep a local search moving between equals.
func (a score) beats(b score) bool {
	const leastGain = 1e-5
	if a.violations < b.violations*(1-leastGain) {
		return true
	}
	return a.violations <= b.violations && a.value < b.value*(1-leastGain)
}

func (p *problem) newLocalSearch(ctx context.Context, isServer []bool) *localSearch {
	precision := rough
	switch p.objective {
	case P99Makespan:
		// A mean evens out the errors of wide cells. A quantile does not.
		precision.growth = fine.growth
	case RepairTraffic:
		// Only a second pass sees the NAKs that others' repairs make needless.
		precision.passes++
	}
	s := &localSearch{solver: p.newSolver(ctx, precision, isServer), problem: p}
	s.remember()
	s.current = s.score()
	s.mostWork = s.work + max(usualWork-workPerNode*p.tree.Len(), leastWork)
	return s
}

// A start is a set of servers to improve on, and its score.
type start struct {
	isServer []bool
	score    score
}

// choose returns a set of servers with so many of the free nodes.
func (p *problem) choose(ctx context.Context, count int) []bool {
	const workPerGuessing = 3 // so that most of it is left for the moves
	guessRules := p.guessRules()
	s := p.newLocalSearch(ctx, p.guess(ctx, guessRules[0], count))
	starts := []start{s.snapshot()}
	for _, r := range guessRules[1:] {
		if !s.mayWorkUntil(s.mostWork / workPerGuessing) {
			break
		}
		s.adopt(p.guess(ctx, r, count))
		starts = append(starts, s.snapshot())
	}
	s.improveFromEach(starts)
	s.refineTraffic()
	return s.isServer
}

// improveFromEach ends at the best set that it finds. It takes the best start first, and then the others
// while the work lasts, since each leads to a local optimum of its own.
func (s *localSearch) improveFromEach(starts []start) {
	slices.SortStableFunc(starts, func(a, b start) int { return a.score.compare(b.score) })
	best := starts[0]
	for _, from := range starts {
		if !s.mayWorkUntil(s.mostWork) {
			break
		}
		s.adopt(from.isServer)
		s.improve()
		if s.current.beats(best.score) {
			best = s.snapshot()
		}
	}
	s.adopt(best.isServer)
}

// refineTraffic spends the work that is left without the memo, for the traffic. A server's NAKs depend on how
// late it gets packets, and so on the servers above it, which a memo leaves open.
// The makespan hardly depends on that.
func (s *localSearch) refineTraffic() {
	if s.problem.objective != RepairTraffic || !s.mayWorkUntil(s.mostWork) {
		return
	}
	s.memo = nil
	s.lateClasses = fine.lateClasses
	s.current = s.score()
	s.improve()
}

func (s *localSearch) snapshot() start {
	return start{isServer: slices.Clone(s.isServer), score: s.current}
}

func (s *localSearch) adopt(isServer []bool) {
	copy(s.isServer, isServer)
	s.updateFingerprints()
	if s.moveLimit != nil {
		s.moveLimit.used = differenceOf(s.moveLimit.today, isServer)
	}
	s.current = s.score()
}

func (s *localSearch) score() score {
	r := s.solve()
	summary := s.summarize(r)
	s.work++
	return score{violations: r.violations.excess, value: s.problem.objective.Of(&summary)}
}

// scoreToggled is the score if some nodes were toggled.
func (s *localSearch) scoreToggled(nodes ...int) score {
	for _, v := range nodes {
		s.toggle(v)
	}
	toggled := s.score()
	for _, v := range nodes {
		s.toggle(v)
	}
	return toggled
}

func (s *localSearch) mayWorkUntil(work int) bool { return s.work < work && s.ctx.Err() == nil }

// A trial is the score with one node toggled.
type trial struct {
	node  int
	score score
}

// tryEach tries the nodes in turn, for up to a share of the work that is left, and returns the best first.
// It always tries one.
func (s *localSearch) tryEach(nodes []int, share float64) []trial {
	until := s.work + int(share*float64(s.mostWork-s.work))
	var trials []trial
	for _, v := range nodes {
		trials = append(trials, trial{node: v, score: s.scoreToggled(v)})
		if !s.mayWorkUntil(until) {
			break
		}
	}
	slices.SortStableFunc(trials, func(a, b trial) int { return a.score.compare(b.score) })
	return trials
}

// movable returns the servers that are not given.
func (s *localSearch) movable() []int {
	return lists.Filter(s.problem.free, func(v int) bool { return s.isServer[v] })
}

// drop takes so many servers away, each where it is missed least.
func (s *localSearch) drop(count int) {
	for ; count > 0; count-- {
		least := s.tryEach(s.movable(), 1/float64(count+1))[0]
		s.toggle(least.node)
		s.current = least.score
	}
}
