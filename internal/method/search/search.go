package search

import (
	"context"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/placement"
	"pgmsim/sim"
)

// A Request asks for the servers that do best in simulation.
type Request struct {
	Scenario         pgm.Scenario // its Servers are ignored, and its Seed is the search's
	Servers          int          // with the sender and the fixed ones
	Fixed, Forbidden []int
	Objective        predict.Objective // MeanMakespan if empty
	BudgetPackets    int               // how many to simulate in all; if 0, a number that suits the tree
	Change           *Change           // may be nil
	// JudgesWhole has the answer judged on all of the traffic, beyond the budget.
	JudgesWhole bool

	Workers  int                 // all cores if 0; the result does not depend on it
	Progress func(share float64) // may be nil
}

type baseline struct {
	method placement.Method
	pick   pick
}

type searcher struct {
	Request
	given     []int // the sender and the fixed servers
	free      pick  // the nodes to choose from
	baselines []baseline
	stream    sim.Stream
	draws     uint64

	repairsEachNAK bool // in the estimate for Finished, and not each loss once

	spentPackets int
	shortTrial   int // in packets
	fullTrial    int // as long as the config's run, if the budget allows
}

// LeastBudget is the fewest packets with which a search can work.
const LeastBudget = 10_000

// The default budget costs about the same work on any tree: 4 million packets on Table 4's.
const (
	defaultNodePackets = 400_000_000
	mostDefaultBudget  = 4_000_000
)

// Trials are cut short so that the budget has room for this many.
const (
	leastFullTrials   = 400
	leastShortTrials  = 4000
	leastTrialPackets = 8
)

// How the budget is shared out, in percent.
const (
	startsPct     = 1  // racing the heuristics
	climbingPct   = 85 // all up to the final
	finalPct      = 10
	exhaustivePct = 80 // in place of those, where every placement can race
	challengePct  = 20 // of the climbing, under the objective Finished
	judgingPct    = 5
)

const (
	firstStepsPerBudget = 60 // the first steps each take this part of the budget
	mostFinalists       = 6
	trialsPerPlacement  = 40 // in an exhaustive race
)

