package results

import (
	"strings"
	"testing"

	"pgmsim/internal/record/pb"
)

func TestTheBaselineIsTheConfigsOrElseTheLikeliest(t *testing.T) {
	const nodes, seeds, servers = "topology.nodes=50 100", "seed=1 2", serversKey + "=3 4"
	for name, c := range map[string]struct {
		*madeUp
		want baseline
	}{
		"the config's":       {sweepOf(1, twoMethods, servers).against(serversKey, "4"), baseline{1, "4"}},
		"one that is fixed":  {sweepOf(1, serversKey+"=4", twoMethods).against(serversKey, "4"), baseline{1, "random"}},
		"the method":         {sweepOf(1, servers, twoMethods), baseline{1, "random"}},
		"not of the network": {sweepOf(1, nodes, seeds, methodKey+"=none", servers, twoProfiles), baseline{3, "3"}},
		"the first":          {sweepOf(1, nodes, seeds), baseline{0, "50"}},
		"nothing varies":     {sweepOf(1, methodKey+"=none"), baseline{key: noKey}},
	} {
		check(t, name, baselineOf(c.Plan), c.want)
	}
}

func TestTheMainColumnIsWhatTheConfigAsksAbout(t *testing.T) {
	simulated := func() *madeUp { return sweepOf(1, twoMethods).simulated() }
	mixed := simulated().with(profileKey, "zeromq")
	mixed.records[0][0].Run.Parameters = nil
	for m, want := range map[*madeUp]string{
		simulated(): makespan,
		simulated().plots(methodKey, model, "total_naks", makespan): "total_naks",
		simulated().plots(methodKey, "floor_ms", model):             "floor_ms",
		simulated().with(profileKey, "openpgm"):                     "app_p999_ms",
		mixed:                                                       makespan,
		sweepOf(1):                                                  model,
		sweepOf(1, twoMethods).plots(methodKey, "servers", makespan): "servers",
	} {
		check(t, "the main column", m.summary(t).leadColumn(), want)
	}
}

func TestTheExtentSaysWhatWasRun(t *testing.T) {
	for want, m := range map[string]*madeUp{
		"one run":                                        sweepOf(1),
		"one run at each of 2 sweep points":              sweepOf(1, twoMethods),
		"means over 2 repetitions":                       sweepOf(2),
		"means over the 3 finished runs, with 1 missing": sweepOf(2, twoMethods).lacks(1, 0),
	} {
		check(t, "the extent", m.summary(t).extent(), want)
	}
}

func TestTheAnswerNamesTheBestAndItsLead(t *testing.T) {
	three := func(repeat int, meansMs ...float64) *madeUp {
		return sweepOf(repeat, threeMethods).simulated().each(makespan, meansMs...)
	}
	tails := func(ms ...float64) *madeUp {
		return three(1, 1).plots(methodKey, "app_max_ms").each("app_max_ms", ms...)
	}
	for want, m := range map[string]*madeUp{
		"longpath, ahead of maxdelay by 20.0 ± 2.5": three(3, 300, 200, 0).set(2, makespan, around(220, 1)...),
		"longpath, ahead of maxdelay by 20.0 ± 24.8 (within noise)": three(3, 300, 200, 0).
			set(2, makespan, around(220, 10)...),
		"maxdelay, ahead of random by 50.0 (one run, so the noise is unknown)": three(1, 150, 200, 100),

		"random, tied with 1 other":            three(1, 100, 200, 100),
		"random, tied with 2 others":           three(1, 100),
		"longpath, as no other has the figure": three(1, nan, 200, nan),
		"open, as runs are missing":            three(2, 300, 200, 100).lacks(0, 1),
		"no point has a finite figure":         tails(inf),
		"longpath":                             tails(inf, 5, inf),

		"random, but with 3% incomplete; maxdelay has 0.5%": three(1, 100, 200, 300).
			loses(0, 30, 40).loses(1, 10, 10).loses(2, 5, 20),
		"random, but with 1% lost; longpath has 0.25%": tails(1, 2, 3).
			loses(0, 30, 40).loses(1, 10, 10).loses(2, 5, 20),
		"random, ahead of longpath by 100.0 ± 0.0": three(2, 100, 200, 300).
			loses(0, 5, 5).loses(1, 5, 5).loses(2, 9, 9),
	} {
		check(t, "the items", m.summary(t).answer().items, []string{want})
	}
}

func TestTheAnswerHasAnItemForEachOfAFewGroups(t *testing.T) {
	m := sweepOf(2, twoMethods, numbered(serversKey, 4)).simulated().plots(serversKey, "throughput_kbps")
	m.each("throughput_kbps", 10, 20, 30, 40, 15, 18, 30, 41).loses(4, 9, 9)
	check(t, "the answer", m.summary(t).answer(), answer{
		heading: "Throughput (kbit/s), the highest by placement method:",
		items: []string{
			"1 server: longpath, ahead of random by 5 ± 0", "2 servers: random, ahead of longpath by 2 ± 0",
			"3 servers: random, tied with 1 other", "4 servers: longpath, ahead of random by 1 ± 0",
		},
	})
}

