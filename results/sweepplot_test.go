package results

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/chart"
	"pgmsim/internal/record/pb"
)

const (
	oneRun       = "One run for each mark."
	percentages  = " A percentage is of the packets that are incomplete, or of the deliveries that were lost or unsent."
	unequal      = " The losses are unequal, and giving up on slow packets makes the rest look faster."
	notAllFit    = " Not all sweep points fit; summary.csv has them."
	makespanAxis = "Mean makespan (ms)"
)

// fromPanels takes one thing from each panel of a figure.
func fromPanels[T any](f *chart.Figure, take func(*chart.Panel) T) []T {
	var all []T
	for _, p := range f.Panels {
		all = append(all, take(p))
	}
	return all
}

func titleOf(p *chart.Panel) string { return p.Title }

func yLabelOf(p *chart.Panel) string { return p.Y.Label }

func stylesOf(p *chart.Panel) map[string]int {
	styles := map[string]int{}
	for _, series := range p.Series {
		styles[series.Name] = series.Style
	}
	return styles
}

func notesOf(p *chart.Panel) []string {
	var notes []string
	for _, series := range p.Series {
		for _, at := range series.Points {
			notes = append(notes, at.Note)
		}
	}
	return notes
}

func TestNumbersGiveLinesInTheColoursOfTheirMethods(t *testing.T) {
	m := sweepOf(3, twoMethods, serversKey+"=8 2").simulated().plots(serversKey, makespan)
	m.set(0, makespan, around(300, 1)...).set(1, makespan, around(400, 2)...)
	m.set(2, makespan, around(100, 3)...).set(3, makespan, nan, 200, nan)
	check(t, "the figure", m.summary(t).mainFigure(), &chart.Figure{
		Columns: 3, PanelHeight: singlePanelHeight, Notes: []string{"Means of 1 to 3 runs, with 95% intervals."},
		Panels: []*chart.Panel{{
			X: chart.Axis{Label: "Servers", Whole: true},
			Y: chart.Axis{Label: makespanAxis, Shared: makespanAxis, Infinity: "inf"},
			Series: []chart.Series{
				{Name: "random", Style: chart.Purple, Mark: chart.LineAndDots, Points: []chart.Point{
					{X: 2, Y: 400, Spread: 2 * halfOf3, Colour: chart.Purple},
					{X: 8, Y: 300, Spread: halfOf3, Colour: chart.Purple},
				}},
				{Name: "longpath", Style: chart.Blue, Mark: chart.LineAndDots, Points: []chart.Point{
					{X: 2, Y: 200, Note: "1 run", Colour: chart.Blue},
					{X: 8, Y: 100, Spread: 3 * halfOf3, Colour: chart.Blue},
				}},
			},
		}},
	})
}

func TestModelPredictionAndMeasurementStandSideBySide(t *testing.T) {
	const predicted = "predicted_mean_makespan_ms"
	m := sweepOf(1, twoMethods).simulated().plots(methodKey, model, predicted, makespan).loses(1, 20, 30)
	m.each(model, 105, 94).each(predicted, 280, 260).each(makespan, 289, 265)
	const width = 0.8 / 3
	bars := func(name string, style int, shift, random, longpath float64, note string) chart.Series {
		return chart.Series{
			Name: name, Style: style, Mark: chart.Bars, BarWidth: width, ColoursPoints: true,
			Points: []chart.Point{{X: shift, Y: random, Colour: chart.Purple}, {X: 1 + shift, Y: longpath, Note: note}},
		}
	}
	got := m.summary(t).mainFigure()
	check(t, "the panels", got.Panels, []*chart.Panel{{
		X: chart.Axis{Label: "Placement method", Names: []string{"random", "longpath"}},
		Y: chart.Axis{Label: "Makespan (ms)", Shared: "Makespan (ms)", Infinity: "inf", FromZero: true},
		Series: []chart.Series{
			bars("the paper's model", 0, -width, 105, 94, ""), bars("our prediction", 1, 0, 280, 260, ""),
			bars("measured mean", chart.SolidBar, width, 289, 265, "2%\nincomplete"),
		},
	}})
	check(t, "the notes", got.Notes, []string{oneRun +
		" The paper models the slowest receiver's mean delay; we measure each packet's last arrival." +
		percentages + unequal})
}

func TestOnlyBarsAlongMethodsEndInASolidOne(t *testing.T) {
	for _, c := range []struct {
		x      string
		series int
		want   int
	}{{methodKey, 1, 0}, {methodKey, 2, chart.SolidBar}, {methodKey, 6, 5}, {profileKey, 2, 1}} {
		s := sweepOf(1, c.x+"=a b", numbered("seed", c.series)).plots(c.x, model).summary(t)
		check(t, "the last style", s.mainFigure().Panels[0].Series[c.series-1].Style, c.want)
	}
}

