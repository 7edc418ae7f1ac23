package experiments

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/interval"
	"pgmsim/pgm"
	"pgmsim/placement"
	"pgmsim/sim"
)

// A SearchRequest asks for the servers that do best in simulation.
type SearchRequest struct {
	Scenario         pgm.Scenario // its Servers are ignored, and its Seed is the search's
	Servers          int          // with the sender and the fixed ones
	Fixed, Forbidden []int
	Objective        Objective // MeanMakespan if empty
	BudgetPackets    int       // how many to simulate in all; if 0, a number that suits the tree

	Workers  int                 // all cores if 0; the result does not depend on it
	Progress func(share float64) // may be nil
}

// Found is a search's answer. Its figures come from seeds that played no part in choosing it.
type Found struct {
	Servers      []int   // the sender, the fixed ones, then the chosen ones
	Value        float64 // of the objective
	Gains        []Gain
	Seeds        int // how many judged it
	SpentPackets int
}

// A Gain compares the search with another method, seed by seed.
type Gain struct {
	Over         placement.Method
	Value        float64 // the other method's
	Percent      float64 // by which the search's is lower
	NoisePercent float64 // the half-width of the paired 95% interval
}

// WithinNoise reports whether the interval includes no gain at all.
func (g Gain) WithinNoise() bool {
	return interval.Estimate{Mean: g.Percent, Half: g.NoisePercent}.WithinNoise()
}

// A pick is the chosen servers of a placement, in rising order.
type pick []int

type rival struct {
	method placement.Method
	pick   pick
}

type searcher struct {
	SearchRequest
	given  []int // the sender and the fixed servers
	free   []int
	rivals []rival
	stream sim.Stream
	draws  uint64

	spent      int
	quick, run int // packets in a short trial, and in one as long as the config's run
}

const (
	leastBudget = 10_000
	// The default costs about the same work on any tree: 4 million packets on Table 4's.
	defaultBudget, defaultNodePackets = 4_000_000, 400_000_000
)

// Search minimises a measured objective. It starts from the heuristics and the
// model's optimum, and improves on the best by moving servers.
func Search(ctx context.Context, r SearchRequest) (*Found, error) {
	s, err := newSearcher(r)
	if err != nil {
		return nil, err
	}
	best, err := s.choose(ctx)
	if err != nil {
		return nil, err
	}
	return s.judge(ctx, best)
}

func newSearcher(r SearchRequest) (*searcher, error) {
	r.Scenario.Servers, r.Scenario.OnDelivery, r.Scenario.OnEvent = nil, nil, nil
	if r.Scenario.Tree == nil || r.BudgetPackets != 0 && r.BudgetPackets < leastBudget {
		return nil, badinput.Errorf("a search needs a tree, and a budget of %d packets or more", leastBudget)
	}
	if err := cmp.Or(r.Scenario.Check(), r.Objective.check()); err != nil {
		return nil, err
	}
	r.BudgetPackets = cmp.Or(r.BudgetPackets, min(max(defaultNodePackets/r.Scenario.Tree.Len(), leastBudget), defaultBudget))
	r.Workers = cmp.Or(r.Workers, runtime.GOMAXPROCS(0))
	s := &searcher{SearchRequest: r, stream: sim.NewStream(r.Scenario.Seed)}
	s.run = min(r.Scenario.Traffic.Offered(), r.BudgetPackets/400)
	s.quick = min(s.run, r.Objective.leastPackets(), max(r.BudgetPackets/4000, 8))

	model := placement.NewModel(r.Scenario.Tree, r.Scenario.Traffic.IntervalMs())
	place := func(method placement.Method) ([]int, error) {
		return model.Place(placement.Request{Method: method, Servers: r.Servers, Fixed: r.Fixed, Forbidden: r.Forbidden})
	}
	var err error
	if s.given, err = place(placement.None); err != nil {
		return nil, err
	}
	all, _ := place(placement.All)
	s.free = slices.Sorted(slices.Values(all[len(s.given):]))
	for _, method := range []placement.Method{placement.LongPath, placement.MaxDelay, placement.MaxDegree, placement.Optimal} {
		switch servers, err := place(method); {
		case err == nil:
			s.rivals = append(s.rivals, rival{method, slices.Sorted(slices.Values(servers[len(s.given):]))})
		case method != placement.Optimal: // a tree may be too deep for that one
			return nil, err
		}
	}
	return s, nil
}

// choose leaves a tenth of the budget for the final, and a twentieth for the judging.
func (s *searcher) choose(ctx context.Context) (pick, error) {
	starts := []pick{s.greedyPick(len(s.rivals[0].pick))}
	for _, r := range s.rivals {
		starts = append(starts, r.pick)
	}
	if every := s.everyPick(len(starts[0])); every != nil {
		return s.race(ctx, every, s.BudgetPackets*8/10, s.quickest(len(every)))
	}
	best, err := s.race(ctx, starts, s.BudgetPackets/100, s.quick)
	winners, effort := []pick{best}, s.BudgetPackets/60
	for err == nil {
		left := s.BudgetPackets*85/100 - s.spent
		if left < leastTrialsPerStep*s.quick {
			break
		}
		var next pick
		if next, err = s.step(ctx, best, min(effort, left/2)); slices.Equal(next, best) {
			effort += effort / 2 // what is left to gain is smaller, and takes more to see
		} else {
			best, winners = next, append(winners, next)
		}
	}
	if err != nil {
		return nil, err
	}
	// Short trials can flatter a placement, so the latest winners meet the starts again at full length.
	slices.Reverse(winners)
	return s.race(ctx, append(winners[:min(len(winners), 6)], starts...), s.BudgetPackets/10, s.run)
}

// quickest is the longest trial of which that many placements can each have several.
func (s *searcher) quickest(placements int) int {
	return max(min(s.run, s.BudgetPackets/(40*placements)), 1)
}

func (s *searcher) judge(ctx context.Context, best pick) (*Found, error) {
	picks := []pick{best}
	for _, r := range s.rivals {
		picks = append(picks, r.pick)
	}
	seeds := min(s.BudgetPackets/20/(len(picks)*s.run), 40)
	s.stream, s.draws = s.stream.Named("judging"), 0
	values, err := s.try(ctx, picks, seeds, s.run)
	if err != nil {
		return nil, err
	}
	found := &Found{Servers: slices.Concat(s.given, best), Value: interval.Of(values[0]).Mean, Seeds: seeds, SpentPackets: s.spent}
	for i, r := range s.rivals {
		g := Gain{Over: r.method, Value: interval.Of(values[i+1]).Mean}
		if saved := interval.OfDifferences(values[i+1], values[0]); g.Value > 0 {
			g.Percent, g.NoisePercent = 100*saved.Mean/g.Value, 100*saved.Half/g.Value
		}
		found.Gains = append(found.Gains, g)
	}
	return found, nil
}
