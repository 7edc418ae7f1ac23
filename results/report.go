package results

import (
	"fmt"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/record"
	"pgmsim/internal/writers/chart"
)

const mostReportRows = 200

// writeReport lists the sections. One that has nothing to show is nil.
func (s *Summary) writeReport(folder record.Folder) error {
	report := page(s.Name,
		h.H1(g.Text(s.Name)),
		s.verdictSection(),
		s.missingWarning(),
		s.opening(),
		s.appSection(),
		s.receiverSection(),
		twoMakespans(),
		s.comparisonSection(),
		s.pairedSection(),
		s.gainSection(),
		s.sweepSection(),
		s.packetSections(),
		s.storySection(),
		s.recoverySection(),
		s.treeSection(),
		section("Config", "", h.Pre(g.Text(s.plan.ConfigYaml))),
	)
	return atomicfile.Write(folder.Path("report.html"), report.Render)
}

func (s *Summary) opening() g.Node {
	means := "Means over " + s.extent(s.shownColumns()) + "."
	if s.repeat() > 1 {
		means += " The ± gives a 95% confidence interval."
	}
	return g.Group{aside(means), h.P(g.Text(s.plan.Description))}
}

func (s *Summary) verdictSection() g.Node {
	var boxes []g.Node
	for _, r := range s.rulings() {
		boxes = append(boxes, h.Div(h.Class("warning"),
			h.P(bold(r.what), g.Text(" "+r.where)),
			h.P(g.Text(r.cause+" "), bold(r.cure)),
		))
	}
	return g.If(boxes != nil, section("Verdict", "", boxes...))
}

func (s *Summary) appSection() g.Node {
	if !s.hasAppDelay() {
		return nil
	}
	const (
		meaning = "It runs from when a message is offered to when a receiver's application has it: whole, in order, " +
			"and after any wait at the sender. The mean is over what came. The other figures count what was lost " +
			"or unsent too, and are inf where they fall on it. Worst is the p99.9 of the worst receiver."
		tail = "All deliveries of all repetitions, on logarithmic axes. " +
			"A line that reaches “never” stands at the share that was lost or unsent."
	)
	return section("The application's delay", meaning,
		s.meansTable(s.appColumns(), mostReportRows).html(),
		aside(s.unequalLossesNote()),
		inline(s.appTail()),
		aside(tail+s.shownPoints()),
	)
}

func (s *Summary) receiverSection() g.Node {
	const (
		mostRows          = 20
		leastRowsPerPoint = 2
	)
	points := len(s.ranked())
	if points == 0 {
		return nil
	}
	t := s.receiverTable(min(max(mostRows/points, leastRowsPerPoint), mostRanked))
	remark := s.receiverCaption() + ". Repetitions on one tree give a receiver's means." + s.shownPoints()
	return section("The worst receivers", remark, t.html())
}

func (s *Summary) missingWarning() g.Node {
	if len(s.Missing) == 0 {
		return nil
	}
	var items []g.Node
	for _, run := range s.Missing[:min(len(s.Missing), mostReportRows)] {
		items = append(items, h.Li(g.Text(run.String())))
	}
	heading := g.Textf("Missing runs: %d. The figures leave them out.", len(s.Missing))
	return h.Details(h.Class("warning"), h.Summary(heading), h.Ul(items...))
}

func twoMakespans() g.Node {
	ofTheModel := h.P(
		g.Text("The "), bold("model makespan"),
		g.Text(" is the expected delay of the slowest receiver: a maximum of means. Its "), bold("measured"),
		g.Text(" twin is the largest mean delay that any receiver had in the simulation."),
	)
	ofAPacket := h.P(
		g.Text("The "), bold("per-packet makespan"),
		g.Text(" is the time that one packet took to reach the last receiver. "),
		g.Text("Its mean is a mean of maxima, and is larger, because another receiver is unlucky each time. "),
		g.Text("It is what holds a sender's window back. "),
		g.Text("A packet that some receiver never got is "), bold("incomplete"),
		g.Text(": it has no makespan, and is counted apart."),
	)
	return section("Two makespans", "", ofTheModel, ofAPacket)
}

