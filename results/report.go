package results

import (
	"cmp"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/chart"
	"pgmsim/internal/page"
	"pgmsim/internal/record"
)

const (
	reportFile     = "report.html"
	mostReportRows = 200
)

func (s *Summary) writeReport(folder record.Folder) error {
	sections := []page.Section{
		{Title: "The answer", Content: s.opening()},
		s.finishSection(),
		s.pairedSection(),
		s.gainSection(),
		s.lossSection(),
		s.modelSection(),
		s.makespanSection(),
		s.byPacketSection(),
		s.appSection(),
		s.receiverSection(),
		s.recoverySection(),
		s.storySection(),
		s.treeSection(),
		{Title: "Config", Content: h.Pre(g.Text(s.plan.ConfigYaml))},
	}
	return atomicfile.Write(folder.Path(reportFile), page.New(s.Name, s.extent(), sections).Render)
}

// opening has what was asked, the answer, the main figure and the main table.
func (s *Summary) opening() g.Node {
	var causes g.Node
	if len(s.verdict.charges) > 0 {
		causes = h.A(h.Href(page.Anchor(lossTitle)), g.Text("Causes and cures"))
	}
	return g.Group{
		page.Paragraph(s.plan.Description),
		g.Map(s.plan.Warnings, page.Warning),
		s.missingWarning(),
		s.answer().html(),
		page.Figure(s.mainFigure()),
		s.meansTable(s.mainColumns(mostMainColumns)),
		page.Paragraph(s.whatServersDo()),
		h.P(g.Text(s.lossStatement()+" "), causes),
		g.Map(s.libraryWarnings(), page.Warning),
		g.Map(s.rareLossStatements(), page.Paragraph),
	}
}

func (a answer) html() g.Node {
	items := g.Map(a.items, func(item string) g.Node { return h.Li(g.Text(item)) })
	best := g.If(a.heading != "", h.Div(page.Bold(a.heading), h.Ul(items)))
	return g.If(a.heading+a.models != "", h.Div(h.Class("answer"), best, page.Paragraph(a.models)))
}

// mainFigure is the config's, or else the main column against the sweep, or else the one point's tail.
func (s *Summary) mainFigure() *chart.Figure {
	switch {
	case s.plan.Plot != nil:
		return s.configuredFigure()
	case s.baseline.key != noKey:
		return s.sweepFigure(s.plottedKey(), noKey, []string{s.leadColumn()})
	case s.finishesAreMainFigure():
		return s.finishFigure()
	case s.isOfAnApplication():
		return s.appTail()
	case s.simulated():
		return s.makespanTail()
	}
	return nil
}

func (s *Summary) meansTable(columns []tableColumn) g.Node {
	return s.viewOf(columns, s.points, mostReportRows).html()
}

func (s *Summary) missingWarning() g.Node {
	if len(s.Missing) == 0 {
		return nil
	}
	shown := s.Missing[:min(len(s.Missing), mostReportRows)]
	items := g.Map(shown, func(run MissingRun) g.Node { return h.Li(g.Text(run.String())) })
	if len(s.Missing) > mostReportRows {
		items = append(items, h.Li(g.Textf("and %d more, which run --dry-run lists", len(s.Missing)-mostReportRows)))
	}
	heading := g.Textf("Missing runs: %d. The figures leave them out.", len(s.Missing))
	return h.Details(h.Class("warning"), h.Summary(heading), h.Ul(items...))
}

func (s *Summary) pairedSection() page.Section {
	if !s.hasPairs() {
		return page.Section{}
	}
	remark := "Each point less that with " + s.plan.SweptKeys[s.baseline.key] + "=" + s.baseline.value +
		". The runs of a repetition share their network and random streams, so these intervals are far narrower " +
		"than those of the means. The key baseline chooses another point to compare with."
	var figure g.Node
	if slices.ContainsFunc(s.points, s.hasLeadDifference) {
		figure = page.Figure(s.differenceFigure())
	}
	return page.NewSection("Paired differences", remark, figure, s.meansTable(s.differenceColumns()))
}

func (s *Summary) gainSection() page.Section {
	if len(s.searched()) == 0 {
		return page.Section{}
	}
	return page.NewSection("Gain of the search", "", s.viewOf(s.gainColumns(), s.searched(), mostReportRows).html())
}

const lossTitle = "Losses and their causes"

func (s *Summary) lossSection() page.Section {
	if len(s.verdict.charges) == 0 {
		return page.Section{}
	}
	boxes := g.Map(s.rulings(thisFolder), func(r ruling) g.Node {
		return h.Div(h.Class("warning"),
			h.P(page.Bold(r.what), g.Text(" "+r.where)),
			h.P(g.Text(r.cause+" "), page.Bold(r.cure)),
			g.If(r.toPaste != nil, h.Pre(g.Text(strings.Join(r.toPaste, " ")))),
		)
	})
	return page.NewSection(lossTitle, "", page.Paragraph(s.lossStatement()), boxes)
}

