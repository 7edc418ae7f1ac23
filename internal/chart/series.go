package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"pgmsim/internal/base/units"
)

// A Point may have an interval of Spread above and below. +Inf lies at the far end of an axis, and NaN is left out.
type Point struct {
	X, Y, Spread float64
	Note         string // written above it
	Colour       int    // as a style has it. It counts only in a series that ColoursPoints
}

// A Mark is how a series is drawn.
type Mark uint8

// The marks.
const (
	Line  Mark = iota // with a few markers along it
	Guide             // a thin grey line, whatever the style
	Dust              // specks, for thousands of points
	Dots
	LineAndDots
	Bars
)

// A Series is points under one name. Equal styles look the same in every panel.
type Series struct {
	Name     string
	Style    int
	Mark     Mark
	BarWidth float64 // in units of X
	Points   []Point
	// ColoursPoints leaves the colours of bars or dots to the points. The style then gives only their pattern.
	ColoursPoints bool
}

func (s Series) inkOf(p Point) color.RGBA {
	if s.ColoursPoints {
		return colour(p.Colour)
	}
	return colour(s.Style)
}

// The measures of marks, in points.
const (
	intervalWidth = 0.6
	capWidth      = 3
	dotRadius     = 2.2
	speckSize     = 1.1
	markerSpacing = 55
)

func guideStyle() draw.LineStyle { return solid(color.Gray{Y: darkGrey}, intervalWidth) }

// A plotArea is what lies between a panel's axes.
type plotArea struct {
	panel *Panel
	x, y  scale

	// Plot sets these.
	draw.Canvas
	toX, toY func(float64) vg.Length
}

func (a plotArea) Plot(canvas draw.Canvas, p *plot.Plot) {
	a.Canvas = canvas
	a.toX, a.toY = p.Transforms(&canvas)
	for _, s := range a.panel.Series {
		a.drawSeries(s)
	}
	labels := &labeller{canvas: canvas}
	for _, line := range a.panel.Lines {
		a.drawReference(line, labels)
	}
	for _, s := range a.panel.Series {
		a.writeNotes(s, labels)
	}
}

func (a plotArea) locate(x, y float64) (at vg.Point, ok bool) {
	x = a.x.at(x)
	y = a.y.at(y)
	return vg.Point{X: a.toX(x), Y: a.toY(y)}, units.IsFinite(x) && units.IsFinite(y)
}

// stretches are the runs of points that a line joins. It never bridges a point that is missing or infinitely high.
func (a plotArea) stretches(s Series) [][]vg.Point {
	var stretches [][]vg.Point
	joins := false
	wasInfinite := false
	for _, p := range s.Points {
		at, ok := a.locate(p.X, p.Y)
		isInfinite := math.IsInf(p.Y, 1)
		if ok && (!joins || isInfinite != wasInfinite) {
			stretches = append(stretches, nil)
		}
		if ok {
			stretches[len(stretches)-1] = append(stretches[len(stretches)-1], at)
		}
		joins = ok
		wasInfinite = isInfinite
	}
	return stretches
}

func (a plotArea) drawSeries(s Series) {
	stretches := a.stretches(s)
	switch s.Mark {
	case Bars:
		a.drawBars(s)
	case Dust:
		drawDust(a.Canvas, colour(s.Style), stretches)
	case Guide:
		a.StrokeLines(guideStyle(), a.ClipLinesXY(stretches...)...)
	case Line:
		a.StrokeLines(lineStyle(s.Style), stretches...)
		for _, stretch := range stretches {
			for _, at := range spaced(stretch, s.Style) {
				markerOf(s.Style).draw(a.Canvas, colour(s.Style), at, dotRadius)
			}
		}
	case LineAndDots:
		a.StrokeLines(lineStyle(s.Style), stretches...)
		a.drawDots(s)
	case Dots:
		a.drawDots(s)
	}
	a.drawIntervals(s)
}

func (a plotArea) drawDots(s Series) {
	for _, p := range s.Points {
		if at, ok := a.locate(p.X, p.Y); ok {
			markerOf(s.Style).draw(a.Canvas, s.inkOf(p), at, dotRadius)
		}
	}
}

