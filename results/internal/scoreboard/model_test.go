package scoreboard

import (
	"math"
	"testing"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

func TestFigure6TakesTheLeadOnTheNearestRivalOverAllServers(t *testing.T) {
	m := partOf(record.Figure6, nodesKey+"=100 200 500", serversKey+"=2 4", heuristics)
	for _, size := range []string{"100", "200", "500"} {
		m.set(size+" 2 random", modelColumn, 150).set(size+" 4 random", modelColumn, 140)
		m.set(size+" 2 maxdelay", modelColumn, 130).set(size+" 4 maxdelay", modelColumn, 110) // 120 on average
		m.set(size+" 2 maxdegree", modelColumn, 125).set(size+" 4 maxdegree", modelColumn, 125)
	}
	m.set("100 2 longpath", modelColumn, around(120, 2)...).set("100 4 longpath", modelColumn, 100)
	m.set("200 2 longpath", modelColumn, 124).set("200 4 longpath", modelColumn, 122)
	m.set("500 2 longpath", modelColumn, 1).set("500 4 longpath", modelColumn, 1)
	m.lacks("500 4 random", 0).lacks("500 4 random", 1).lacks("500 2 random", 2) // so no network has every rival
	m.checkCases(t, "Figure 6",
		Case{Name: "100 nodes", Paper: "above 0", Ours: estimate(10, 1), TrueOn: 3, Verdict: Holds},
		Case{Name: "200 nodes", Paper: "above 0", Ours: estimate(-3, 0), Verdict: Fails})
}

func TestASmallLeadOnOneNetworkCountsButDecidesNothing(t *testing.T) {
	m := partOf(record.Figure6, nodesKey+"=100", serversKey+"=2", heuristics).set("100 2 longpath", modelColumn, 99.5)
	for _, rival := range rivals() {
		m.set("100 2 "+rival, modelColumn, nan, 100, nan)
	}
	ours := interval.Estimate{Mean: 0.5, Half: nan, Count: 1}
	m.checkCases(t, "Figure 6", Case{Name: "100 nodes", Paper: "above 0", Ours: ours, TrueOn: 1, Verdict: Unclear})
}

func TestTable2(t *testing.T) {
	const needed = "servers_to_floor"
	m := partOf(record.Table2, nodesKey+"=100 500", heuristics)
	m.set("100 random", needed, around(17, 1)...).set("100 maxdelay", needed, 21).set("100 maxdegree", needed, 22)
	m.set("100 longpath", needed, around(7, 2)...).set("100 longpath", "floor_ms", around(110, 4)...)
	m.set("500 random", needed, 107).set("500 maxdelay", needed, 84).set("500 maxdegree", needed, 16)
	m.set("500 longpath", needed, 16).set("500 longpath", "floor_ms", around(110, 10)...)
	m.checkCases(t, "fewest servers",
		Case{Name: "100 nodes", Paper: "11 (13)", Ours: estimate(7, 2), Aside: " (17)", TrueOn: 3, Verdict: Holds},
		Case{Name: "500 nodes", Paper: "16 (43)", Ours: estimate(16, 0), Aside: " (16)", Verdict: Fails})
	ranged := func(name, paper string, mean, step float64, aside string, verdict Verdict) Case {
		return Case{Name: name, Paper: paper, Ours: estimate(mean, step), Aside: aside, TrueOn: -1, Verdict: verdict}
	}
	m.checkCases(t, "the floor, ms",
		ranged("100 nodes", "113.81", 110, 4, " (106 to 114)", Holds),
		ranged("500 nodes", "120.92", 110, 10, " (100 to 120)", Unclear))
	m.checkCases(t, "the servers needed",
		ranged("100 random", "18", 17, 1, " (16 to 18)", Holds),
		ranged("100 maxdelay", "13", 21, 0, " (21 to 21)", Unclear),
		ranged("100 maxdegree", "22", 22, 0, " (22 to 22)", Holds),
		ranged("100 longpath", "11", 7, 2, " (5 to 9)", Unclear),
		ranged("500 random", "107", 107, 0, " (107 to 107)", Holds),
		ranged("500 maxdelay", "84", 84, 0, " (84 to 84)", Holds),
		ranged("500 maxdegree", "43", 16, 0, " (16 to 16)", Unclear),
		ranged("500 longpath", "16", 16, 0, " (16 to 16)", Holds))
}

func TestTable2HasThePapersFiguresAsTheDocsQuoteThem(t *testing.T) {
	var floorsMs []float64
	servers := map[string][]float64{}
	for _, c := range papersTable2() {
		floorsMs = append(floorsMs, c.floorMs)
		for method, count := range c.servers {
			servers[method] = append(servers[method], count)
		}
	}
	check(t, "the floors", lists.Map(floorsMs, math.Round), []float64{114, 112, 121, 117})
	check(t, "the servers", servers, map[string][]float64{
		"random": {18, 48, 107, 242}, "maxdelay": {13, 38, 84, 102},
		"maxdegree": {22, 49, 43, 134}, "longpath": {11, 12, 16, 22},
	})
}

func TestTheOptimumIsInReachIfTheLargestNetworksAreSolved(t *testing.T) {
	const claim = "out of reach"
	sized := func(sizes string) *madeUp {
		m := partOf(record.Table2, nodesKey+"="+sizes, methodKey+"=optimal")
		return m.set("99 optimal", "servers", 5).set("99 optimal", modelColumn, 1).set("100 optimal", "servers", 5)
	}
	sized("99 100").checkCases(t, claim,
		Case{Name: "100 nodes", Paper: "0", Ours: estimate(0, 0), TrueOn: 3, Verdict: Holds})
	sized("100").set("100 optimal", modelColumn, 90).lacks("100 optimal", 1).checkCases(t, claim,
		Case{Name: "100 nodes", Paper: "0", Ours: interval.Estimate{Mean: 100, Count: 2}, Verdict: Fails})
	sized("99").checkCases(t, claim)
}

func TestFigure7TakesEachNetworksLargestRatio(t *testing.T) {
	ratios := func(makespan, usefulServers float64) *madeUp {
		m := partOf(record.Figure7, serversKey+"=1 2")
		m.fixed = []*pb.Parameter{{Key: methodKey, Value: "longpath"}}
		m.set("1", "model_over_lp", makespan, 1, makespan).set("2", "model_over_lp", 1, makespan, 1)
		m.set("1", "servers", 1).set("1", "servers_to_floor", 99).set("1", "lp_servers", 1)
		return m.set("2", "servers", 99).set("2", "servers_to_floor", usefulServers).set("2", "lp_servers", 10)
	}
	ratios(2.3, 56).checkCases(t, "Figure 7",
		Case{Name: "on makespan", Paper: "2.3", Ours: estimate(2.3, 0), TrueOn: 3, Verdict: Holds},
		Case{Name: "on servers", Paper: "5.5", Ours: estimate(5.6, 0), Verdict: Fails})
	ratios(2.31, 55).checkCases(t, "Figure 7",
		Case{Name: "on makespan", Paper: "2.3", Ours: estimate(2.31, 0), Verdict: Fails},
		Case{Name: "on servers", Paper: "5.5", Ours: estimate(5.5, 0), TrueOn: 3, Verdict: Holds})
}

func TestTable3HoldsEachSizeToThePapersLargestGap(t *testing.T) {
	const ratio = "model_over_optimal"
	m := partOf(record.Table3, nodesKey+"=25 30 40 50", serversKey+"=3 4", methodKey+"=longpath")
	for size, ratios := range map[string][]float64{
		"25": around(1.01, 0.002), "30": {1.033}, "40": {1.034, nan, nan}, "50": {1.034},
	} {
		m.set(size+" 3 longpath", ratio, ratios...).set(size+" 4 longpath", ratio, 1)
	}
	m.checkCases(t, "within 3.35% of the optimum",
		Case{Name: "25 nodes", Paper: "0.0", Ours: estimate(1, 0.2), Aside: " (at worst 1.2)",
			TrueOn: 3, Verdict: Holds},
		Case{Name: "30 nodes", Paper: "0.0", Ours: estimate(3.3, 0), Aside: " (at worst 3.3)",
			TrueOn: 3, Verdict: Holds},
		Case{
			Name: "40 nodes", Paper: "3.3", Ours: interval.Estimate{Mean: 3.4, Half: nan, Count: 1},
			Aside: " (at worst 3.4)", Verdict: Unclear,
		},
		Case{Name: "50 nodes", Paper: "2.1", Ours: estimate(3.4, 0), Aside: " (at worst 3.4)", Verdict: Fails})
	growth := Case{Name: "25 to 50 nodes", Paper: "2.1", Ours: estimate(2.4, 0.2), TrueOn: 3, Verdict: Holds}
	m.checkCases(t, "grows", growth)
	growth.Ours.Mean, growth.TrueOn, growth.Verdict = 0.1, 2, Unclear
	m.set("50 3 longpath", ratio, 1.011).checkCases(t, "grows", growth)
}

func TestFigure8TakesNoRoundingErrorForAGap(t *testing.T) {
	m := partOf(record.Figure8, nodesKey+"=40 50", serversKey+"=3 4", methodKey+"=longpath optimal")
	for _, point := range []string{"40 3", "40 4", "50 3", "50 4"} {
		m.set(point+" optimal", modelColumn, 200).set(point+" longpath", modelColumn, 200+1e-12)
	}
	m.set("40 4 longpath", modelColumn, around(210, 2)...).checkCases(t, "Figure 8",
		Case{Name: "40 nodes", Paper: "3.3", Ours: estimate(5, 1), TrueOn: 3, Verdict: Holds},
		Case{Name: "50 nodes", Paper: "2.1", Ours: estimate(0, 0), Verdict: Fails})
}
