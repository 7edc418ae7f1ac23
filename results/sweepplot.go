package results

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/record"
	"pgmsim/internal/writers/chart"
)

const (
	mostPanels = 12
	mostSeries = 16
)

// The heights of panels, in points.
const (
	gridPanelHeight   = 230
	pairPanelHeight   = 250
	singlePanelHeight = 320
)

const (
	manyValues    = 12  // from about this many, an axis is crowded
	logScaleRatio = 100 // a few values that span this factor get a logarithmic axis
	barGroupWidth = 0.8 // of the distance between two values
)

func (s *Summary) writePlot(folder record.Folder) error {
	f := s.configuredFigure()
	if err := atomicfile.WriteBytes(folder.Path("plot.svg"), f.SVG()); err != nil {
		return err
	}
	return atomicfile.Write(folder.Path("plot.png"), f.WritePNG)
}

func (s *Summary) configuredFigure() *chart.Figure {
	spec := s.plan.Plot
	keys := s.plan.SweptKeys
	if spec.X == record.BySeq {
		return s.byPacketFigure()
	}
	return s.sweepFigure(slices.Index(keys, spec.X), slices.Index(keys, spec.Panels), spec.Y)
}

// sweepFigure plots columns against swept key x. There is a panel for each
// quantity and each value of key panels, if that is not noKey; other keys make the series.
func (s *Summary) sweepFigure(x, panels int, columns []string) *chart.Figure {
	f := &chart.Figure{Columns: 2, PanelHeight: gridPanelHeight}
	groups := byQuantity(columns)
	styles := map[string]int{} // by the name of a series
	for _, part := range s.splitBy(panels) {
		room := mostPanels - len(f.Panels)
		for _, group := range groups[:min(len(groups), room)] {
			label := spoken(group[0])
			if len(group) > 1 {
				label = quantity(group[0])
			}
			p := chart.NewPanel(part.title, s.plan.SweptKeys[x], label)
			fillPanel(f, p, s.valuesOf(x), s.seriesOf(part.points, x, panels, group), styles)
			f.Panels = append(f.Panels, p)
		}
	}
	if len(f.Panels) == 1 {
		f.PanelHeight = singlePanelHeight
	}
	return f
}

func (s *Summary) sideBySide(x int, left, right string) *chart.Figure {
	f := s.sweepFigure(x, noKey, []string{left})
	f.Panels = append(f.Panels, s.sweepFigure(x, noKey, []string{right}).Panels...)
	f.PanelHeight = pairPanelHeight
	return f
}

func byQuantity(columns []string) [][]string {
	var groups [][]string
	for _, c := range columns {
		i := slices.IndexFunc(groups, func(group []string) bool { return quantity(group[0]) == quantity(c) })
		if i < 0 {
			groups = append(groups, []string{c})
		} else {
			groups[i] = append(groups[i], c)
		}
	}
	return groups
}

// A subset is the points that share a value of one key.
type subset struct {
	title  string
	points []*point
}

func (s *Summary) splitBy(key int) []subset {
	if key == noKey {
		return []subset{{points: s.points}}
	}
	var subsets []subset
	for _, value := range s.valuesOf(key) {
		points := slices.DeleteFunc(slices.Clone(s.points), func(p *point) bool { return p.values[key] != value })
		subsets = append(subsets, subset{title: s.plan.SweptKeys[key] + " = " + value, points: points})
	}
	return subsets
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
			if i < 0 && len(all) == mostSeries {
				continue
			}
			if i < 0 {
				i = len(all)
				all = append(all, chart.Series{Name: name})
			}
			e := s.estimate(p, column)
			position := slices.Index(values, p.values[x])
			all[i].Points = append(all[i].Points, chart.Point{X: float64(position), Y: e.Mean, Spread: e.Half})
		}
	}
	return all
}

// fillPanel draws lines over numbers, and bars over anything else.
func fillPanel(f *chart.Figure, p *plot.Plot, values []string, all []chart.Series, styles map[string]int) {
	numbers, unit := asNumbers(values)
	if numbers != nil {
		chooseTicks(&p.X, numbers)
	}
	for i, series := range all {
		if _, ok := styles[series.Name]; !ok {
			styles[series.Name] = len(styles)
		}
		series.Style = styles[series.Name]
		if numbers == nil {
			layOutBars(&series, i, len(all))
		} else {
			layOutLine(&series, numbers)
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

func chooseTicks(axis *plot.Axis, numbers []float64) {
	low := slices.Min(numbers)
	spansWidely := low > 0 && slices.Max(numbers) >= logScaleRatio*low
	hasFractions := slices.ContainsFunc(numbers, func(x float64) bool { return x != math.Trunc(x) })
	switch {
	case spansWidely && len(numbers) < manyValues:
		chart.LogScale(axis)
	case !hasFractions:
		chart.WholeTicks(axis)
	}
}

// layOutBars makes a series the i-th of n bars at each position.
func layOutBars(series *chart.Series, i, n int) {
	series.Mark = chart.Bars
	series.BarWidth = barGroupWidth / float64(n)
	for j := range series.Points {
		series.Points[j].X += (float64(i)+0.5)*series.BarWidth - barGroupWidth/2
	}
}

// layOutLine moves each point from its position to the number there.
func layOutLine(series *chart.Series, numbers []float64) {
	series.Mark = chart.LineAndDots
	for j := range series.Points {
		at := &series.Points[j]
		at.X = numbers[int(at.X)]
		if len(numbers) > manyValues {
			at.Spread = 0 // so many intervals would hide the lines
		}
	}
}
