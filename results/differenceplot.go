package results

import (
	"slices"

	"pgmsim/internal/chart"
)

// differenceFigure plots the main column less the baseline's. Each panel has its own scale, as a small
// difference is no less a result beside a large one.
func (s *Summary) differenceFigure() *chart.Figure {
	x, panels := s.plottedKey(), noKey
	if configured := slices.Index(s.plan.SweptKeys, s.plan.Plot.GetX()); configured != noKey {
		x = configured
		panels = slices.Index(s.plan.SweptKeys, s.plan.Plot.Panels)
	}
	if panels == s.baseline.key {
		panels = noKey
	}
	if panels == noKey && x == s.baseline.key {
		panels = s.fewestValues(x)
	}
	plot := s.newSweepPlot(x, panels)
	plot.showsDifferences = true
	if x == s.baseline.key && plot.numbers == nil {
		plot.values = slices.DeleteFunc(plot.values, func(value string) bool { return value == s.baseline.value })
	}
	lead := s.leadColumn()
	f := plot.figure([][]string{{lead}})
	label := "Δ " + s.headOf(lead) + " from " + s.nameInFigures(s.baseline.value)
	for _, panel := range f.Panels {
		panel.Lines = []chart.Reference{{Y: 0}}
		panel.Y = chart.Axis{Label: label, Signed: true, Infinity: infinite}
	}
	if s.plan.Plot != nil {
		s.applyPageKeys(f)
		f.Height = 0 // which is for the other figure's panels
	}
	return f
}

// hasLeadDifference is false for a point that has no mark in that figure, or only the note that it is not comparable.
func (s *Summary) hasLeadDifference(p *point) bool {
	return p.base != nil && p.isComparable(s.leadColumn())
}

// fewestValues returns the swept key, but for one, that varies least. It is noKey if no other varies.
func (s *Summary) fewestValues(but int) int {
	best := noKey
	for key := range s.plan.SweptKeys {
		count := len(s.valuesOf(key))
		if key != but && count > 1 && (best == noKey || count < len(s.valuesOf(best))) {
			best = key
		}
	}
	return best
}
