package results

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"pgmsim/internal/writers/chart"
)

// The heights of panels, in points.
const (
	byPacketPanelHeight = 160
	logLogPanelHeight   = 290
)

const incompleteStyle = 4

// logAxis spans a factor of 3 or more.
func logAxis(label string) chart.Axis {
	return chart.Axis{Label: label, Log: true, LeastRatio: 3, Shared: label, Infinity: "never"}
}

// byPacketFigure is the paper's figure 9: a panel for each point, on one scale.
func (s *Summary) byPacketFigure() *chart.Figure {
	points := s.detailed()
	f := &chart.Figure{Columns: columnsFor(len(points)), PanelHeight: byPacketPanelHeight, OuterLabels: true}
	if len(s.plan.SweptKeys) > 1 { // each value of the last key gets a column, if they fit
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
	f.Notes = []string{note + s.shownPoints()}
	return f
}

func (s *Summary) byPacketPanel(p *point) *chart.Panel {
	const manyPackets = 200
	d := p.detail
	complete := chart.Series{Name: "a packet that reached every receiver", Mark: chart.Dust}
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
		lacks = append(lacks, showCount(d.firstHarm.incomplete)+" incomplete")
	}
	if d.firstHarm.unsent > 0 {
		lacks = append(lacks, showCount(d.firstHarm.unsent)+" unsent")
	}
	title := strings.Join(lacks, ", ")
	if len(p.values) > 0 {
		title = s.label(p) + inBrackets(title)
	}
	return &chart.Panel{
		Title:  title,
		X:      chart.Axis{Label: "Packet number", Whole: true, Shared: "packets"},
		Y:      logAxis("Makespan (ms)"),
		Series: []chart.Series{complete, incomplete},
	}
}

// panelKey is the swept key that divides the detailed points among panels, if they are too many for one.
func (s *Summary) panelKey() int {
	const (
		mostInAPanel = 6
		mostParts    = 6
	)
	if len(s.detailed()) <= mostInAPanel {
		return noKey
	}
	best := noKey
	fewest := mostParts + 1
	for key := range s.plan.SweptKeys {
		parts := len(s.splitBy(key, s.detailed()))
		if parts > 1 && parts < fewest {
			best = key
			fewest = parts
		}
	}
	return best
}

// logLogFigure has a series for each detailed point.
func (s *Summary) logLogFigure(x, y string, mark chart.Mark, points func(*detail) []chart.Point) *chart.Figure {
	key := s.panelKey()
	parts := s.splitBy(key, s.detailed())
	f := &chart.Figure{Columns: columnsFor(len(parts)), PanelHeight: logLogPanelHeight, OuterLabels: true}
	var names []string
	for _, part := range parts {
		panel := &chart.Panel{
			Title: part.title,
			X:     logAxis(x),
			Y:     logAxis(y),
		}
		for _, p := range part.points {
			name := s.label(p, key)
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
			series := chart.Series{Name: name, Style: slices.Index(names, name), Mark: mark, Points: points(p.detail)}
			panel.Series = append(panel.Series, series)
		}
		f.Panels = append(f.Panels, panel)
	}
	return f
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
