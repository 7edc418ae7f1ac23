package experiments

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func scenarioOf(t testing.TB, sets ...string) pgm.Scenario {
	return Must(Must(Load("table4", append([]string{"sweep="}, sets...)...)).Scenario(t.Context(), ""))
}

// measured judges placements on seeds of the test's own.
func measured(t testing.TB, s pgm.Scenario, o Objective, seeds int, placements ...[]int) []float64 {
	values := make([]float64, len(placements))
	Must(0, inParallel(t.Context(), 2, len(placements), func(ctx context.Context, i int) error {
		trial := s
		for seed := range seeds {
			trial.Servers, trial.Seed = placements[i], uint64(1000+seed)
			values[i] += o.valueOf(trial, Must(pgm.Run(ctx, trial))) / float64(seeds)
		}
		return nil
	}))
	return values
}

func TestSearchComesWithinTwoPercentOfTheBest(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	// With three servers to place the search moves them about; with two it races every placement.
	for i, c := range []struct {
		objective Objective
		servers   int
	}{{MeanMakespan, 4}, {MeanMakespan, 4}, {MeanMakespan, 3}, {RepairTraffic, 4}, {P99Makespan, 2}} {
		s := scenarioOf(t, fmt.Sprint("seed=", i), "topology.nodes=45", "topology.receivers=16", "traffic.packets=1000")
		found := Must(Search(t.Context(), SearchRequest{Scenario: s, Servers: c.servers, Objective: c.objective, BudgetPackets: 1_000_000}))
		placements, candidates := [][]int{found.Servers}, s.Tree.Candidates()
		for _, positions := range combin.Combinations(len(candidates), c.servers-1) {
			for j, at := range positions {
				positions[j] = candidates[at]
			}
			placements = append(placements, positions)
		}
		values := measured(t, s, c.objective, max(1200/len(placements), 4), placements...)
		if t.Logf("%s, %d placements: %.2f%% above the best", c.objective, len(values)-1, 100*(values[0]/slices.Min(values)-1)); values[0] > 1.02*slices.Min(values) {
			t.Fail()
		}
	}
}

func TestSearchBeatsTheHeuristicsOnOtherSeeds(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	s := scenarioOf(t, "topology.file="+Path("testdata", "ns2", "random", "table4.tree.csv"))
	found := Must(Search(t.Context(), SearchRequest{Scenario: s, Servers: 10, BudgetPackets: 600_000}))
	values := measured(t, s, MeanMakespan, 10, found.Servers, s.Servers)
	gain := 100 * (1 - values[0]/values[1])
	if claimed := found.Gains[0]; gain < 10 || claimed.Over != "longpath" || claimed.WithinNoise() || math.Abs(claimed.Percent-gain) > 2*claimed.NoisePercent {
		t.Errorf("it claims %+v, and other seeds give %.1f%%", claimed, gain)
	}
}

func TestSearchKeepsItsRulesWhateverTheWorkers(t *testing.T) {
	s := scenarioOf(t, "protocol.profile=ns2")
	candidates := s.Tree.Candidates()
	for _, budget := range []int{10_000, 40_000} {
		r := SearchRequest{Scenario: s, Servers: 7, Fixed: candidates[len(candidates)-2:], Forbidden: candidates[:6], BudgetPackets: budget, Workers: 1}
		found := Must(Search(t.Context(), r))
		distinct := slices.Compact(slices.Sorted(slices.Values(found.Servers)))
		if len(distinct) != 7 || !slices.Equal(found.Servers[1:3], r.Fixed) || found.SpentPackets > budget || found.SpentPackets < budget/2 ||
			slices.ContainsFunc(found.Servers, func(v int) bool { return slices.Contains(r.Forbidden, v) }) {
			t.Errorf("got %+v", found)
		}
		if r.Workers = 5; !reflect.DeepEqual(Must(Search(t.Context(), r)), found) {
			t.Error("the result depends on the workers")
		}
	}
}

func TestNothingToGainIsWithinNoise(t *testing.T) {
	for _, servers := range []int{1, 3, 1000} {
		found := Must(Search(t.Context(), SearchRequest{Scenario: scenarioOf(t, "topology.nodes=90", "topology.loss=0"), Servers: servers, BudgetPackets: 10_000}))
		for _, g := range found.Gains {
			if g.Percent != 0 || !g.WithinNoise() {
				t.Errorf("%d servers: %+v", servers, g)
			}
		}
	}
}

func TestAnIncompletePacketCountsAgainst(t *testing.T) {
	s := scenarioOf(t)
	slow := &pgm.Result{Packets: []pgm.PacketResult{{Makespan: sim.Second}, {Makespan: 80 * sim.Second}}, RecoveryBytes: 1e6}
	lossy := &pgm.Result{Packets: []pgm.PacketResult{{Makespan: sim.Second}, {Makespan: 1, Missing: 1}}}
	for _, o := range []Objective{MeanMakespan, P99Makespan, RepairTraffic} {
		if o.valueOf(s, lossy) <= o.valueOf(s, slow) {
			t.Errorf("%s prefers losing a packet", o)
		}
	}
}

// BenchmarkSearchCeiling asks whether more is to be had on the shipped topologies:
// it climbs from a random placement by racing every single move, with no estimate.
func BenchmarkSearchCeiling(b *testing.B) {
	e := Must(Load("search", "placement.method=longpath"))
	for b.Loop() {
		var searched, climbed []float64
		for run := range e.Runs(Shard{}) {
			r := SearchRequest{Scenario: Must(e.Scenario(b.Context(), run.ID)), Servers: 10}
			s := Must(newSearcher(r))
			at := pick{}.with(s.sample(s.free, 9)...)
			for before := (pick{}); !slices.Equal(at, before); {
				field := []pick{at}
				for _, out := range at {
					for _, in := range pick(s.free).without(at...) {
						field = append(field, at.without(out).with(in))
					}
				}
				before, at = at, Must(s.race(b.Context(), field, 350_000, 200))
			}
			values := measured(b, r.Scenario, MeanMakespan, 60, r.Scenario.Servers, Must(Search(b.Context(), r)).Servers, at)
			searched, climbed = append(searched, 100*(1-values[1]/values[0])), append(climbed, 100*(1-values[2]/values[0]))
		}
		b.ReportMetric(stat.Mean(searched, nil), "search-gain-%")
		b.ReportMetric(stat.Mean(climbed, nil), "climb-gain-%")
	}
}
