package results

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record"
	"pgmsim/internal/writers/chart"
)

// This file applies a config's plot keys.

func (s *Summary) plotFiles() []string {
	if s.plan.Plot == nil {
		return nil
	}
	formats := s.plan.Plot.Formats
	if len(formats) == 0 {
		formats = []string{"svg", "png"}
	}
	var names []string
	for _, format := range formats {
		names = append(names, "plot."+format)
	}
	return names
}

func (s *Summary) writePlot(folder record.Folder) error {
	f := s.configuredFigure()
	for _, name := range s.plotFiles() {
		write := func(w io.Writer) error { return f.WriteAs(w, name) }
		if err := atomicfile.Write(folder.Path(name), write); err != nil {
			return err
		}
	}
	return nil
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
	f.Width = vg.Length(spec.WidthMm) * vg.Millimeter
	f.Height = vg.Length(spec.HeightMm) * vg.Millimeter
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
	for _, y := range spec.YLines {
		p.Lines = append(p.Lines, chart.Reference{Y: y, Label: withUnit(y, p.Y.Label)})
	}
	p.Y.Label = cmp.Or(spec.YLabel, p.Y.Label)
	if spec.YScale != "" {
		p.Y.Log = spec.YScale == "log"
	}
}

// withUnit gives a value the unit that an axis has in brackets.
func withUnit(y float64, axis string) string {
	_, unit, _ := strings.Cut(strings.TrimSuffix(axis, ")"), " (")
	if unit == "ms" {
		return chart.Time(y)
	}
	return strings.TrimSpace(units.Format(y) + " " + unit)
}
