package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
	"pgmsim/internal/chart"
	"pgmsim/internal/column"
	"pgmsim/internal/page"
)

// This file shows how many receivers have a whole file, over time.

// finishes are when the receivers of one sweep point's runs had all, in bounded memory. Nil takes no runs.
type finishes struct {
	steps       []finishStep
	runs, never float64
}

type finishStep struct{ ms, receivers float64 }

func (f *finishes) addRun(finishedMs []float64) {
	const mostSteps = 1024
	if f == nil || len(finishedMs) == 0 {
		return
	}
	f.runs++
	for _, ms := range finishedMs {
		if isInfinite(ms) {
			f.never++
		} else {
			f.steps = append(f.steps, finishStep{ms: ms, receivers: 1})
		}
	}
	slices.SortFunc(f.steps, func(a, b finishStep) int { return cmp.Compare(a.ms, b.ms) })
	if len(f.steps) > mostSteps {
		f.coarsen(mostSteps)
	}
}

// coarsen leaves about so many steps. A receiver moves to a later one, by at most that part of the whole span.
func (f *finishes) coarsen(steps int) {
	widthMs := (f.steps[len(f.steps)-1].ms - f.steps[0].ms) / float64(steps)
	var merged []finishStep
	untilMs := math.Inf(-1)
	for _, step := range f.steps {
		if step.ms > untilMs {
			merged = append(merged, finishStep{})
			untilMs = step.ms + widthMs
		}
		last := &merged[len(merged)-1]
		last.ms = step.ms
		last.receivers += step.receivers
	}
	f.steps = merged
}

// curve has seconds, and the receivers of a run on average. It goes on to infinity if some never finish.
func (f *finishes) curve() (points []chart.Point) {
	finished := 0.0
	for _, step := range f.steps {
		seconds := step.ms / units.MsPerSecond
		points = append(points, chart.Point{X: seconds, Y: finished / f.runs})
		finished += step.receivers
		points = append(points, chart.Point{X: seconds, Y: finished / f.runs})
	}
	if f.never > 0 {
		points = append(points, chart.Point{X: math.Inf(1), Y: finished / f.runs})
	}
	return points
}

func (s *Summary) sendsFile() bool { return s.plan.Outputs.GetFinishes() }

// hasFinishes is true for a file that was simulated.
func (s *Summary) hasFinishes() bool {
	return s.sendsFile() && s.simulated() && len(s.detailed()) > 0
}

func (s *Summary) finishFigure() *chart.Figure {
	x := chart.Axis{Label: "Time since the first offer (s)", Shared: "time", Infinity: "never"}
	y := chart.Axis{Label: "Receivers that have finished", Shared: "receivers", FromZero: true}
	f := s.detailFigure(x, y, chart.Line, func(d *detail) []chart.Point { return d.finishes.curve() })
	f.Notes = []string{capital(s.extent()) + "."}
	if s.repeat() > 1 {
		f.Notes = append(f.Notes, "A line levels off where one repetition has ended before the next.")
	}
	var lacking []string
	for _, p := range s.detailed() {
		if own := p.detail.finishes; own.never > 0 {
			lacking = append(lacking, units.Format(units.Digits(own.never/own.runs, 3))+inBrackets(s.label(p)))
		}
	}
	if lacking != nil {
		f.Notes = append(f.Notes, "Receivers that never finish: "+strings.Join(lacking, ", ")+".")
	}
	if shown := len(s.detailed()); shown < len(s.plan.Points) {
		all := prose.Counted(len(s.plan.Points), "sweep point")
		f.Notes = append(f.Notes, fmt.Sprintf("It shows %d of %s.", shown, all))
	}
	return f
}

func (s *Summary) finishSection() page.Section {
	if !s.hasFinishes() || s.finishesAreMainFigure() {
		return page.Section{}
	}
	return page.NewSection("Who has the file, and when", "", page.Figure(s.finishFigure()))
}

func (s *Summary) finishesAreMainFigure() bool {
	return s.hasFinishes() && s.plan.Plot == nil && s.baseline.key == noKey
}

func (s *Summary) fileColumns() []tableColumn {
	finish := s.intervalColumn(column.Finished, s.headOf(column.Finished))
	finish.legend = "time to finish: until every receiver has the whole file; inf if one never has."
	transmissions := s.meanColumn("transmissions_per_packet", "transmissions a packet")
	transmissions.legend = "transmissions: by the sender, with its repairs."
	return []tableColumn{finish, transmissions}
}
