package search_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgmsim/experiments"
	"pgmsim/internal/base/lists"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/method/search"
	"pgmsim/pgm"
)

// fileScenario is the shipped experiment's, with fewer receivers that lose more.
func fileScenario(t *testing.T, sets ...string) pgm.Scenario {
	e := Must(experiments.Load("file", append([]string{
		"sweep=", "placement.method=none", "traffic.size=14MB", "traffic.rate=1Mbps",
		"topology.attach=25", "topology.access_loss=0.1%..3%",
	}, sets...)...))
	return Must(e.Scenario(t.Context(), ""))
}

func finishWith(t *testing.T, s pgm.Scenario, servers []int) float64 {
	s.Servers = servers
	return Must(pgm.Run(t.Context(), s)).FinishedMs
}

func TestAProjectedFinishIsThatOfTheWholeFile(t *testing.T) {
	Long(t)
	for name, sets := range map[string][]string{
		"the sender's rate": nil,
		"no limit":          {"protocol.rate_limit=none"},
		"a slow link": {
			"protocol.rate_limit=none", "topology.access_loss=0", "links={to: oslo-h1, bandwidth: 800kbps}",
		},
	} {
		s := fileScenario(t, sets...)
		found := Must(search.Run(t.Context(),
			search.Request{Scenario: s, Servers: 2, Objective: search.Finished, BudgetPackets: 400_000}))
		wholeMs := finishWith(t, s, found.Servers)
		t.Logf("%s: %.0f ms against %.0f", name, found.Value, wholeMs)
		if math.Abs(found.Value/wholeMs-1) > 0.03 {
			t.Fail()
		}
	}
}

// A server below one of the sender's children spares it only a part of what one on that child does.
func TestTheBestMovesForAFileAreThoseOfAnExhaustiveSearch(t *testing.T) {
	Slow(t)
	s := fileScenario(t, "links={to: warsaw, loss: 20%}")
	today := append([]int{0}, Must(s.Tree.FindAll([]string{"oslo", "paris", "rome"}))...)
	first, end := s.Tree.Children(0)
	for moves := range 3 {
		bestMs := math.Inf(1)
		for _, out := range everyPlacement(today[1:], moves) {
			for _, in := range everyPlacement(s.Tree.Candidates(), moves) {
				if slices.ContainsFunc(in, func(v int) bool { return v < first || v >= end }) {
					continue
				}
				kept := lists.Filter(today, func(v int) bool { return !slices.Contains(out, v) })
				bestMs = min(bestMs, finishWith(t, s, lists.Distinct(append(kept, in...))))
			}
		}
		found := Must(search.Run(t.Context(), search.Request{
			Scenario: s, Servers: 4, Objective: search.Finished, BudgetPackets: 200_000, JudgesWhole: true,
			Change: &search.Change{Today: today, Moves: moves},
		}))
		added := lists.Filter(found.Servers, func(v int) bool { return !slices.Contains(today, v) })
		gotMs := finishWith(t, s, found.Servers)
		if len(added) != moves || len(found.Servers) != 4 || gotMs > 1.005*bestMs {
			t.Errorf("%d moves: %v take %v ms, and the best %v",
				moves, lists.Map(found.Servers, s.Tree.ID), gotMs, bestMs)
		}
		if todayMs := finishWith(t, s, today); math.Abs(found.Gains[0].Value/todayMs-1) > 0.02 {
			t.Errorf("today's servers take %v ms, and are judged %+v", todayMs, found.Gains)
		}
	}
	_, err := search.Run(t.Context(), search.Request{
		Scenario: s, Servers: 6, Change: &search.Change{Today: today, Moves: 1},
	})
	if err == nil || !strings.Contains(err.Error(), "allow 2 or more") {
		t.Error(err)
	}
}

func TestAFileThatNeverFinishesIsNamed(t *testing.T) {
	s := fileScenario(t, "traffic.size=100kB", "links={to: oslo-h1, loss: 100%}")
	found := Must(search.Run(t.Context(), search.Request{
		Scenario: s, Servers: 1, Objective: search.Finished, BudgetPackets: search.LeastBudget,
		Change: &search.Change{Today: []int{0}},
	}))
	if len(found.Unfinished) != 2 {
		t.Errorf("got %v", found.Unfinished)
	}
}

// Prague's branch has the least loss in sum, but all 20 receivers in Warsaw ask for what its link loses.
func TestASharedLossCountsForEachWhoAsks(t *testing.T) {
	Long(t)
	for hold, want := range map[string]string{"0": "prague", "100ms": "zurich"} {
		s := fileScenario(t, "topology.attach=500", "topology.access_loss=0.1%", "traffic.rate=100Mbps",
			"traffic.size=200MB", "links={to: warsaw, loss: 1%}", "protocol.repair_hold="+hold)
		found := Must(search.Run(t.Context(), search.Request{
			Scenario: s, Servers: 2, Objective: search.Finished, BudgetPackets: search.LeastBudget,
		}))
		if got := s.Tree.ID(found.Servers[1]); got != want {
			t.Errorf("with a hold of %s, the server is in %s", hold, got)
		}
	}
}
