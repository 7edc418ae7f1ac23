package results

import (
	"math"
	"slices"

	"gonum.org/v1/plot"

	"pgmsim/internal/writers/chart"
)

// The heights of panels, in points.
const (
	byPacketPanelHeight = 160
	logLogPanelHeight   = 310
)

// The styles that have a fixed meaning.
const (
	incompleteStyle = 3
	referenceStyle  = 6
)

// byPacketFigure is the paper's figure 9: a panel for each point, on one scale.
func (s *Summary) byPacketFigure() *chart.Figure {
	// As factors on the lowest and the highest makespan.
	const roomBelow, roomAbove, incompleteAt = 1.1, 1.5, 1.4
	f := &chart.Figure{Columns: 2, PanelHeight: byPacketPanelHeight}
	lowMs, highMs := s.makespanRange()
	for _, p := range s.detailed() {
		complete := chart.Series{Name: "makespan", Mark: chart.Trace}
		incomplete := chart.Series{Name: "incomplete packet", Style: incompleteStyle, Mark: chart.Dots}
		for i, ms := range p.detail.bySeq {
			seq := float64(i * p.detail.stride)
			if ms > 0 {
				complete.Points = append(complete.Points, chart.Point{X: seq, Y: ms})
			}
			if p.detail.incomplete[i] {
				incomplete.Points = append(incomplete.Points, chart.Point{X: seq, Y: incompleteAt * highMs})
			}
		}
		panel := chart.NewPanel(s.label(p), "packet", "makespan (ms)")
		chart.LogScale(&panel.Y)
		chart.WholeTicks(&panel.X)
		f.Add(panel, complete)
		f.Add(panel, incomplete)
		chart.SetRange(&panel.Y, lowMs/roomBelow, roomAbove*highMs)
		f.Panels = append(f.Panels, panel)
	}
	if len(f.Panels) == 0 {
		f.Panels = []*plot.Plot{chart.NewPanel("no packets were simulated", "", "")}
	}
	return f
}

// makespanRange is above 0 at both ends, as a logarithmic axis needs.
func (s *Summary) makespanRange() (lowMs, highMs float64) {
	lowMs = math.Inf(1)
	for _, p := range s.detailed() {
		for _, ms := range p.detail.bySeq {
			if ms > 0 {
				lowMs = min(lowMs, ms)
				highMs = max(highMs, ms)
			}
		}
	}
	if highMs == 0 {
		return 1, 1
	}
	return lowMs, highMs
}

// styleOf gives two swept keys a colour for the first and dashes for the second, where they fit.
func (s *Summary) styleOf(i int, p *point) int {
	if len(p.values) != 2 || len(s.valuesOf(0)) > chart.Colours || len(s.valuesOf(1)) > 2 {
		return i
	}
	return slices.Index(s.valuesOf(0), p.values[0]) + chart.Colours*slices.Index(s.valuesOf(1), p.values[1])
}

// logLogFigure has a series for each detailed point.
func (s *Summary) logLogFigure(x, y string, mark chart.Mark, points func(*detail) []chart.Point) *chart.Figure {
	p := chart.NewPanel("", x, y)
	chart.LogScale(&p.X)
	chart.LogScale(&p.Y)
	f := &chart.Figure{Panels: []*plot.Plot{p}, PanelHeight: logLogPanelHeight}
	for i, point := range s.detailed() {
		style := s.styleOf(i, point)
		f.Add(p, chart.Series{Name: s.label(point), Style: style, Mark: mark, Points: points(point.detail)})
	}
	return f
}

// tailFigure ends a line that has lost something in a level stretch, at the share that never came.
func (s *Summary) tailFigure(x, y string, of func(*detail) *histogram) *chart.Figure {
	const beyond = 3 // times the longest delay
	endMs := 1.0
	for _, p := range s.detailed() {
		for _, at := range of(p.detail).tail() {
			endMs = max(endMs, beyond*at.X)
		}
	}
	var ends []chart.Point
	f := s.logLogFigure(x, y, chart.Line, func(d *detail) []chart.Point {
		h := of(d)
		if h.never == 0 {
			return h.tail()
		}
		ends = append(ends, chart.Point{X: endMs, Y: h.neverShare()})
		return append(h.tail(), ends[len(ends)-1])
	})
	f.Add(f.Panels[0], chart.Series{Name: "never came", Style: incompleteStyle, Mark: chart.Dots, Points: ends})
	return f
}

func (s *Summary) makespanTail() *chart.Figure {
	return s.tailFigure("makespan (ms)", "share of packets at least this slow",
		func(d *detail) *histogram { return &d.makespans })
}

func (s *Summary) appTail() *chart.Figure {
	return s.tailFigure("application's delay (ms)", "share of deliveries at least this slow",
		func(d *detail) *histogram { return &d.appDelays })
}

func (s *Summary) receiverFigure() *chart.Figure {
	receivers := func(d *detail) []chart.Point { return d.receivers }
	f := s.logLogFigure("expected delay under the model (ms)", "measured mean delay (ms)", chart.Dots, receivers)
	p := f.Panels[0]
	low := math.Pow(10, p.X.Min)
	high := math.Pow(10, p.X.Max)
	diagonal := []chart.Point{{X: low, Y: low}, {X: high, Y: high}}
	f.Add(p, chart.Series{Name: "measured = model", Style: referenceStyle, Points: diagonal})
	return f
}