func (s *Summary) comparisonSection() g.Node {
	remark := ""
	if s.simulated() {
		remark = "Ratio is measured over model. Mean, median and p99 are of the per-packet makespan, " +
			"and leave out the incomplete and the unsent packets."
	}
	extra := s.extraColumns()
	return section("Comparison", remark,
		s.meansTable(s.mainColumns(), mostReportRows).html(),
		g.If(len(extra) > 0, s.meansTable(s.withLosses(extra), mostReportRows).html()),
		g.If(s.hasPrediction(), aside(predictedLegend)),
		aside(s.unequalLossesNote()),
		g.If(len(s.plan.Points) > mostReportRows, aside("summary.csv has the other sweep points.")),
	)
}

func (s *Summary) pairedSection() g.Node {
	paired, baseline := s.pairedTable(mostReportRows)
	if len(paired.rows) == 0 {
		return nil
	}
	remark := "Against " + baseline + ", repetition by repetition. Below 0 is faster."
	if s.lostData() {
		remark += " A † marks a comparison between unequal losses. Giving up on a slow packet makes the rest " +
			"look faster, so no difference is given where the side that lost more would seem to win."
	}
	return section("Paired differences", remark, paired.html())
}

func (s *Summary) gainSection() g.Node {
	gains := s.gainTable(mostReportRows)
	if len(gains.rows) == 0 {
		return nil
	}
	const remark = "In percent of its objective, on seeds that the search never saw."
	return section("Gain of the search", remark, gains.html())
}

func (s *Summary) sweepSection() g.Node {
	var figures []g.Node
	if s.plan.Plot != nil && s.plan.Plot.X != record.BySeq {
		figures = append(figures, inline(s.configuredFigure()))
	}
	x := s.plottedKey()
	if x != noKey && s.simulated() {
		first := "mean_makespan_ms"
		if slices.Contains(s.plan.Plot.GetY(), first) {
			first = "p99_makespan_ms"
		}
		figures = append(figures, inline(s.sideBySide(x, first, "worst_receiver_mean_ms")))
	}
	if x != noKey && figures == nil {
		figures = append(figures, inline(s.sweepFigure(x, noKey, []string{"model_makespan_ms"})))
	}
	return g.If(figures != nil, section("Against the swept value", "", figures...))
}

// shownPoints is a sentence if the figures cannot show them all.
func (s *Summary) shownPoints() string {
	if len(s.plan.Points) <= mostDetailed {
		return ""
	}
	return fmt.Sprintf(" The first %d of %d sweep points.", mostDetailed, len(s.plan.Points))
}

func (s *Summary) packetSections() g.Node {
	if !s.simulated() {
		return nil
	}
	const (
		byPacket = "As in the paper's figure 9."
		tail     = "The packets of all repetitions, on logarithmic axes. " +
			"A line that reaches “never” stands at the share that was incomplete or unsent."
		byReceiver = "A mark for each receiver of the first repetition, up to 200."
	)
	packets := s.byPacketFigure
	if s.plan.Plot.GetX() == record.BySeq {
		packets = s.configuredFigure
	}
	return g.Group{
		section("Makespan by packet", byPacket, inline(packets())),
		section("The tail", tail+s.shownPoints(), inline(s.makespanTail())),
		section("Measured against the model", byReceiver+s.shownPoints(), inline(s.receiverFigure())),
	}
}

func (s *Summary) recoverySection() g.Node {
	if !s.simulated() {
		return nil
	}
	const remark = "Repair traffic is the bytes of NAKs, NCFs and repairs, summed over links. " +
		"The lost columns count missing deliveries by what ended their recovery. " +
		"Lost unconfirmed counts those of them whose NAKs were never confirmed."
	content := []g.Node{s.meansTable(s.recoveryColumns(), mostReportRows).html()}
	x := s.plottedKey()
	if x != noKey {
		content = append(content, inline(s.sideBySide(x, "incomplete_packets", "repair_traffic_bytes")))
	}
	return section("Incomplete packets and repair traffic", remark, content...)
}

func (s *Summary) treeSection() g.Node {
	drawn := slices.DeleteFunc(s.detailed(), func(p *point) bool { return p.detail.drawing == nil })
	if len(drawn) == 0 {
		return nil
	}
	// The best placement is the one to see first.
	best := drawn[0]
	for _, p := range drawn {
		if s.mean(p, "model_makespan_ms") < s.mean(best, "model_makespan_ms") {
			best = p
		}
	}
	var trees []g.Node
	for _, p := range drawn {
		figure := inline(chart.Tree("", p.detail.drawing))
		trees = append(trees, h.Details(g.If(p == best, g.Attr("open")), s.runHeading(p), figure))
	}
	return section("The tree", "The first repetition's, with its servers."+s.shownPoints(), trees...)
}