func (s *Summary) modelSection() page.Section {
	if !s.simulated() {
		return page.NewSection("The model", "", s.meansTable(s.comparedColumns()))
	}
	const (
		meaning = "The paper's model is the expected delay of the slowest receiver: a maximum of means. " +
			"The makespan is one packet's time to reach the last receiver. Its mean is a mean of maxima, " +
			"and is larger, because another receiver is unlucky each time. Our prediction is of that."
		byReceiver = "A mark for each receiver of the first repetition, up to 200."
	)
	return page.NewSection("Measured against the model", meaning,
		s.meansTable(s.comparedColumns()), page.Figure(s.receiverFigure()), page.Aside(byReceiver), s.limitOfDetail())
}

func (s *Summary) makespanSection() page.Section {
	if !s.simulated() {
		return page.Section{}
	}
	const tail = "The packets of all repetitions, on logarithmic axes. " +
		"A line that reaches “never” stands at the share that was incomplete or unsent."
	return page.NewSection("The makespan's tail", "",
		s.meansTable(s.withLosses(s.makespanTailColumns())), page.Figure(s.makespanTail()),
		page.Aside(tail), s.limitOfDetail())
}

func (s *Summary) byPacketSection() page.Section {
	if !s.simulated() || s.plan.Plot.GetX() == record.BySeq {
		return page.Section{}
	}
	const remark = "As in the paper's figure 9."
	return page.NewSection("Makespan by packet", remark, page.Figure(s.byPacketFigure()), s.limitOfDetail())
}

func (s *Summary) appSection() page.Section {
	if !s.hasAppDelay() {
		return page.Section{}
	}
	const tail = "All deliveries of all repetitions, on logarithmic axes. " +
		"A line that reaches “never” stands at the share that was lost or unsent."
	return page.NewSection("The application's delay", "",
		s.meansTable(s.withLosses(s.appColumns(true))), page.Figure(s.appTail()), page.Aside(tail), s.limitOfDetail())
}

func (s *Summary) receiverSection() page.Section {
	const (
		mostRows          = 20
		leastRowsPerPoint = 2
	)
	points := len(s.ranked())
	if points == 0 {
		return page.Section{}
	}
	v := s.receiverView(min(max(mostRows/points, leastRowsPerPoint), mostRanked))
	return page.NewSection("The worst receivers", "", v.html())
}

func (s *Summary) recoverySection() page.Section {
	if !s.simulated() {
		return page.Section{}
	}
	const remark = "Repair traffic is the bytes of NAKs, NCFs and repairs, summed over links. " +
		"Lost deliveries are counted by what ended their recovery; those with no NAK confirmed are among the others."
	var figure *chart.Figure
	if s.baseline.key != noKey {
		figure = s.sweepFigure(s.plottedKey(), noKey, []string{"incomplete_packets", "repair_traffic_bytes"})
	}
	return page.NewSection("Repair traffic", remark, s.meansTable(s.recoveryColumns()), page.Figure(figure))
}

// limitOfDetail says which points a section on single packets, receivers or trees leaves out, if any.
func (s *Summary) limitOfDetail() g.Node {
	return omitted(len(s.detailed()), len(s.plan.Points))
}

func omitted(shown, points int) g.Node {
	return g.If(shown < points, h.P(h.Class("limit"), g.Textf(
		"This shows %d of the %d sweep points. To see others, run the config with --set KEY=VALUE for a swept key.",
		shown, points)))
}

// treeSection draws a tree once for all the points that have the same servers on it.
func (s *Summary) treeSection() page.Section {
	const mostTrees = 12
	var sharing [][]*point
	for _, p := range s.detailed() {
		isSame := func(points []*point) bool { return proto.Equal(points[0].detail.drawing, p.detail.drawing) }
		if at := slices.IndexFunc(sharing, isSame); at >= 0 {
			sharing[at] = append(sharing[at], p)
		} else if p.detail.drawing != nil && len(sharing) < mostTrees {
			sharing = append(sharing, []*point{p})
		}
	}
	if len(sharing) == 0 {
		return page.Section{}
	}
	// The best placement is the one to see first.
	best := slices.MinFunc(sharing, func(a, b []*point) int {
		return cmp.Compare(s.mean(a[0], "model_makespan_ms"), s.mean(b[0], "model_makespan_ms"))
	})
	trees := g.Map(sharing, func(points []*point) g.Node {
		figure := page.Figure(chart.Tree("", points[0].detail.drawing))
		return h.Details(g.If(points[0] == best[0], g.Attr("open")), s.runHeading(points...), figure)
	})
	return page.NewSection("The tree", "The first repetition's, with its servers.",
		trees, omitted(len(slices.Concat(sharing...)), len(s.plan.Points)))
}