// spaced picks places along a line, at other ones for each style, and its end.
func spaced(line []vg.Point, style int) []vg.Point {
	const phases = 5
	var picked []vg.Point
	left := markerSpacing * float64(style%phases+1) / phases
	for i := 1; i < len(line); i++ {
		step := line[i].Sub(line[i-1])
		length := math.Hypot(float64(step.X), float64(step.Y))
		for ; left < length; left += markerSpacing {
			picked = append(picked, line[i-1].Add(step.Scale(vg.Length(left/length))))
		}
		left -= length
	}
	return append(picked, line[len(line)-1])
}

// drawDust makes one path of all specks, and skips those that would hide behind another.
func drawDust(c draw.Canvas, ink color.Color, stretches [][]vg.Point) {
	var path vg.Path
	seen := map[vg.Point]bool{}
	snap := func(x vg.Length) vg.Length { return vg.Length(math.Round(float64(x))) }
	for _, stretch := range stretches {
		for _, at := range stretch {
			cell := vg.Point{X: snap(at.X), Y: snap(at.Y)}
			if !seen[cell] {
				seen[cell] = true
				path.Move(cell.Add(vg.Point{X: -speckSize / 2}))
				path.Line(cell.Add(vg.Point{X: speckSize / 2}))
			}
		}
	}
	if path != nil {
		c.SetLineStyle(solid(ink, speckSize))
		c.Stroke(path)
	}
}

func (a plotArea) drawBars(s Series) {
	foot := a.Min.Y
	if !a.y.Log {
		foot = a.toY(0)
	}
	for _, p := range s.Points {
		left, ok := a.locate(p.X-s.BarWidth/2, p.Y)
		right, _ := a.locate(p.X+s.BarWidth/2, p.Y)
		if ok {
			low := vg.Point{X: max(left.X, a.Min.X), Y: min(foot, left.Y)}
			high := vg.Point{X: min(right.X, a.Max.X), Y: max(foot, left.Y)}
			drawBar(a.Canvas, s.Style, s.inkOf(p), vg.Rectangle{Min: low, Max: high})
		}
	}
}

func (a plotArea) drawIntervals(s Series) {
	for _, p := range s.Points {
		top, ok := a.locate(p.X, p.Y+p.Spread)
		_, isShown := a.locate(p.X, p.Y)
		if !ok || !isShown || p.Spread <= 0 {
			continue
		}
		ink := color.Color(s.inkOf(p))
		if s.Mark == Bars {
			ink = color.Black
		}
		bottom, ok := a.locate(p.X, a.y.intervalFoot(p))
		if !ok {
			bottom = vg.Point{X: top.X, Y: a.Min.Y}
		}
		half := vg.Point{X: capWidth / 2.0}
		a.StrokeLines(solid(ink, intervalWidth),
			[]vg.Point{bottom, top}, []vg.Point{top.Sub(half), top.Add(half)},
			[]vg.Point{bottom.Sub(half), bottom.Add(half)})
	}
}

func (a plotArea) drawReference(line Reference, labels *labeller) {
	y := a.toY(a.y.at(line.Y))
	if !units.IsFinite(float64(y)) {
		return
	}
	style := draw.LineStyle{Color: color.Black, Width: 0.8, Dashes: []vg.Length{4, 2}}
	a.StrokeLine2(style, a.Min.X, y, a.Max.X, y)
	if line.Label != "" {
		at := vg.Point{X: a.Max.X - 2, Y: y - 1}
		labels.writeOnWhite(aligned(textStyle(noteSize), text.XRight, text.YTop), at, line.Label)
	}
}

// writeNotes moves a note up if its place is taken, or down if it would then leave the panel.
func (a plotArea) writeNotes(s Series, labels *labeller) {
	const lift = 3
	for _, p := range s.Points {
		top := p.Y
		if p.Spread > 0 {
			top += p.Spread
		}
		at, ok := a.locate(p.X, top)
		if !ok {
			at.Y = a.Min.Y
		}
		if p.Note == "" || !units.IsFinite(float64(at.X)) {
			continue
		}
		style := aligned(textStyle(nodeSize), text.XCenter, text.YBottom)
		half := style.Width(p.Note) / 2
		at.X = max(min(at.X, a.Max.X-half), a.Min.X+half+1)
		at.Y += lift
		height := style.Height(p.Note)
		for _, step := range []vg.Length{0, 0.25, 0.5, 0.75, 1, 1.5, 2, -1, -2, -3} {
			place := at.Add(vg.Point{Y: step * height})
			fits := place.Y >= a.Min.Y && place.Y+height <= a.Max.Y+lift
			if fits && labels.writeOnWhite(style, place, p.Note) {
				break
			}
		}
	}
}
