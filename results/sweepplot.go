package results

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record"
	"pgmsim/internal/writers/chart"
)

const (
	mostPanels = 12
	mostSeries = 16
)

func (s *Summary) writePlot(folder record.Folder) error {
	f := s.configuredFigure()
	if err := atomicfile.WriteBytes(folder.Path("plot.svg"), f.SVG()); err != nil {
		return err
	}
	return atomicfile.Write(folder.Path("plot.png"), f.WritePNG)
}

func (s *Summary) configuredFigure() *chart.Figure {
	spec, keys := s.plan.Plot, s.plan.SweptKeys
	if spec.X == record.BySeq {
		return s.byPacketFigure()
	}
	return s.sweepFigure(slices.Index(keys, spec.X), slices.Index(keys, spec.Panels), spec.Y)
}

// quantity groups the columns that can share an axis.
func quantity(column string) string {
	switch {
	case strings.HasSuffix(column, "_ms"):
		return "ms"
	case strings.HasPrefix(column, "lost_"):
		return "deliveries"
	case strings.HasSuffix(column, "servers"):
		return "servers"
	}
	return column
}

// sweepFigure plots columns against swept key x. There is a panel for each
// quantity and each value of key panels, if that is not -1; other keys make the series.
func (s *Summary) sweepFigure(x, panels int, columns []string) *chart.Figure {
	f := &chart.Figure{Columns: 2, PanelHeight: 230}
	var groups [][]string
	for _, c := range columns {
		if i := slices.IndexFunc(groups, func(g []string) bool { return quantity(g[0]) == quantity(c) }); i >= 0 {
			groups[i] = append(groups[i], c)
		} else {
			groups = append(groups, []string{c})
		}
	}
	panelValues := []string{""}
	if panels >= 0 {
		panelValues = s.valuesOf(panels)
	}
	styles := map[string]int{}
	for _, value := range panelValues {
		title, points := "", s.points
		if panels >= 0 {
			title = s.plan.SweptKeys[panels] + " = " + value
			points = slices.DeleteFunc(slices.Clone(points), func(p *point) bool { return p.values[panels] != value })
		}
		for _, group := range groups[:min(len(groups), mostPanels-len(f.Panels))] {
			label := spoken(group[0])
			if len(group) > 1 {
				label = quantity(group[0])
			}
			p := chart.NewPanel(title, s.plan.SweptKeys[x], label)
			s.fillPanel(f, p, x, s.seriesOf(points, x, panels, group), styles)
			f.Panels = append(f.Panels, p)
		}
	}
	if len(f.Panels) == 1 {
		f.PanelHeight = 320
	}
	return f
}

// seriesOf gives each point the position of its value among those of key x.
func (s *Summary) seriesOf(points []*point, x, panels int, columns []string) (all []chart.Series) {
	values := s.valuesOf(x)
	for _, column := range columns {
		for _, p := range points {
			name := s.label(p, x, panels)
			if len(columns) > 1 {
				name = strings.TrimSuffix(spoken(column)+", "+name, ", ")
			}
			i := slices.IndexFunc(all, func(series chart.Series) bool { return series.Name == name })
			if i < 0 && len(all) < mostSeries {
				i, all = len(all), append(all, chart.Series{Name: name})
			}
			if e := s.estimate(p, column); i >= 0 {
				all[i].Points = append(all[i].Points, chart.Point{X: float64(slices.Index(values, p.values[x])), Y: e.Mean, Spread: e.Half})
			}
		}
	}
	return all
}

// label names a point by its values, but for some keys. A bare number or flag gets its key.
func (s *Summary) label(p *point, but ...int) string {
	var parts []string
	for i, value := range p.values {
		if key := s.plan.SweptKeys[i]; !slices.Contains(but, i) {
			if !slices.Contains([]string{"placement.method", "protocol.profile", "traffic.control", "topology.generator", "topology.file"}, key) {
				value = key[strings.LastIndex(key, ".")+1:] + " " + value
			}
			parts = append(parts, value)
		}
	}
	return strings.Join(parts, ", ")
}

// fillPanel draws lines over numbers, and bars over anything else.
func (s *Summary) fillPanel(f *chart.Figure, p *plot.Plot, x int, all []chart.Series, styles map[string]int) {
	values := s.valuesOf(x)
	numbers, unit := asNumbers(values)
	switch {
	case numbers == nil:
	case slices.Min(numbers) > 0 && slices.Max(numbers) >= 100*slices.Min(numbers) && len(numbers) < 12:
		chart.LogScale(&p.X)
	case !slices.ContainsFunc(numbers, func(x float64) bool { return x != math.Trunc(x) }):
		chart.WholeTicks(&p.X)
	}
	for i, series := range all {
		if _, ok := styles[series.Name]; !ok {
			styles[series.Name] = len(styles)
		}
		series.Style, series.Mark, series.BarWidth = styles[series.Name], chart.Bars, 0.8/float64(len(all))
		for j := range series.Points {
			if at := &series.Points[j]; numbers == nil {
				at.X += (float64(i)+0.5)*series.BarWidth - 0.4
			} else if at.X, series.Mark = numbers[int(at.X)], chart.LineAndDots; len(values) > 12 {
				at.Spread = 0 // so many intervals would hide the lines
			}
		}
		slices.SortFunc(series.Points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
		f.Add(p, series)
	}
	if numbers == nil {
		chart.NameTicks(p, values)
	}
	if unit != "" {
		p.X.Label.Text += " (" + unit + ")"
	}
}

// asNumbers returns nil unless all values are numbers, times or rates.
func asNumbers(values []string) (numbers []float64, unit string) {
	for i, value := range values {
		x, written, ok := units.Split(value)
		if factor, isTime := units.MsPer(written); isTime {
			x, written = x*factor, "ms"
		} else if factor, isRate := units.BpsPer(written); isRate {
			x, written = x*factor/1e3, "kbit/s"
		} else if written != "" && written != "%" {
			ok = false
		}
		if !ok || i > 0 && written != unit || len(values) == 1 {
			return nil, ""
		}
		numbers, unit = append(numbers, x), written
	}
	return numbers, unit
}