func TestLossesStandAtTheMarksOrGetAPanel(t *testing.T) {
	lossy := func(axes ...string) *madeUp {
		return sweepOf(1, axes...).simulated().each("app_lost", 40).each("incomplete_packets", 5)
	}
	const lostAxis, two = "Deliveries lost or unsent (%)", serversKey + "=1 2"
	const incompleteAxis = "Incomplete packets"
	for name, c := range map[string]struct {
		*madeUp
		y    []string
		axes []string
		note string
	}{
		"eight marks": {
			lossy(numbered(serversKey, 8)), []string{makespan}, []string{makespanAxis}, "0.5%\nincomplete",
		},
		"nine marks":     {lossy(numbered(serversKey, 9)), []string{makespan}, []string{makespanAxis, lostAxis}, ""},
		"of messages":    {lossy(two), []string{"mean_delay_ms"}, []string{"Mean delay (ms)"}, "1%\nlost"},
		"two series":     {lossy(two, twoMethods), []string{makespan}, []string{makespanAxis, lostAxis}, ""},
		"two columns":    {lossy(two), []string{makespan, "app_p99_ms"}, []string{"Time (ms)", lostAxis}, ""},
		"only the model": {lossy(two, twoMethods), []string{model}, []string{"Model makespan (ms)"}, ""},
		"plotted anyway": {
			lossy(two), []string{makespan, "incomplete_packets"}, []string{makespanAxis, incompleteAxis}, "",
		},
		"unsent too": {
			lossy(two, twoMethods).set(0, "unsent_packets", 1), []string{"incomplete_packets"},
			[]string{incompleteAxis, lostAxis}, "",
		},
		"only messages": {
			lossy(two).loses(0, 0, 1), []string{"incomplete_packets"}, []string{incompleteAxis}, "0.025%\nlost",
		},
		"none at one point": {
			lossy(two, twoMethods).loses(0, 0, 0), []string{"incomplete_packets"}, []string{incompleteAxis}, "",
		},
	} {
		f := c.plots(serversKey, c.y...).summary(t).mainFigure()
		check(t, name, fromPanels(f, yLabelOf), c.axes)
		check(t, name, notesOf(f.Panels[0])[0], c.note)
	}
}

func TestTheXAxisSuitsItsValues(t *testing.T) {
	const eleven = "=1 2 3 4 5 6 7 8 9 10 100"
	for axis, want := range map[string]chart.Axis{
		"topology.delay=2ms 0.2s":      {Label: "Link delay (ms)", Log: true, Whole: true},
		"topology.delay=2ms 199.5ms":   {Label: "Link delay (ms)"},
		"topology.delay=1..2ms 3ms":    {Label: "Link delay", Names: []string{"1..2ms", "3ms"}},
		"topology.delay=1..2ms 2..2ms": {Label: "Link delay", Names: []string{"1..2ms", "2..2ms"}},
		"protocol.window=64 2s":        {Label: "Sender's window", Names: []string{"64", "2s"}},
		"new.key=0 500":                {Label: "new.key", Whole: true},
		serversKey + "=5":              {Label: "Servers", Names: []string{"5"}},
		serversKey + eleven:            {Label: "Servers", Whole: true, Log: true},
		serversKey + eleven + " 1000":  {Label: "Servers", Whole: true},
	} {
		key, _, _ := strings.Cut(axis, "=")
		check(t, axis, sweepOf(1, axis).keepsOnly(0).plots(key, model).summary(t).mainFigure().Panels[0].X, want)
	}
}

func TestALineOverMoreThanTwelveValuesHasNoWhiskersAndNoNotes(t *testing.T) {
	for values, want := range map[int]chart.Point{
		12: {X: 1, Y: 11, Spread: 12.7062047, Note: "2 runs"}, 13: {X: 1, Y: 11},
	} {
		m := sweepOf(3, numbered(serversKey, values)).set(0, model, 10, nan, 12)
		check(t, "the first mark", m.summary(t).mainFigure().Panels[0].Series[0].Points[0], want)
	}
}

func TestAFigureSaysWhenItLeavesOutPanelsOrSeries(t *testing.T) {
	for _, c := range []struct {
		seeds, panels, series int
		key, note             string
	}{{24, 24, 1, "seed", ""}, {25, 24, 1, "seed", notAllFit}, {16, 1, 16, "", ""}, {17, 1, 16, "", notAllFit}} {
		m := sweepOf(1, twoProfiles, numbered("seed", c.seeds)).keepsOnly(0).plots(profileKey, model)
		m.Plot.Panels = c.key
		f := m.summary(t).mainFigure()
		check(t, "panels and series", []int{len(f.Panels), len(f.Panels[0].Series)}, []int{c.panels, c.series})
		check(t, "the notes", f.Notes, []string{oneRun + c.note})
	}
}

