package results

import (
	"math"
	"slices"

	"gonum.org/v1/plot"

	"pgmsim/internal/writers/chart"
)

func (s *Summary) detailed() []*point {
	var points []*point
	for _, p := range s.points {
		if p.detail != nil && p.detail.firstRun != "" {
			points = append(points, p)
		}
	}
	return points
}

// byPacketFigure is the paper's figure 9: a panel for each point, on one scale.
func (s *Summary) byPacketFigure() *chart.Figure {
	f := &chart.Figure{Columns: 2, PanelHeight: 160}
	low, high := math.Inf(1), 0.0
	for _, p := range s.detailed() {
		for _, ms := range p.detail.bySeq {
			if ms > 0 {
				low, high = min(low, ms), max(high, ms)
			}
		}
	}
	if high == 0 {
		low, high = 1, 1
	}
	for _, p := range s.detailed() {
		d := p.detail
		complete := chart.Series{Name: "makespan", Mark: chart.Trace}
		incomplete := chart.Series{Name: "incomplete packet", Style: 3, Mark: chart.Dots}
		for i, ms := range d.bySeq {
			seq := float64(i * d.stride)
			if ms > 0 {
				complete.Points = append(complete.Points, chart.Point{X: seq, Y: ms})
			}
			if d.incomplete[i] {
				incomplete.Points = append(incomplete.Points, chart.Point{X: seq, Y: 1.4 * high})
			}
		}
		panel := chart.NewPanel(s.label(p), "packet", "makespan (ms)")
		chart.LogScale(&panel.Y)
		chart.WholeTicks(&panel.X)
		f.Add(panel, complete)
		f.Add(panel, incomplete)
		chart.SetRange(&panel.Y, low/1.1, 1.5*high)
		f.Panels = append(f.Panels, panel)
	}
	if len(f.Panels) == 0 {
		f.Panels = []*plot.Plot{chart.NewPanel("no packets were simulated", "", "")}
	}
	return f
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
	f := &chart.Figure{Panels: []*plot.Plot{p}, PanelHeight: 310}
	for i, point := range s.detailed() {
		f.Add(p, chart.Series{Name: s.label(point), Style: s.styleOf(i, point), Mark: mark, Points: points(point.detail)})
	}
	return f
}

func (s *Summary) tailFigure() *chart.Figure {
	return s.logLogFigure("makespan (ms)", "share of packets at least this slow", chart.Line, (*detail).tail)
}

func (s *Summary) receiverFigure() *chart.Figure {
	f := s.logLogFigure("expected delay under the model (ms)", "measured mean delay (ms)", chart.Dots, func(d *detail) []chart.Point { return d.receivers })
	p := f.Panels[0]
	low, high := math.Pow(10, p.X.Min), math.Pow(10, p.X.Max)
	f.Add(p, chart.Series{Name: "measured = model", Style: 6, Points: []chart.Point{{X: low, Y: low}, {X: high, Y: high}}})
	return f
}
