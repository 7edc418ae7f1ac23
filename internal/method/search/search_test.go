package search_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"pgmsim/experiments"
	"pgmsim/internal/base/parallel"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/method/search"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func scenarioOf(t testing.TB, sets ...string) pgm.Scenario {
	e := Must(experiments.Load("table4", append([]string{"sweep="}, sets...)...))
	return Must(e.Scenario(t.Context(), ""))
}

// measured judges placements on seeds of the test's own.
func measured(t testing.TB, s pgm.Scenario, o predict.Objective, seeds int, placements ...[]int) []float64 {
	const (
		workers   = 2
		firstSeed = 1000
	)
	values := make([]float64, len(placements))
	Must(0, parallel.Do(t.Context(), workers, len(placements), nil, func(ctx context.Context, i int) error {
		trial := s
		trial.Servers = placements[i]
		for seed := range seeds {
			trial.Seed = uint64(firstSeed + seed)
			values[i] += search.ValueOf(o, trial, Must(pgm.Run(ctx, trial))) / float64(seeds)
		}
		return nil
	}))
	return values
}

func everyPlacement(candidates []int, size int) [][]int {
	placements := combin.Combinations(len(candidates), size)
	for _, positions := range placements {
		for i, at := range positions {
			positions[i] = candidates[at]
		}
	}
	return placements
}

func TestSearchComesWithinTwoPercentOfTheBest(t *testing.T) {
	Slow(t)
	// With three servers to place the search moves them about; with two it races every placement.
	for i, r := range []search.Request{
		{Objective: predict.MeanMakespan, Servers: 4},
		{Objective: predict.MeanMakespan, Servers: 4},
		{Objective: predict.MeanMakespan, Servers: 3},
		{Objective: predict.RepairTraffic, Servers: 4},
		{Objective: predict.P99Makespan, Servers: 2},
	} {
		s := scenarioOf(t, fmt.Sprint("seed=", i), "topology.nodes=45", "topology.receivers=16", "traffic.packets=1000")
		r.Scenario = s
		r.BudgetPackets = 1_000_000
		found := Must(search.Run(t.Context(), r))
		placements := append([][]int{found.Servers}, everyPlacement(s.Tree.Candidates(), r.Servers-1)...)
		seeds := max(1200/len(placements), 4)
		values := measured(t, s, r.Objective, seeds, placements...)
		abovePct := 100 * (values[0]/slices.Min(values) - 1)
		t.Logf("%s, %d placements: %.2f%% above the best", r.Objective, len(values)-1, abovePct)
		if abovePct > 2 {
			t.Fail()
		}
	}
}

func TestSearchBeatsTheHeuristicsOnOtherSeeds(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	s := scenarioOf(t, "topology.file="+Path("testdata", "ns2", "random", "table4.tree.csv"))
	found := Must(search.Run(t.Context(), search.Request{Scenario: s, Servers: 10, BudgetPackets: 600_000}))
	values := measured(t, s, predict.MeanMakespan, 10, found.Servers, s.Servers)
	gainPct := 100 * (1 - values[0]/values[1])
	claimed := found.Gains[0]
	if claimed.Over != "longpath" || claimed.WithinNoise() {
		t.Errorf("it claims %+v", claimed)
	}
	if gainPct < 10 || math.Abs(claimed.Percent-gainPct) > 2*claimed.NoisePercent {
		t.Errorf("it claims %+v, and other seeds give %.1f%%", claimed, gainPct)
	}
}

// This goes through the exported wrapper, so that it checks that too.
func TestSearchKeepsItsRulesWhateverTheWorkers(t *testing.T) {
	s := scenarioOf(t, "protocol.profile=ns2")
	budgets := []int{10_000, 40_000}
	if testing.Short() {
		s = scenarioOf(t, "topology.receivers=25")
		budgets = budgets[:1]
	}
	candidates := s.Tree.Candidates()
	for _, budget := range budgets {
		r := experiments.SearchRequest{
			Scenario:      s,
			Servers:       7,
			Fixed:         candidates[len(candidates)-2:],
			Forbidden:     candidates[:6],
			BudgetPackets: budget,
			Workers:       1,
		}
		found := Must(experiments.Search(t.Context(), r))
		distinct := slices.Compact(slices.Sorted(slices.Values(found.Servers)))
		isForbidden := func(v int) bool { return slices.Contains(r.Forbidden, v) }
		keepsFixed := slices.Equal(found.Servers[1:3], r.Fixed)
		if len(distinct) != 7 || !keepsFixed || slices.ContainsFunc(distinct, isForbidden) {
			t.Errorf("it chose %v", found.Servers)
		}
		if found.SpentPackets > budget || found.SpentPackets < budget/2 {
			t.Errorf("it spent %d of %d packets", found.SpentPackets, budget)
		}
		r.Workers = 5
		if !reflect.DeepEqual(Must(experiments.Search(t.Context(), r)), found) {
			t.Error("the result depends on the workers")
		}
	}
}

func TestNothingToGainIsWithinNoise(t *testing.T) {
	lossless := scenarioOf(t, "topology.nodes=90", "topology.loss=0")
	for _, servers := range []int{1, 3, 1000} {
		r := search.Request{Scenario: lossless, Servers: servers, BudgetPackets: search.LeastBudget}
		for _, g := range Must(search.Run(t.Context(), r)).Gains {
			if g.Percent != 0 || !g.WithinNoise() {
				t.Errorf("%d servers: %+v", servers, g)
			}
		}
	}
}

func TestAnIncompletePacketCountsAgainst(t *testing.T) {
	s := scenarioOf(t)
	slow := &pgm.Result{
		Packets:       []pgm.PacketResult{{Makespan: sim.Second}, {Makespan: 80 * sim.Second}},
		RecoveryBytes: 1e6,
	}
	lossy := &pgm.Result{Packets: []pgm.PacketResult{{Makespan: sim.Second}, {Makespan: 1, Missing: 1}}}
	for _, o := range []predict.Objective{predict.MeanMakespan, predict.P99Makespan, predict.RepairTraffic} {
		if search.ValueOf(o, s, lossy) <= search.ValueOf(o, s, slow) {
			t.Errorf("%s prefers losing a packet", o)
		}
	}
}

// BenchmarkSearchCeiling asks whether more is to be had on the shipped topologies.
func BenchmarkSearchCeiling(b *testing.B) {
	e := Must(experiments.Load("search", "placement.method=longpath"))
	for b.Loop() {
		var searchGains, climbGains []float64
		for run := range e.Runs(experiments.Shard{}) {
			r := search.Request{Scenario: Must(e.Scenario(b.Context(), run.ID)), Servers: 10}
			searched := Must(search.Run(b.Context(), r)).Servers
			climbed := Must(search.Climb(b.Context(), r))
			values := measured(b, r.Scenario, predict.MeanMakespan, 60, r.Scenario.Servers, searched, climbed)
			searchGains = append(searchGains, 100*(1-values[1]/values[0]))
			climbGains = append(climbGains, 100*(1-values[2]/values[0]))
		}
		b.ReportMetric(stat.Mean(searchGains, nil), "search-gain-%")
		b.ReportMetric(stat.Mean(climbGains, nil), "climb-gain-%")
	}
}
