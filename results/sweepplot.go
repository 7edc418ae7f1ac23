package results

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/chart"
)

const (
	mostPanels = 24
	mostSeries = 16
)

// The heights of panels, in points.
const (
	gridPanelHeight   = 225
	singlePanelHeight = 320
)

const (
	manyValues    = 12  // from about this many, an axis is crowded
	logScaleRatio = 100 // a few values that span this factor get a logarithmic axis
	barGroupWidth = 0.8 // of the distance between two values
)

// A sweepPlot plots columns against swept key x. There is a panel for each
// quantity and each value of key panels, if that is not noKey; other keys make the series.
type sweepPlot struct {
	*Summary
	x, panels int
	values    []string  // of key x
	numbers   []float64 // the same, or nil if they are no numbers
	unit      units.Unit
	styles    *styleBook
	xColumn   string // if it is set, it places the marks, and key x only orders them along their lines

	showsDifferences bool // from the baseline, in place of the means

	// hasNotes says that there is room to write at each mark what was lost. If not, that gets panels of its own.
	hasNotes bool

	// What the drawing has met, for the notes below it.
	leastRuns                              int
	hasIntervals, hasInfinity, lacksSeries bool
	hasDelays, hasLossNotes, hasGaps       bool
	hasModel, hasMakespans                 bool
}

func (s *Summary) sweepFigure(x, panels int, columns []string) *chart.Figure {
	return s.newSweepPlot(x, panels).figure(lists.GroupBy(columns, s.quantityOf))
}

func (s *Summary) newSweepPlot(x, panels int) *sweepPlot {
	plot := &sweepPlot{
		Summary: s, x: x, panels: panels,
		values: s.valuesOf(x), styles: s.newStyleBook(), leastRuns: s.repeat(),
	}
	plot.numbers, plot.unit = s.numbersOf(x)
	return plot
}

// figure gives each group of columns its own panels.
func (p *sweepPlot) figure(groups [][]string) *chart.Figure {
	points := lists.Filter(p.points, func(at *point) bool { return !p.showsDifferences || at.base != nil })
	parts := p.splitBy(p.panels, points)
	groups = p.withLosses(groups, len(points) <= len(parts)*len(p.values))
	f := &chart.Figure{Columns: columnsFor(len(parts) * len(groups)), PanelHeight: gridPanelHeight}
	if len(parts) > 1 && len(groups) > 1 {
		f.Columns = min(len(groups), mostColumnsOfPanels)
	}
	for _, part := range parts {
		for _, group := range groups {
			if len(f.Panels) < mostPanels {
				f.Panels = append(f.Panels, p.panel(part, group))
			}
		}
	}
	if len(f.Panels) == 1 {
		f.PanelHeight = singlePanelHeight
	}
	f.Notes = []string{p.note(len(parts)*len(groups) > mostPanels)}
	return f
}

const mostColumnsOfPanels = 3

func columnsFor(panels int) int {
	if panels == 2 || panels == 4 {
		return 2
	}
	return mostColumnsOfPanels
}

// A subset is the points that share a value of one key.
type subset struct {
	title  string
	points []*point
}

func (s *Summary) splitBy(key int, all []*point) []subset {
	if key == noKey {
		return []subset{{points: all}}
	}
	var subsets []subset
	for _, value := range s.valuesOf(key) {
		points := lists.Filter(all, func(p *point) bool { return p.values[key] == value })
		if len(points) > 0 {
			k := s.sweptKey(key)
			title := cmp.Or(s.renamed(value), k.heading(k.title(value)))
			subsets = append(subsets, subset{title: title, points: points})
		}
	}
	return subsets
}

// panel draws lines over numbers, and bars over anything else.
func (p *sweepPlot) panel(part subset, columns []string) *chart.Panel {
	label, names := p.groupWords(columns)
	panel := &chart.Panel{Title: part.title, X: p.xAxis()}
	panel.Y = chart.Axis{Label: label, Shared: label, Infinity: infinite, FromZero: p.hasBars()}
	for i, figure := range columns {
		panel.Series = p.addSeries(panel.Series, part.points, figure, names[i])
	}
	for i := range panel.Series {
		series := &panel.Series[i]
		switch {
		case p.xColumn != "":
			series.Mark = chart.LineAndDots
		case p.hasBars():
			p.layOutBars(series, i, len(panel.Series))
		default:
			layOutLine(series, p.numbers)
		}
		hasInterval := func(at chart.Point) bool { return at.Spread > 0 }
		p.hasIntervals = p.hasIntervals || slices.ContainsFunc(series.Points, hasInterval)
	}
	if p.xColumn != "" {
		dropRepeatedNotes(panel.Series)
	}
	return panel
}

func (p *sweepPlot) hasBars() bool { return p.numbers == nil && p.xColumn == "" }

func (p *sweepPlot) xAxis() chart.Axis {
	if p.xColumn != "" {
		label := capital(p.headOf(p.xColumn))
		return chart.Axis{Label: label, Shared: label, Infinity: infinite}
	}
	k := p.sweptKey(p.x)
	if p.numbers == nil {
		return chart.Axis{Label: k.heading(k.Label), Names: lists.Map(p.values, p.nameInFigures)}
	}
	low := slices.Min(p.numbers)
	spansWidely := low > 0 && slices.Max(p.numbers) >= logScaleRatio*low
	return chart.Axis{
		Label: k.heading(withUnit(k.Label, p.unit)),
		Log:   spansWidely && len(p.numbers) < manyValues,
		Whole: !slices.ContainsFunc(p.numbers, func(x float64) bool { return x != math.Trunc(x) }),
	}
}

// addSeries gives each point the position of its value among those of key x.
func (p *sweepPlot) addSeries(all []chart.Series, points []*point, figure, columnName string) []chart.Series {
	for _, at := range points {
		name := strings.Trim(columnName+", "+p.seriesLabel(at, p.x, p.panels), ", ")
		i := slices.IndexFunc(all, func(series chart.Series) bool { return series.Name == name })
		if i < 0 && len(all) == mostSeries {
			p.lacksSeries = true
			continue
		}
		if i < 0 {
			i = len(all)
			all = append(all, chart.Series{Name: name, Style: p.styles.of(name, p.methodOfSeries(at))})
		}
		all[i].Points = append(all[i].Points, p.mark(at, figure))
	}
	return all
}

// methodOfSeries is empty unless each series has a placement method of its own.
func (p *sweepPlot) methodOfSeries(at *point) string {
	key := slices.Index(p.plan.SweptKeys, methodKey)
	if key == p.x || key == p.panels {
		return ""
	}
	return p.methodAt(at)
}

// layOutBars makes a series the i-th of n at each position. Along methods, the bars have their colours, and
// the series differ in their patterns, of which the last is solid.
func (p *sweepPlot) layOutBars(series *chart.Series, i, n int) {
	series.Mark = chart.Bars
	series.ColoursPoints = p.plan.SweptKeys[p.x] == methodKey
	switch {
	case p.showsDifferences:
		series.Mark = chart.Dots
	case series.ColoursPoints && n > 1 && i == n-1 && i <= chart.SolidBar:
		series.Style = chart.SolidBar
	}
	series.BarWidth = barGroupWidth / float64(n)
	for j := range series.Points {
		series.Points[j].X += (float64(i)+0.5)*series.BarWidth - barGroupWidth/2
	}
	sortByX(series)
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
	sortByX(series)
}

func sortByX(series *chart.Series) {
	slices.SortFunc(series.Points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
}
