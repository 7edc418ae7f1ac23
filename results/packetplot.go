package results

import (
	"math"

	"gonum.org/v1/plot"

	"pgmsim/internal/chart"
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
	f := &chart.Figure{Columns: 2, PanelHeight: 150}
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
		f.Add(panel, complete)
		f.Add(panel, incomplete)
		panel.Y.Min, panel.Y.Max = low, 1.4*high
		chart.LogScale(&panel.Y)
		f.Panels = append(f.Panels, panel)
	}
	if len(f.Panels) == 0 {
		f.Panels = []*plot.Plot{chart.NewPanel("no packets were simulated", "", "")}
	}
	return f
}

func (s *Summary) tailFigure() *chart.Figure {
	p := chart.NewPanel("", "makespan (ms)", "share of packets at least this slow")
	f := &chart.Figure{Panels: []*plot.Plot{p}, PanelHeight: 300}
	for i, point := range s.detailed() {
		f.Add(p, chart.Series{Name: s.label(point), Style: i, Points: point.detail.tail()})
	}
	chart.LogScale(&p.X)
	chart.LogScale(&p.Y)
	return f
}

func (s *Summary) receiverFigure() *chart.Figure {
	p := chart.NewPanel("", "expected delay under the model (ms)", "measured mean delay (ms)")
	f := &chart.Figure{Panels: []*plot.Plot{p}, PanelHeight: 320}
	for i, point := range s.detailed() {
		f.Add(p, chart.Series{Name: s.label(point), Style: i, Mark: chart.Dots, Points: point.detail.receivers})
	}
	f.Add(p, chart.Series{Name: "measured = model", Style: 6, Points: []chart.Point{{X: p.X.Min, Y: p.X.Min}, {X: p.X.Max, Y: p.X.Max}}})
	return f
}