func TestAMethodKeepsItsColour(t *testing.T) {
	styles := func(axes ...string) map[string]int {
		m := sweepOf(1, append(axes, serversKey+"=1 2")...).keepsOnly(0)
		return stylesOf(m.summary(t).mainFigure().Panels[0])
	}
	check(t, "the usual", styles(methodKey+"=none search maxdegree optimal random maxdelay predicted LongPath"),
		map[string]int{
			"LongPath": chart.Blue, "predicted": chart.Vermilion, "maxdelay": chart.Green, "random": chart.Purple,
			"optimal": chart.Black, "maxdegree": chart.Orange, "search": chart.SkyBlue, "none": chart.Grey,
		})
	check(t, "a user's own", styles(methodKey+"=mine yours maxdelay"),
		map[string]int{"mine": chart.Vermilion, "yours": chart.Purple, "maxdelay": chart.Green})
	check(t, "in two series", styles(twoMethods, twoProfiles), map[string]int{
		"random, local": chart.Purple, "random, ns2": chart.Purple + chart.Colours,
		"longpath, local": chart.Blue, "longpath, ns2": chart.Blue + chart.Colours,
	})
}

func TestColumnsOfOneQuantityShareAnAxis(t *testing.T) {
	s := sweepOf(1).with(methodKey, "maxdelay").summary(t)
	for columns, want := range map[string]string{
		"model_makespan_ms floor_ms":       "Model makespan (ms): maxdelay, floor",
		"model_over_lp model_over_optimal": "Ratio of makespans: maxdelay over the LP bound, maxdelay over the optimum",
		"servers fewest_servers":           "Servers used: placed, optimum",
		"p99_makespan_ms floor_ms":         "Time (ms): p99 makespan, floor",
	} {
		axis, series := s.groupWords(strings.Fields(columns))
		check(t, columns, axis+": "+strings.Join(series, ", "), want)
	}
	s = sweepOf(1, twoMethods).with(methodKey, "random").summary(t)
	check(t, "of several methods", s.headOf("model_over_lp"), "makespan of the method over the LP bound")
}

func TestThePlotKeysShapeTheFigure(t *testing.T) {
	m := sweepOf(1, twoProfiles, twoMethods, serversKey+"=1 2").simulated()
	m.Plot = &pb.Plot{
		X: serversKey, Y: []string{makespan, "total_naks"}, Panels: profileKey, Title: "T", XLabel: "X", YLabel: "Y",
		XScale: "log", YScale: "log", YAxis: "free", YLines: []float64{5000}, WidthMm: 25.4, HeightMm: 50.8,
		HidesFootnote: true, Names: []*pb.Parameter{{Key: "longpath", Value: "HL"}, {Key: "ns2", Value: "ns-2"}},
	}
	f := m.summary(t).mainFigure()
	check(t, "the titles", fromPanels(f, titleOf), []string{
		"Protocol profile: local", "Protocol profile: local", "ns-2", "ns-2",
	})
	for i, p := range f.Panels {
		check(t, "the series", stylesOf(p), map[string]int{"random": chart.Purple, "HL": chart.Blue})
		want := chart.Panel{X: chart.Axis{Label: "X", Log: true, Whole: true}}
		want.Y = chart.Axis{Label: "NAKs in all", Infinity: "inf"}
		if i%2 == 0 {
			want.Y.Label, want.Y.Log, want.Lines = "Y", true, []chart.Reference{{Y: 5000, Label: "5 s"}}
		}
		check(t, "the axes", chart.Panel{X: p.X, Y: p.Y, Lines: p.Lines}, want)
	}
	f.Panels = nil
	check(t, "the page", f, &chart.Figure{Title: "T", Columns: 2, PanelHeight: gridPanelHeight, Width: 72, Height: 144})
}

func TestATradeOffPutsEachPointAtItsTwoMeans(t *testing.T) {
	m := sweepOf(1, "seed=1 2", serversKey+"=4 2", profileKey+"=local").simulated().plots("total_naks", "app_p99_ms")
	m.each("total_naks", 70, 50, 70, 60).each("app_p99_ms", 100, inf, 100, 300).Plot.Panels = profileKey
	f := m.summary(t).mainFigure()
	const y = "Application's p99 delay (ms)"
	check(t, "the panels", f.Panels, []*chart.Panel{{
		Title: "Protocol profile: local",
		X:     chart.Axis{Label: "NAKs in all", Shared: "NAKs in all", Infinity: "inf"},
		Y:     chart.Axis{Label: y, Shared: y, Infinity: "inf"},
		Series: []chart.Series{
			{Name: "seed 1", Mark: chart.LineAndDots, Points: []chart.Point{
				{X: 70, Y: 100, Note: "4"}, {X: 50, Y: inf, Note: "2"},
			}},
			{Name: "seed 2", Style: 1, Mark: chart.LineAndDots, Points: []chart.Point{
				{X: 70, Y: 100}, {X: 60, Y: 300, Note: "2"},
			}},
		},
	}})
	check(t, "the notes", f.Notes,
		[]string{oneRun + " Written at each mark: servers. At inf, the figure falls on data that never came."})
}

