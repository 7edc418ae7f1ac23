package results

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot/vg"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/chart"
	"pgmsim/internal/column"
	"pgmsim/internal/record"
)

// This file applies a config's plot keys.

// The names of the figures' files, without their endings.
const (
	plotStem        = "plot"
	differencesStem = "differences"
	finishedStem    = "finished"
)

func (s *Summary) figureFiles(stem string) []string {
	formats := s.plan.Plot.GetFormats()
	switch {
	case s.plan.Plot == nil:
		formats = []string{"svg"}
	case len(formats) == 0:
		formats = []string{"svg", "png"}
	}
	return lists.Map(formats, func(format string) string { return stem + "." + format })
}

// figures has what draws each, by the name of its file.
func (s *Summary) figures() map[string]func() *chart.Figure {
	all := map[string]func() *chart.Figure{}
	add := func(stem string, draw func() *chart.Figure) {
		for _, name := range s.figureFiles(stem) {
			all[name] = draw
		}
	}
	if s.plan.Plot != nil {
		add(plotStem, s.configuredFigure)
	}
	if s.hasPairs() && (s.plan.Plot != nil || s.plan.Outputs.GetReport()) {
		add(differencesStem, s.differenceFigure)
	}
	if s.hasFinishes() {
		add(finishedStem, s.finishFigure)
	}
	return all
}

// applyPageKeys applies those that suit any figure of the config.
func (s *Summary) applyPageKeys(f *chart.Figure) {
	f.Width = vg.Length(s.plan.Plot.WidthMm) * vg.Millimeter
	f.Height = vg.Length(s.plan.Plot.HeightMm) * vg.Millimeter
	if s.plan.Plot.HidesFootnote {
		f.Notes = nil
	}
}

// renamed returns what plot.names has for a swept value or a column, or "".
func (s *Summary) renamed(old string) string { return lookUp(s.plan.Plot.GetNames(), old) }

func (s *Summary) nameInFigures(value string) string {
	return cmp.Or(s.renamed(value), plainValue(value))
}

func (s *Summary) configuredFigure() *chart.Figure {
	spec := s.plan.Plot
	keys := s.plan.SweptKeys
	var f *chart.Figure
	switch {
	case spec.X == record.BySeq:
		f = s.byPacketFigure()
	case slices.Contains(keys, spec.X):
		f = s.sweepFigure(slices.Index(keys, spec.X), slices.Index(keys, spec.Panels), spec.Y)
	default:
		f = s.tradeOffFigure(spec.X, slices.Index(keys, spec.Panels), spec.Y)
	}
	f.Title = spec.Title
	s.applyPageKeys(f)
	firstQuantity := f.Panels[0].Y.Shared
	for _, p := range f.Panels {
		p.X.Label = cmp.Or(spec.XLabel, p.X.Label)
		if spec.XScale != "" && p.X.Names == nil {
			p.X.Log = spec.XScale == "log"
		}
		if p.Y.Shared == firstQuantity {
			s.configureY(p)
		}
		if spec.YAxis == "free" {
			p.Y.Shared = ""
		}
	}
	return f
}

// configureY applies the keys that are about one quantity.
func (s *Summary) configureY(p *chart.Panel) {
	spec := s.plan.Plot
	unit := units.Milliseconds
	if spec.X != record.BySeq {
		unit = column.Named(spec.Y[0]).Unit
	}
	for _, y := range spec.YLines {
		p.Lines = append(p.Lines, chart.Reference{Y: y, Label: levelInWords(y, unit)})
	}
	p.Y.Label = cmp.Or(spec.YLabel, p.Y.Label)
	if spec.YScale != "" {
		p.Y.Log = spec.YScale == "log"
	}
}

// levelInWords labels a reference line.
func levelInWords(y float64, unit units.Unit) string {
	const digits = 3
	switch unit {
	case units.Milliseconds:
		return units.Time(y, digits)
	case units.None, units.Ratio:
		return units.Format(y)
	}
	return units.Format(y) + " " + string(unit)
}
