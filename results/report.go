package results

import (
	_ "embed"
	"fmt"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/record"
	"pgmsim/internal/writers/chart"
)

// The page is not an html/template, because that stops the linker from dropping
// unused methods, and every short run would start a tenth slower. g.Text escapes;
// only our own style sheet and SVG go in raw.

//go:embed report.css
var styleSheet string

const mostReportRows = 200

func (s *Summary) writeReport(folder record.Folder) error {
	page := h.Doctype(h.HTML(h.Lang("en"),
		h.Head(
			h.Meta(h.Charset("utf-8")), h.Meta(h.Name("viewport"), h.Content("width=device-width, initial-scale=1")),
			h.Meta(g.Attr("http-equiv", "Content-Security-Policy"), h.Content("default-src 'none'; style-src 'unsafe-inline'")),
			h.TitleEl(g.Text(s.Name+" · pgmsim")), h.StyleEl(g.Raw(styleSheet)),
		),
		h.Body(s.opening(), s.comparison(), s.sweepSection(), s.packetSections(), s.treeSection(), section("Config", "", h.Pre(g.Text(s.plan.ConfigYaml)))),
	))
	return atomicfile.Write(folder.Path("report.html"), page.Render)
}

func aside(text string) g.Node { return g.If(text != "", h.P(h.Class("aside"), g.Text(text))) }

func section(title, remark string, content ...g.Node) g.Node {
	return h.Section(h.H2(g.Text(title)), aside(remark), g.Group(content))
}

func inline(f *chart.Figure) g.Node { return g.Raw(string(f.SVG())) }

func (t table) html() g.Node {
	row := func(cell func(...g.Node) g.Node, texts []string) g.Node {
		cells := make([]g.Node, len(texts))
		for i, text := range texts {
			cells[i] = cell(g.If(i < t.Keys, h.Class("key")), g.Text(text))
		}
		return h.Tr(cells...)
	}
	return h.Div(h.Class("scroll"), h.Table(row(h.Th, t.Head), g.Map(t.Rows, func(texts []string) g.Node { return row(h.Td, texts) })))
}

func (s *Summary) simulated() bool { return s.anyPoint("sent_packets", isKnown) }

func (s *Summary) opening() g.Node {
	bold := func(text string) g.Node { return h.B(g.Text(text)) }
	return g.Group{
		h.H1(g.Text(s.Name)), aside("Means over " + s.extent() + "; ± gives a 95% confidence interval."), h.P(g.Text(s.plan.Description)),
		g.If(len(s.Missing) > 0, h.Details(h.Class("warning"),
			h.Summary(g.Textf("Missing runs: %d. The figures leave them out.", len(s.Missing))),
			h.Ul(g.Map(s.Missing[:min(len(s.Missing), mostReportRows)], func(m MissingRun) g.Node { return h.Li(g.Text(m.String())) })),
		)),
		section("Two makespans", "",
			h.P(g.Text("The "), bold("model makespan"), g.Text(" is the expected delay of the slowest receiver: a maximum of means. Its "),
				bold("measured"), g.Text(" twin is the largest mean delay that any receiver had in the simulation.")),
			h.P(g.Text("The "), bold("per-packet makespan"), g.Text(" is the time that one packet took to reach the last receiver. "+
				"Its mean is a mean of maxima, and is larger, because another receiver is unlucky each time. It is what holds a sender's window back. "+
				"A packet that some receiver never got is "), bold("incomplete"), g.Text(": it has no makespan, and is counted apart.")),
		),
	}
}

func (s *Summary) comparison() g.Node {
	paired, baseline := s.pairedTable(mostReportRows)
	gains := s.gainTable(mostReportRows)
	return g.Group{
		section("Comparison", "",
			g.If(s.simulated(), aside("Ratio is measured over model. Mean, median and p99 are of the per-packet makespan.")),
			s.table(s.mainColumns(), mostReportRows).html(),
			g.If(len(s.plan.Points) > mostReportRows, aside("summary.csv has the other sweep points.")),
		),
		g.If(len(paired.Rows) > 0, section("Paired differences", "Against "+baseline+", repetition by repetition. Below 0 is faster.", paired.html())),
		g.If(len(gains.Rows) > 0, section("Gain of the search", "In percent of its objective, on seeds that the search never saw.", gains.html())),
	}
}