func TestTheDifferencesArePlottedAroundZero(t *testing.T) {
	m := sweepOf(3, twoProfiles, threeMethods).simulated().against(methodKey, "longpath").plots(methodKey, makespan)
	m.each(makespan, 0, 200, 0, 900, 1000, 1100).loses(3, 10, 10)
	m.set(0, makespan, around(230, 1)...).set(2, makespan, around(195, 2)...)
	m.Plot.WidthMm, m.Plot.HeightMm, m.Plot.Names = 25.4, 50, []*pb.Parameter{{Key: "longpath", Value: "HL"}}
	panel := func(profile string, points ...chart.Point) *chart.Panel {
		return &chart.Panel{
			Title: "Protocol profile: " + profile, Lines: []chart.Reference{{Y: 0}},
			X:      chart.Axis{Label: "Placement method", Names: []string{"random", "maxdelay"}},
			Y:      chart.Axis{Label: "Δ mean makespan (ms) from HL", Signed: true, Infinity: "inf"},
			Series: []chart.Series{{Mark: chart.Dots, BarWidth: 0.8, ColoursPoints: true, Points: points}},
		}
	}
	check(t, "the figure", m.summary(t).differenceFigure(), &chart.Figure{
		Columns: 2, PanelHeight: gridPanelHeight, Width: 72,
		Panels: []*chart.Panel{
			panel("local", chart.Point{Y: 30, Spread: halfOf3, Colour: chart.Purple},
				chart.Point{X: 1, Y: -5, Spread: 2 * halfOf3, Colour: chart.Green}),
			panel("ns2", chart.Point{Y: nan, Note: "not\ncomparable", Colour: chart.Purple},
				chart.Point{X: 1, Y: 100, Colour: chart.Green}),
		},
		Notes: []string{"Paired differences from HL. Means of 3 runs, with 95% intervals." + unequal +
			" There is no mark where that could explain the difference."},
	})
}

func TestThePanelsOfTheDifferences(t *testing.T) {
	split := func(x, panels string, axes ...string) *madeUp {
		m := sweepOf(1, axes...).plots(x, model)
		m.Plot.Panels = panels
		return m
	}
	const local, ns2 = "Protocol profile: local", "Protocol profile: ns2"
	for m, want := range map[*madeUp][]string{
		sweepOf(1, "a=x", "b=x y z", twoProfiles, "c=x y", twoMethods):          {local, ns2},
		sweepOf(1, twoProfiles, twoMethods, serversKey+"=1 2"):                  {""},
		split(profileKey, "", twoProfiles, twoMethods):                          {""},
		split(serversKey, methodKey, threeMethods, serversKey+"=1 2"):           {""},
		split(serversKey, profileKey, twoProfiles, twoMethods, serversKey+"=1"): {local, ns2},
	} {
		check(t, "the titles", fromPanels(m.keepsOnly(0).summary(t).differenceFigure(), titleOf), want)
	}
}

func TestEachFigureIsWrittenInItsFormats(t *testing.T) {
	pdf := sweepOf(1, twoMethods).plots(methodKey, model)
	pdf.Plot.Formats = []string{"pdf"}
	for m, want := range map[*madeUp][]string{
		sweepOf(1, twoMethods):            nil,
		sweepOf(1, twoMethods).reported(): {"differences.svg"},
		sweepOf(1).plots("seq"):           {"plot.png", "plot.svg"},
		pdf:                               {"differences.pdf", "plot.pdf"},
	} {
		check(t, "the files", slices.Sorted(maps.Keys(m.summary(t).figures())), want)
	}
}

func TestTheLastKeyThatMakesNoPanelsRunsAlongATradeOff(t *testing.T) {
	for _, c := range []struct {
		*madeUp
		panels string
	}{{sweepOf(1, twoMethods, serversKey+"=4 2"), ""}, {sweepOf(1, serversKey+"=4 2"), serversKey}} {
		c.plots("servers", model).Plot.Panels = c.panels
		check(t, "the first note", notesOf(c.summary(t).mainFigure().Panels[0])[0], "4")
	}
}

func TestAReferenceLineHasTheUnitOfItsAxis(t *testing.T) {
	m := sweepOf(1, twoMethods).plots(methodKey, "carried_bytes")
	m.Plot.YLines = []float64{7}
	check(t, "the lines", m.summary(t).mainFigure().Panels[0].Lines, []chart.Reference{{Y: 7, Label: "7 bytes"}})
}
