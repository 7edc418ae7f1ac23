package chart

import (
	"image/color"
	"math"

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

// A field is the inside of a panel.
type field struct {
	draw.Canvas
	x, y     scale
	toX, toY func(float64) vg.Length
}

func (f field) locate(x, y float64) (at vg.Point, ok bool) {
	x = f.x.at(x)
	y = f.y.at(y)
	return vg.Point{X: f.toX(x), Y: f.toY(y)}, units.IsFinite(x) && units.IsFinite(y)
}

// stretches are the runs of points that a line joins. It never bridges a point that is missing or infinitely high.
func (f field) stretches(s Series) [][]vg.Point {
	var stretches [][]vg.Point
	joins := false
	wasInfinite := false
	for _, p := range s.Points {
		at, ok := f.locate(p.X, p.Y)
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

func (f field) drawSeries(s Series) {
	stretches := f.stretches(s)
	switch s.Mark {
	case Bars:
		f.drawBars(s)
	case Dust:
		drawDust(f.Canvas, colour(s.Style), stretches)
	case Guide:
		f.StrokeLines(guideStyle(), f.ClipLinesXY(stretches...)...)
	case Line:
		f.StrokeLines(lineStyle(s.Style), stretches...)
		for _, stretch := range stretches {
			for _, at := range spaced(stretch, s.Style) {
				markerOf(s.Style).draw(f.Canvas, colour(s.Style), at, dotRadius)
			}
		}
	case LineAndDots:
		f.StrokeLines(lineStyle(s.Style), stretches...)
		f.drawDots(s)
	case Dots:
		f.drawDots(s)
	}
	f.drawIntervals(s)
}

func (f field) drawDots(s Series) {
	for _, p := range s.Points {
		if at, ok := f.locate(p.X, p.Y); ok {
			markerOf(s.Style).draw(f.Canvas, s.inkOf(p), at, dotRadius)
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

func (f field) drawBars(s Series) {
	foot := f.Min.Y
	if !f.y.Log {
		foot = f.toY(0)
	}
	for _, p := range s.Points {
		left, ok := f.locate(p.X-s.BarWidth/2, p.Y)
		right, _ := f.locate(p.X+s.BarWidth/2, p.Y)
		if ok {
			low := vg.Point{X: max(left.X, f.Min.X), Y: min(foot, left.Y)}
			high := vg.Point{X: min(right.X, f.Max.X), Y: max(foot, left.Y)}
			drawBar(f.Canvas, s.Style, s.inkOf(p), vg.Rectangle{Min: low, Max: high})
		}
	}
}

func (f field) drawIntervals(s Series) {
	for _, p := range s.Points {
		top, ok := f.locate(p.X, p.Y+p.Spread)
		_, isShown := f.locate(p.X, p.Y)
		if !ok || !isShown || p.Spread <= 0 {
			continue
		}
		ink := color.Color(s.inkOf(p))
		if s.Mark == Bars {
			ink = color.Black
		}
		bottom, ok := f.locate(p.X, f.y.intervalFoot(p))
		if !ok {
			bottom = vg.Point{X: top.X, Y: f.Min.Y}
		}
		half := vg.Point{X: capWidth / 2.0}
		f.StrokeLines(solid(ink, intervalWidth),
			[]vg.Point{bottom, top}, []vg.Point{top.Sub(half), top.Add(half)},
			[]vg.Point{bottom.Sub(half), bottom.Add(half)})
	}
}

func (f field) drawReference(line Reference, labels *labeller) {
	y := f.toY(f.y.at(line.Y))
	if !units.IsFinite(float64(y)) {
		return
	}
	style := draw.LineStyle{Color: color.Black, Width: 0.8, Dashes: []vg.Length{4, 2}}
	f.StrokeLine2(style, f.Min.X, y, f.Max.X, y)
	if line.Label != "" {
		at := vg.Point{X: f.Max.X - 2, Y: y - 1}
		labels.writeOnWhite(aligned(textStyle(noteSize), text.XRight, text.YTop), at, line.Label)
	}
}

// writeNotes moves a note up if its place is taken, or down if it would then leave the panel.
func (f field) writeNotes(s Series, labels *labeller) {
	const lift = 3
	for _, p := range s.Points {
		top := p.Y
		if p.Spread > 0 {
			top += p.Spread
		}
		at, ok := f.locate(p.X, top)
		if !ok {
			at.Y = f.Min.Y
		}
		if p.Note == "" || !units.IsFinite(float64(at.X)) {
			continue
		}
		style := aligned(textStyle(nodeSize), text.XCenter, text.YBottom)
		half := style.Width(p.Note) / 2
		at.X = max(min(at.X, f.Max.X-half), f.Min.X+half+1)
		at.Y += lift
		height := style.Height(p.Note)
		for _, step := range []vg.Length{0, 1, 2, -1, -2, -3} {
			place := at.Add(vg.Point{Y: step * height})
			fits := place.Y >= f.Min.Y && place.Y+height <= f.Max.Y+lift
			if fits && labels.writeOnWhite(style, place, p.Note) {
				break
			}
		}
	}
}
