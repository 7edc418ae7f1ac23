package results

import (
	_ "embed"
	"html/template"
	"io"
	"slices"

	"pgmsim/internal/atomicfile"
	"pgmsim/internal/chart"
	"pgmsim/internal/record"
)

//go:embed report.html.tmpl
var reportTemplate string

// page is what the template shows. Only our own SVG goes in unescaped.
type page struct {
	Name, Description, Extent, Config string
	Missing                           []MissingRun
	MissingCount, Points, Detailed    int
	Simulated                         bool

	Comparison, Paired, Gains, Recovery table
	Baseline                            string

	Configured, Sweep, ByPacket, Tail, Receivers, RecoveryFigure template.HTML
	Trees                                                        []treeSection
}

type treeSection struct {
	Label, Run string
	Figure     template.HTML
}

func inline(f *chart.Figure) template.HTML { return template.HTML(f.SVG()) }

func (s *Summary) writeReport(folder record.Folder) error {
	t, err := template.New("report").Parse(reportTemplate)
	if err != nil {
		return err
	}
	return atomicfile.Write(folder.Path("report.html"), func(w io.Writer) error { return t.Execute(w, s.page()) })
}

func (s *Summary) page() page {
	const mostRows = 200
	p := page{
		Name: s.Name, Description: s.plan.Description, Extent: s.extent(), Config: s.plan.ConfigYaml,
		Missing: s.Missing[:min(len(s.Missing), mostRows)], MissingCount: len(s.Missing),
		Points: len(s.plan.Points), Detailed: len(s.detailed()), Simulated: s.anyPoint("sent_packets", isKnown),
		Comparison: s.table(s.mainColumns(), mostRows), Gains: s.gainTable(mostRows),
	}
	p.Paired, p.Baseline = s.pairedTable(mostRows)
	if s.plan.Plot != nil && s.plan.Plot.X != record.BySeq {
		p.Configured = inline(s.configuredFigure())
	}
	x := s.plottedKey()
	if x >= 0 && p.Simulated {
		p.Sweep = inline(s.sideBySide(x, "mean_makespan_ms", "worst_receiver_mean_ms"))
		p.RecoveryFigure = inline(s.sideBySide(x, "incomplete_packets", "repair_traffic_bytes"))
	} else if x >= 0 && p.Configured == "" {
		p.Sweep = inline(s.sweepFigure(x, -1, []string{"model_makespan_ms"}))
	}
	if p.Simulated {
		p.ByPacket, p.Tail, p.Receivers = inline(s.byPacketFigure()), inline(s.tailFigure()), inline(s.receiverFigure())
		p.Recovery = s.table(s.recoveryColumns(), mostRows)
	}
	for _, point := range s.detailed() {
		if d := point.detail; d.drawing != nil {
			p.Trees = append(p.Trees, treeSection{s.label(point), d.firstRun, inline(chart.Tree("", d.drawing))})
		}
	}
	return p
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
