package scoreboard

import (
	"slices"
	"testing"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/record"
)

const makespan, incomplete = "mean_makespan_ms", "incomplete_packets"

func table4() *madeUp {
	m := partOf(record.Table4, profileKey+"=ns2", heuristics+" none")
	for method, ms := range map[string]float64{"random": 290, "maxdelay": 275, "maxdegree": 280, "none": 330} {
		m.set("ns2 "+method, makespan, ms).set("ns2 "+method, incomplete, 2)
	}
	return m
}

func TestALeadIsUnclearForTheSideWithMoreIncompletePackets(t *testing.T) {
	for _, c := range []struct {
		longpathMs, incompletePct float64 // the others have 2%
		trueOn                    int
		want                      Verdict
	}{
		{270, 1, 3, Holds}, {270, 2, 3, Holds}, {270, 3, 3, Unclear},
		{400, 3, 0, Fails}, {400, 2, 0, Fails}, {400, 1, 0, Unclear},
	} {
		m := table4().set("ns2 longpath", makespan, around(c.longpathMs, 2)...)
		m.set("ns2 longpath", incomplete, c.incompletePct).set("ns2 random", incomplete, 50) // which is not the next
		want := Case{Name: "ns2", Paper: "above 0", TrueOn: c.trueOn, IncompletePct: c.incompletePct, Verdict: c.want}
		want.Ours = estimate(275-c.longpathMs, 2)
		m.checkCases(t, "lead on the next", want)
		want.Ours = estimate(330-c.longpathMs, 2)
		m.checkCases(t, "lead on none", want)
	}
}

func TestTheModelHoldsWithinATenthOnEitherSide(t *testing.T) {
	for ratio, want := range map[float64]Case{
		0.89: {Verdict: Fails}, 0.91: {Verdict: Holds, TrueOn: 3},
		1.09: {Verdict: Holds, TrueOn: 3}, 1.11: {Verdict: Fails},
	} {
		want.Name, want.Paper, want.Ours, want.IncompletePct = "ns2", "1", estimate(ratio, 0), 4
		m := table4().set("ns2 longpath", "measured_over_model", ratio).set("ns2 longpath", incomplete, 4)
		m.checkCases(t, "the model is within 10%", want)
	}
}

func TestASweepWithAFurtherKeyIsNotJudged(t *testing.T) {
	m := partOf(record.Table4, profileKey+"=ns2", methodKey+"=longpath", "topology.loss=1% 2%")
	m.set("ns2 longpath 1%", "measured_over_model", 1).set("ns2 longpath 2%", "measured_over_model", 1)
	m.checkCases(t, "the model is within 10%")
}

func figure9(longpathMs ...float64) *madeUp {
	m := partOf(record.Figure9, profileKey+"=ns2", heuristics).sends("ns2 longpath", longpathMs...)
	m.sends("ns2 random", 20, 90, 90, inf, inf) // the best of the three are 20, 30, 40, never and never
	return m.sends("ns2 maxdelay", 90, 30, 90, inf, inf).sends("ns2 maxdegree", 90, 90, 40, inf, inf)
}

func TestAPacketIsWonOnlyAgainstAllRivals(t *testing.T) {
	const claim = "best for most packets"
	won := func(pct float64, withTies string, trueOn int, verdict Verdict) Case {
		return Case{
			Name: "ns2", Paper: "above 50", Ours: estimate(pct, 0), Aside: withTies, TrueOn: trueOn, Verdict: verdict,
		}
	}
	figure9(19.5, 29, 41, 6000, inf).checkCases(t, claim, won(60, " (60)", 3, Holds))
	figure9(21, 30, 39, inf, inf).checkCases(t, claim, won(20, " (40)", 0, Fails))
	figure9(19, 31, 40, 99).checkCases(t, claim, won(50, " (75)", 0, Fails))

	onTwo := won(100, " (100)", 2, Holds)
	onTwo.Ours.Count, onTwo.IncompletePct = 2, 7
	figure9(1).set("ns2 longpath", incomplete, 7).lacks("ns2 maxdelay", 1).checkCases(t, claim, onTwo)
	m := partOf(record.Figure9, profileKey+"=ns2", methodKey+"=random longpath")
	m.sends("ns2 random", 9).sends("ns2 longpath", 1).checkCases(t, claim)
}

func TestOneLatePacketRefutesTheLimit(t *testing.T) {
	const claim = "at most 5 s"
	figure9(1, 5000).checkCases(t, claim,
		Case{Name: "ns2", Paper: "0", Ours: estimate(0, 0), TrueOn: 3, Verdict: Holds})
	figure9(1, 5000.5, inf, 2, 3).set("ns2 longpath", incomplete, 20).checkCases(t, claim,
		Case{Name: "ns2", Paper: "0", Ours: estimate(40, 0), IncompletePct: 20, Verdict: Fails})

	m := figure9(inf, 1, 1, 1)
	m.run("ns2 longpath", 0).Packets = figure9(1).run("ns2 longpath", 0).Packets
	ours := interval.Estimate{Mean: 12.5, Half: 12.7062047 * 12.5, Count: 2} // which lies on both sides
	m.lacks("ns2 longpath", 2).checkCases(t, claim,
		Case{Name: "ns2", Paper: "0", Ours: ours, TrueOn: 1, Verdict: Fails})
}

func TestOnePacketIn200TipsBothClaims(t *testing.T) {
	m := partOf(record.Figure9, profileKey+"=ns2", heuristics)
	for _, rival := range rivals() {
		m.sends("ns2 "+rival, slices.Repeat([]float64{20}, 200)...)
	}
	m.sends("ns2 longpath", slices.Concat(slices.Repeat([]float64{10, 30}, 99), []float64{10, 10})...)
	m.checkCases(t, "best for most packets",
		Case{Name: "ns2", Paper: "above 50", Ours: estimate(50.5, 0), Aside: " (50)", TrueOn: 3, Verdict: Holds})
	m.sends("ns2 longpath", append(slices.Repeat([]float64{10}, 199), 5001)...)
	m.checkCases(t, "at most 5 s", Case{Name: "ns2", Paper: "0", Ours: estimate(0.5, 0), Verdict: Fails})
}