func TestTheAnswerCountsTheWinsInManyGroups(t *testing.T) {
	m := sweepOf(1, numbered(serversKey, 7), methodKey+"=a b c d").simulated().each(makespan,
		1, 2, 2, 2,
		2, 1, 1, 2,
		2, 2, 1, 2,
		2, 1, 1, 1,
		nan, nan, nan, nan,
		1, 2, 2, 2, // a loses more
		1, 2, 2, 2, // d is missing
	).loses(20, 1, 1).lacks(27, 0)
	check(t, "the items", m.summary(t).answer().items, []string{
		"c, alone or tied, in 3 of the 7 groups", "b, alone or tied, in 2 of the 7 groups",
		"a, alone or tied, in 1 of the 7 groups", "1 other, each in as many or fewer",
		"open in 2, where runs are missing or the best also loses more",
	})
	m = sweepOf(1, numbered(serversKey, 5), threeMethods).each(model, 1)
	check(t, "a tie of three", m.summary(t).answer().items, []string{
		"random, alone or tied, in 5 of the 5 groups", "longpath, alone or tied, in 5 of the 5 groups",
		"maxdelay, alone or tied, in 5 of the 5 groups",
	})
}

func TestTheAnswerOfOnePointIsItsFigure(t *testing.T) {
	one := func() *madeUp { return sweepOf(3).simulated().set(0, makespan, around(250, 2)...) }
	for want, m := range map[string]*madeUp{
		"Mean makespan (ms): 250.0 ± 5.0":                       one(),
		"Mean makespan (ms): 250.0 ± 5.0, with 0.2% incomplete": one().loses(0, 2, 40),
		"Mean makespan (ms): 250.0 ± 5.0, with 1% lost":         one().loses(0, 0, 40),
		"Mean makespan (ms): 250.0 ± 5.0, with 2% unsent":       one().loses(0, 0, 80).each("unsent_packets", 1),

		"Servers placed: 7 ± 0": one().loses(0, 2, 40).each("servers", 7).plots("", "servers"),
		"":                      sweepOf(1).simulated(),
	} {
		check(t, "the answer", m.summary(t).answer(), answer{heading: want})
	}
}

func TestTheAnswerSaysHowTheModelsDid(t *testing.T) {
	measured := func() *madeUp {
		return sweepOf(2, threeMethods).simulated().each(makespan, 200, 400, 100).each("worst_receiver_mean_ms", 1)
	}
	const predicted = "predicted_mean_makespan_ms"
	for want, m := range map[string]*madeUp{
		"The slowest receiver takes 1.10 to 2.35 times what the paper's model says.": measured().
			each("measured_over_model", 2.35, nan, 1.1),
		// The third point's prediction is of only one of its networks.
		"Our prediction of the makespan, where there is one, is off by up to 7.5%.": measured().
			each(predicted, 210, 370, nan).set(2, predicted, 900, nan),
		"Our prediction of the makespan, where there is one, is off by up to 0%.": measured().set(0, predicted, 200),
		"The model makespan is 1.00 to 1.04 times the optimum. " +
			"Over the LP bound, that is 1.75.": sweepOf(1, twoMethods).
			each("model_over_optimal", 1.04, 1).each("model_over_lp", 1.751, 1.749),
	} {
		check(t, "the sentences", m.summary(t).answer().models, want)
	}
}

func TestALongNameIsCutOnlyIfItStaysDistinct(t *testing.T) {
	a, b := strings.Repeat("a", 30), strings.Repeat("b", 30)
	s := sweepOf(1, "traffic.file="+a+"1 "+a+"2 "+b+"1 [x,y] []").summary(t)
	check(t, "the names", rowsOf(s.viewOf(nil, s.points, 9)), []string{a + "1", a + "2", b[1:] + "…", "x,y", "none"})
}

