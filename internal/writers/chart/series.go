package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Point may have an interval of Spread above and below. One without a finite Y is left out.
type Point struct{ X, Y, Spread float64 }

// A Mark is how a series is drawn.
type Mark uint8

// The marks.
const (
	Line  Mark = iota
	Trace      // a thin line, for many points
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
}

// Colours is how many styles differ by colour. The next as many repeat them, dashed.
const Colours = 8

// colour follows Okabe and Ito's palette, which most colour-blind readers can tell apart.
func colour(style int) color.Color {
	palette := [Colours]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000, 0x999999}
	rgb := palette[style%len(palette)]
	return color.RGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 255}
}

// The measures of marks, in points.
const (
	lineWidth     = 1.4
	traceWidth    = 0.4
	intervalWidth = 0.6
	capWidth      = 3
	dotRadius     = 2.2
)

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

type intervals struct {
	plotter.XYs
	plotter.YErrors
}

// Add draws a series in a panel, and gives a new name its place in the legend.
func (f *Figure) Add(p *plot.Plot, s Series) {
	var points plotter.XYs
	var spreads intervals
	for _, at := range s.Points {
		xy := plotter.XY{X: place(&p.X, at.X), Y: place(&p.Y, at.Y)}
		if !isFinite(xy.X) || !isFinite(xy.Y) {
			continue
		}
		points = append(points, xy)
		if at.Spread > 0 && isFinite(at.Spread) {
			spreads.XYs = append(spreads.XYs, xy)
			// No figure of ours is negative, so an interval stops at 0.
			below := min(at.Spread, math.Abs(xy.Y))
			spreads.YErrors = append(spreads.YErrors, struct{ Low, High float64 }{Low: below, High: at.Spread})
		}
	}
	if len(points) == 0 {
		return
	}
	ink := draw.LineStyle{Color: colour(s.Style), Width: lineWidth}
	thumbs := addMarks(p, s, points, ink)
	ink.Width = intervalWidth
	if s.Mark == Bars {
		ink.Color = color.Black
	}
	if len(spreads.XYs) > 0 {
		p.Add(&plotter.YErrorBars{XYs: spreads.XYs, YErrors: spreads.YErrors, LineStyle: ink, CapWidth: capWidth})
	}
	if s.Name != "" && !slices.ContainsFunc(f.Legend, func(k Key) bool { return k.Name == s.Name }) {
		f.Legend = append(f.Legend, Key{Name: s.Name, Thumbs: thumbs})
	}
}

func addMarks(p *plot.Plot, s Series, points plotter.XYs, ink draw.LineStyle) (thumbs []plot.Thumbnailer) {
	if s.Mark == Bars {
		bars := &plotter.Polygon{Color: ink.Color}
		for _, at := range points {
			left := at.X - s.BarWidth/2
			right := at.X + s.BarWidth/2
			bars.XYs = append(bars.XYs, plotter.XYs{{X: left}, {X: left, Y: at.Y}, {X: right, Y: at.Y}, {X: right}})
		}
		p.Add(bars)
		return append(thumbs, bars)
	}
	if s.Mark != Dots {
		if s.Mark == Trace {
			ink.Width = traceWidth
		} else if s.Style >= Colours {
			ink.Dashes = []vg.Length{4, 2}
		}
		line := &plotter.Line{XYs: points, LineStyle: ink}
		p.Add(line)
		thumbs = append(thumbs, line)
	}
	if s.Mark == Dots || s.Mark == LineAndDots || len(points) == 1 {
		dots := scatter(ink.Color, dotRadius, shape(s.Style))
		dots.XYs = points
		p.Add(dots)
		thumbs = append(thumbs, dots)
	}
	return thumbs
}

func shape(style int) draw.GlyphDrawer {
	shapes := []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{},
	}
	return shapes[style%len(shapes)]
}

func scatter(ink color.Color, radius vg.Length, glyph draw.GlyphDrawer) *plotter.Scatter {
	return &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: ink, Radius: radius, Shape: glyph}}
}