func (s *Summary) sweepSection() g.Node {
	var figures []g.Node
	if s.plan.Plot != nil && s.plan.Plot.X != record.BySeq {
		figures = append(figures, inline(s.configuredFigure()))
	}
	if x := s.plottedKey(); x >= 0 && s.simulated() {
		first := "mean_makespan_ms"
		if slices.Contains(s.plan.Plot.GetY(), first) {
			first = "p99_makespan_ms"
		}
		figures = append(figures, inline(s.sideBySide(x, first, "worst_receiver_mean_ms")))
	} else if x >= 0 && figures == nil {
		figures = append(figures, inline(s.sweepFigure(x, -1, []string{"model_makespan_ms"})))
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
	x := s.plottedKey()
	return g.Group{
		section("Makespan by packet", "The first repetition, as in the paper's figure 9. In a long run, each step is the slowest of its packets."+s.shownPoints(), inline(s.byPacketFigure())),
		section("The tail", "The complete packets of all repetitions. Both axes are logarithmic."+s.shownPoints(), inline(s.tailFigure())),
		section("Measured against the model", "A mark for each receiver of the first repetition, up to 200."+s.shownPoints(), inline(s.receiverFigure())),
		section("Incomplete packets and repair traffic",
			"Repair traffic is the bytes of NAKs, NCFs and repairs, summed over links. The lost columns count missing deliveries by cause.",
			s.table(s.recoveryColumns(), mostReportRows).html(),
			g.Iff(x >= 0, func() g.Node { return inline(s.sideBySide(x, "incomplete_packets", "repair_traffic_bytes")) }),
		),
	}
}

func (s *Summary) treeSection() g.Node {
	drawn := slices.DeleteFunc(s.detailed(), func(p *point) bool { return p.detail.drawing == nil })
	// The best placement is the one to see first.
	open := 0
	for i, p := range drawn {
		if s.mean(p, "model_makespan_ms") < s.mean(drawn[open], "model_makespan_ms") {
			open = i
		}
	}
	var trees []g.Node
	for i, p := range drawn {
		trees = append(trees, h.Details(g.If(i == open, g.Attr("open")),
			h.Summary(g.Text(s.label(p)+" "), h.Span(h.Class("aside"), g.Text("run "+p.detail.firstRun))), inline(chart.Tree("", p.detail.drawing))))
	}
	return g.If(trees != nil, section("The tree", "The first repetition's, with its servers."+s.shownPoints(), trees...))
}

// plottedKey prefers a key whose values are numbers.
func (s *Summary) plottedKey() int {
	for i := range s.plan.SweptKeys {
		if numbers, _ := asNumbers(s.valuesOf(i)); numbers != nil {
			return i
		}
	}
	return s.mainKey()
}

func (s *Summary) sideBySide(x int, left, right string) *chart.Figure {
	f := s.sweepFigure(x, -1, []string{left})
	f.Panels, f.PanelHeight = append(f.Panels, s.sweepFigure(x, -1, []string{right}).Panels...), 250
	return f
}

// recoveryColumns leave out the causes of loss that never occurred.
func (s *Summary) recoveryColumns() (columns []column) {
	always := []string{"incomplete_packets", "throughput_kbps", "total_naks", "total_rdata", "repair_traffic_bytes"}
	for _, name := range s.columns {
		rare := quantity(name) == "deliveries" || name == "queue_drops" || name == "unsent_packets"
		if slices.Contains(always, name) || rare && s.anyPoint(name, isPositive) {
			columns = append(columns, column{name, spoken(name), name == "incomplete_packets"})
		}
	}
	return columns
}