func TestADifferenceIsMarkedWhereLossesCouldExplainIt(t *testing.T) {
	m := sweepOf(3, numbered(serversKey, 8)).simulated().each("incomplete_packets", 5).each("app_lost", 10)
	m.against(serversKey, "2").each(makespan, 0, 200, 190, 230, 240, 160, nan, 200).each(model, 70, 80)
	m.set(0, makespan, around(180, 1)...).each("app_p999_ms", 500, 500, 400, 600, 600, 400, inf, 500)
	m.loses(2, 6, 10).loses(3, 6, 11).loses(4, 4, 9).loses(5, 4, 11).lacks(7, 0)
	s := m.summary(t)
	v := s.viewOf(s.differenceColumns(), s.points, 9)
	check(t, "servers, runs, makespan, p99.9, model and losses", rowsOf(v), []string{
		"1 | 3 | -20.0 ± 2.5 | 0.00 ± 0.00 | -10.0 ± 0.0 | 0 ± 0",
		"2 | 3 |  |  |  | ",
		"3 | 3 | ? † | -100.0 ± 0.0 | -10.0 ± 0.0 | 0 ± 0",
		"4 | 3 | +30.0 ± 0.0 † | +100.0 ± 0.0 † | 0.00 ± 0.00 | +1 ± 0",
		"5 | 3 | ? † | ? † | -10.0 ± 0.0 | -1 ± 0",
		"6 | 3 | -40.0 ± 0.0 † | ? † | 0.00 ± 0.00 | +1 ± 0",
		"7 | 3 | - | +inf | -10.0 ± 0.0 | 0 ± 0",
		"8 | 2 | 0.00 ± 0.00 [2 runs] | 0.00 ± 0.00 [2 runs] | 0.00 ± 0.00 [2 runs] | 0 ± 0 [2 runs]",
	})
	check(t, "the legend", v.legend, []string{
		"against 2: the difference, run by run. †: between unequal losses.", "±: the 95% interval.",
		"?: not comparable, as the one that lost more looks faster for it.",
		"[ ]: the runs that have the figure, if fewer than 3.",
	})
	s = sweepOf(1, twoMethods).each("app_p999_ms", inf).summary(t)
	check(t, "two infinities", s.differenceCell(s.points[1], "app_p999_ms").Text, "both inf")
}

func TestTheMainTableHasWhatWasAskedBesideWhatItLeavesOut(t *testing.T) {
	two := func() *madeUp {
		m := sweepOf(1, twoMethods).simulated().each(model, 1).each("worst_receiver_mean_ms", 2)
		return m.each(makespan, 3).each("app_mean_ms", 4).each("app_p99_ms", 5).each("app_p999_ms", 6)
	}
	const usual, against = "model, measured, measured, against random", ", against random"
	for m, want := range map[*madeUp]string{
		two():                usual,
		two().loses(0, 1, 1): usual + ", incomplete",
		two().loses(0, 0, 1): usual + ", incomplete, lost",
		two().loses(0, 1, 1).with(profileKey, "zeromq"):        "mean, p99, p99.9" + against + ", lost",
		two().loses(0, 1, 1).plots(methodKey, "total_naks"):    "NAKs in all" + against + ", lost",
		two().plots(methodKey, makespan, "incomplete_packets"): usual,
		two().plots(methodKey, model, makespan, "servers"):     usual + ", servers placed",
		two().plots("servers", "worst_receiver_mean_ms"):       "measured" + against + ", measured, servers placed",
		two().loses(0, 1, 1).plots(methodKey, makespan, "app_p99_ms"): "measured" + against +
			", application's p99 delay (ms), incomplete, lost",
		sweepOf(1).each(model, 2).each("floor_ms", 1): "floor, as placed",
	} {
		var heads []string
		for _, c := range m.summary(t).mainColumns(mostMainColumns) {
			heads = append(heads, c.head)
		}
		check(t, "the heads", strings.Join(heads, ", "), want)
	}
}

func TestASearchShowsItsGainOverEachRival(t *testing.T) {
	m := sweepOf(3, methodKey+"=longpath search", numbered(serversKey, 2))
	m.set(2, "gain_over_longpath_pct", around(12, 1)...).set(2, "gain_over_maxdelay_pct", -3, nan, -3)
	m.set(3, "gain_over_longpath_pct", 4.5).set(3, "noise_over_longpath_pct", 1.5).lacks(3, 0).lacks(3, 1)
	s := m.summary(t)
	check(t, "the gains", rowsOf(s.viewOf(s.gainColumns(), s.searched(), 9)), []string{
		"search | 3 | +12.0 ± 2.5 | -3 ± 0 [2 runs] | - | -", "search | 1 | +4.5 ± 1.5 [1 run] | - | - | -",
	})
}

func TestOnlySoManyPointsAreKeptAndTheRestIsOwnedUpTo(t *testing.T) {
	m := sweepOf(1, numbered(serversKey, 2001)).keepsOnly(2).each(model, 5)
	m.Plot = &pb.Plot{X: serversKey, Y: []string{model}}
	s := m.summary(t)
	check(t, "the heading", s.answer().heading,
		"Only of the first 2000 sweep points. Model makespan (ms), the lowest by servers:")
	const rest = " sweep points. summary.csv and differences.csv have all."
	check(t, "the brief table", s.terminalViews(80, false)[0].omission(), "Not shown: 1,971"+rest)
	check(t, "the detailed table", s.terminalViews(80, true)[0].omission(), "Not shown: 1,801"+rest)
	check(t, "the figure", s.mainFigure().Notes,
		[]string{"One run for each mark. Not all sweep points fit; summary.csv has them."})
}
