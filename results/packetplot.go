package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/prose"
	"pgmsim/internal/chart"
)

// The heights of panels, in points.
const (
	byPacketPanelHeight = 160
	logLogPanelHeight   = 290
)

const incompleteStyle = chart.Black

// logAxis spans a factor of 3 or more.
func logAxis(label string) chart.Axis {
	return chart.Axis{Label: label, Log: true, LeastRatio: 3, Shared: label, Infinity: "never"}
}

// byPacketFigure is the paper's figure 9: a panel for each point, on one scale.
func (s *Summary) byPacketFigure() *chart.Figure {
	points := s.detailed()
	f := &chart.Figure{Columns: columnsFor(len(points)), PanelHeight: byPacketPanelHeight, OuterLabels: true}
	if len(s.plan.SweptKeys) > 1 { // each value of the last key gets a figure, if they fit
		last := len(s.valuesOf(len(s.plan.SweptKeys) - 1))
		if last > 1 && last <= mostColumnsOfPanels {
			f.Columns = last
		}
	}
	if len(points) <= f.Columns {
		f.PanelHeight = gridPanelHeight
	}
	stride := 1
	for _, p := range points {
		f.Panels = append(f.Panels, s.byPacketPanel(p))
		stride = max(stride, p.detail.stride)
	}
	if len(f.Panels) == 0 {
		f.Panels = []*chart.Panel{{Title: "No packets were simulated"}}
	}
	note := "The first repetition."
	if stride > 1 {
		note += fmt.Sprintf(" Each mark is the slowest of up to %d packets.", stride)
	}
	if len(points) < len(s.plan.Points) {
		note += fmt.Sprintf(" It shows %d of the %d sweep points.", len(points), len(s.plan.Points))
	}
	f.Notes = []string{note}
	return f
}

func (s *Summary) byPacketPanel(p *point) *chart.Panel {
	const manyPackets = 200
	d := p.detail
	complete := chart.Series{Name: "a packet that reached every receiver", Mark: chart.Dust}
	if method := s.methodAt(p); method != "" {
		complete.Name = s.nameInFigures(method)
		complete.Style = s.newStyleBook().colours[method]
	}
	if len(d.bySeq) < manyPackets {
		complete.Mark = chart.Dots
	}
	incomplete := chart.Series{Name: "an incomplete packet", Style: incompleteStyle, Mark: chart.Dots}
	for i, ms := range d.bySeq {
		seq := float64(i * d.stride)
		if ms > 0 {
			complete.Points = append(complete.Points, chart.Point{X: seq, Y: ms})
		}
		if d.incomplete[i] {
			incomplete.Points = append(incomplete.Points, chart.Point{X: seq, Y: math.Inf(1)})
		}
	}
	var lacks []string
	if d.firstHarm.incomplete > 0 {
		lacks = append(lacks, prose.Count(d.firstHarm.incomplete)+" incomplete")
	}
	if d.firstHarm.unsent > 0 {
		lacks = append(lacks, prose.Count(d.firstHarm.unsent)+" unsent")
	}
	title := strings.Join(lacks, ", ")
	if len(p.values) > 0 {
		title = s.seriesLabel(p) + inBrackets(title)
	}
	return &chart.Panel{
		Title:  title,
		X:      chart.Axis{Label: "Packet number", Whole: true, Shared: "packets"},
		Y:      logAxis("Makespan (ms)"),
		Series: []chart.Series{complete, incomplete},
	}
}

func (s *Summary) logLogFigure(x, y string, mark chart.Mark, points func(*detail) []chart.Point) *chart.Figure {
	return s.detailFigure(logAxis(x), logAxis(y), mark, points)
}

// detailFigure has a series for each detailed point. Those that are compared share a panel, as far as they fit.
func (s *Summary) detailFigure(x, y chart.Axis, mark chart.Mark, points func(*detail) []chart.Point) *chart.Figure {
	f := &chart.Figure{PanelHeight: logLogPanelHeight, OuterLabels: true}
	styles := s.newStyleBook()
	for _, group := range s.groups(s.detailed()) {
		for part := range slices.Chunk(group, chart.Colours) {
			panel := &chart.Panel{Title: capital(s.groupTitle(part[0])), X: x, Y: y}
			for _, p := range part {
				panel.Series = append(panel.Series, s.seriesOf(p, styles, mark, points(p.detail)))
			}
			f.Panels = append(f.Panels, panel)
		}
	}
	if f.Panels == nil {
		return nil
	}
	f.Columns = columnsFor(len(f.Panels))
	if len(f.Panels) > mostColumnsOfPanels {
		f.PanelHeight = gridPanelHeight
	}
	return f
}

// seriesOf names a point by its value of the baseline's key.
func (s *Summary) seriesOf(p *point, styles *styleBook, mark chart.Mark, points []chart.Point) chart.Series {
	series := chart.Series{Mark: mark, Points: points}
	key := s.baseline.key
	if key == noKey {
		return series
	}
	series.Name = cmp.Or(s.renamed(p.values[key]), s.sweptKey(key).phrase(p.values[key]))
	method := ""
	if s.plan.SweptKeys[key] == methodKey {
		method = p.values[key]
	}
	series.Style = styles.of(series.Name, method)
	return series
}

func (s *Summary) makespanTail() *chart.Figure {
	tail := func(d *detail) []chart.Point { return d.makespans.tail() }
	return s.logLogFigure("Makespan (ms)", "Packets at least this slow (%)", chart.Line, tail)
}

func (s *Summary) appTail() *chart.Figure {
	tail := func(d *detail) []chart.Point { return d.appDelays.tail() }
	return s.logLogFigure("Application's delay (ms)", "Deliveries at least this slow (%)", chart.Line, tail)
}

func (s *Summary) receiverFigure() *chart.Figure {
	receivers := func(d *detail) []chart.Point { return d.receivers }
	f := s.logLogFigure("Expected delay under the model (ms)", "Measured mean delay (ms)", chart.Dots, receivers)
	if f == nil {
		return nil
	}
	lowMs := math.Inf(1)
	highMs := 0.0
	var lacking []string
	for _, p := range s.detailed() {
		for _, at := range p.detail.receivers {
			if at.X > 0 && !isInfinite(at.X) {
				lowMs = min(lowMs, at.X)
				highMs = max(highMs, at.X)
			}
		}
		h := p.detail.firstHarm
		if h.lost > 0 {
			lacking = append(lacking, showShare(percent*h.lost/h.offered)+inBrackets(s.label(p)))
		}
	}
	diagonal := chart.Series{Name: "measured = model", Mark: chart.Guide}
	if highMs > 0 {
		diagonal.Points = []chart.Point{{X: lowMs, Y: lowMs}, {X: highMs, Y: highMs}}
	}
	for _, panel := range f.Panels {
		panel.Series = append(panel.Series, diagonal)
	}
	if lacking != nil {
		const opening = "The means leave out the deliveries that were lost or unsent: "
		f.Notes = []string{opening + strings.Join(lacking, ", ") + "."}
	}
	return f
}

func inBrackets(text string) string {
	if text == "" {
		return ""
	}
	return " (" + text + ")"
}