// Run minimises a measured objective. It starts from the heuristics, the
// model's optimum and the prediction's choice, and improves on the best by moving servers.
func Run(ctx context.Context, r Request) (*Found, error) {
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

func newSearcher(r Request) (*searcher, error) {
	r.Scenario.Servers = nil
	r.Scenario.OnDelivery = nil
	r.Scenario.OnEvent = nil
	if err := r.check(); err != nil {
		return nil, err
	}
	if r.BudgetPackets == 0 {
		r.BudgetPackets = min(max(defaultNodePackets/r.Scenario.Tree.Len(), LeastBudget), mostDefaultBudget)
	}
	s := &searcher{Request: r, stream: sim.NewStream(r.Scenario.Seed)}
	s.fullTrial = min(r.Scenario.Traffic.Offered(), r.BudgetPackets/leastFullTrials)
	affordable := max(r.BudgetPackets/leastShortTrials, leastTrialPackets)
	s.shortTrial = min(s.fullTrial, leastPackets(r.Objective), affordable)
	return s, s.findBaselines()
}

func (r Request) check() error {
	budgetFits := r.BudgetPackets == 0 || r.BudgetPackets >= LeastBudget
	if r.Scenario.Tree == nil || !budgetFits {
		return badinput.Errorf("a search needs a tree, and a budget of %d packets or more", LeastBudget)
	}
	if err := r.Scenario.Check(); err != nil {
		return err
	}
	return checkObjective(r.Objective)
}

// findBaselines places the servers by the other methods, which also tells the given nodes from the free ones.
func (s *searcher) findBaselines() error {
	model := placement.NewModel(s.Scenario.Tree, s.Scenario.Traffic.IntervalMs())
	place := func(method placement.Method) ([]int, error) {
		request := placement.Request{Method: method, Servers: s.Servers, Fixed: s.Fixed, Forbidden: s.Forbidden}
		return model.Place(request)
	}
	given, err := place(placement.None)
	if err != nil {
		return err
	}
	all, err := place(placement.All)
	if err != nil {
		return err
	}
	s.given = given
	s.free = pickOf(all[len(given):])
	methods := []placement.Method{placement.LongPath, placement.MaxDelay, placement.MaxDegree, placement.Optimal}
	for _, method := range methods {
		servers, err := place(method)
		if err != nil && method == placement.Optimal {
			continue // a tree may be too deep for that one
		}
		if err != nil {
			return err
		}
		s.baselines = append(s.baselines, baseline{method: method, pick: pickOf(servers[len(given):])})
	}
	return nil
}

// share returns a percentage of the budget, in packets.
func (s *searcher) share(pct int) int { return s.BudgetPackets * pct / 100 }

func (s *searcher) choose(ctx context.Context) (pick, error) {
	size := len(s.baselines[0].pick)
	if s.Change != nil {
		return s.chooseChange(ctx, size)
	}
	if s.Objective == Finished {
		estimated, err := s.byBetterEstimate(ctx, func() pick { return s.filled(nil, size) })
		if err != nil {
			return nil, err
		}
		return s.improve(ctx, append([]pick{estimated}, picksOf(s.baselines)...))
	}
	if every := s.everyPick(size); every != nil {
		return s.raceAll(ctx, every)
	}
	starts := []pick{s.filled(nil, size)}
	predicted, err := s.predictedPick(ctx)
	if err != nil {
		return nil, err
	}
	if predicted != nil {
		starts = slices.Insert(starts, 0, predicted)
	}
	return s.improve(ctx, append(starts, picksOf(s.baselines)...))
}

func (s *searcher) raceAll(ctx context.Context, every []pick) (pick, error) {
	affordable := s.BudgetPackets / (trialsPerPlacement * len(every))
	trial := max(min(s.fullTrial, affordable), 1)
	return s.race(ctx, every, s.share(exhaustivePct), trial)
}

// improve climbs from the best of some starts.
func (s *searcher) improve(ctx context.Context, starts []pick) (pick, error) {
	first, err := s.race(ctx, starts, s.share(startsPct), s.shortTrial)
	if err != nil {
		return nil, err
	}
	winners, err := s.climb(ctx, first)
	if err != nil {
		return nil, err
	}
	// Short trials can flatter a placement, so the latest winners meet the starts again at full length.
	slices.Reverse(winners)
	finalists := slices.Concat(winners[:min(len(winners), mostFinalists)], starts)
	best, err := s.race(ctx, finalists, s.share(finalPct), s.fullTrial)
	if err != nil || s.Objective != Finished {
		return best, err
	}
	return s.ifClearlyBetter(ctx, best, starts[0])
}

// predictedPick returns nil where the prediction cannot place. It takes the mean for an objective that it lacks.
func (s *searcher) predictedPick(ctx context.Context) (pick, error) {
	request := predict.Request{Scenario: s.Scenario, Servers: s.Servers, Fixed: s.Fixed, Forbidden: s.Forbidden}
	if s.Objective == predict.P99Makespan || s.Objective == predict.RepairTraffic {
		request.Objective = s.Objective
	}
	placed, err := predict.Place(ctx, request)
	if badinput.Is(err) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return pickOf(placed.Servers[len(s.given):]), nil
}

// climb takes steps while the budget lasts, and returns each placement that has led, in order.
func (s *searcher) climb(ctx context.Context, best pick) ([]pick, error) {
	winners := []pick{best}
	if len(best) == 0 || len(best) == len(s.free) { // so no server can move
		return winners, nil
	}
	effort := s.BudgetPackets / firstStepsPerBudget
	for {
		left := s.share(climbingPct) - s.spentPackets
		if s.Objective == Finished {
			left -= s.share(challengePct)
		}
		if left < leastTrialsPerStep*s.shortTrial {
			return winners, nil
		}
		next, err := s.step(ctx, best, min(effort, left/2))
		if err != nil {
			return nil, err
		}
		if slices.Equal(next, best) {
			effort += effort / 2 // what is left to gain is smaller, and takes more to see
			continue
		}
		best = next
		winners = append(winners, best)
	}
}

func picksOf(baselines []baseline) []pick {
	return lists.Map(baselines, func(b baseline) pick { return b.pick })
}
