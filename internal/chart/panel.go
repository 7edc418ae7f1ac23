package chart

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"pgmsim/internal/base/units"
)

// A Panel is series on one pair of axes.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	Lines  []Reference

	hidesXNames bool // as the panel below has them
}

// A Reference is a level line across a panel.
type Reference struct {
	Y     float64
	Label string
}

func (p *Panel) extendX(e *extent) {
	for _, s := range p.Series {
		for _, at := range s.Points {
			e.add(p.X.place(at.X))
		}
	}
}

func (p *Panel) extendY(e *extent) {
	const (
		noteLineRoom = 0.1 // a share of the range
		barFoot      = 0.5 // a factor on a logarithmic axis
	)
	for _, s := range p.Series {
		for _, at := range s.Points {
			e.add(p.Y.place(at.Y))
			if at.Spread > 0 {
				e.add(p.Y.place(at.Y + at.Spread))
				e.add(p.Y.place(p.Y.intervalFoot(at)))
			}
			if s.Mark == Bars && p.Y.Log && units.IsFinite(at.Y) {
				e.add(p.Y.place(barFoot * at.Y))
			}
			if at.Note != "" {
				e.headroom = max(e.headroom, noteLineRoom*float64(1+strings.Count(at.Note, "\n")))
			}
		}
	}
	for _, line := range p.Lines {
		e.add(p.Y.place(line.Y))
	}
}

func (p *Panel) hidesZeros() bool {
	isHidden := func(at Point) bool { return p.X.Log && at.X <= 0 || p.Y.Log && at.Y <= 0 }
	return slices.ContainsFunc(p.Series, func(s Series) bool { return slices.ContainsFunc(s.Points, isHidden) })
}

// plot makes the panel for a tile of some size.
func (p *Panel) plot(x, y extent, size vg.Point) *plot.Plot {
	const (
		axisWidth, axisHeight = 45, 30 // about what the labels take from the tile
		perXTick              = 38
		perYTick              = 22
	)
	out := newPlot(p.Title, size.X)
	area := plotArea{panel: p, x: newScale(&p.X, x), y: newScale(&p.Y, y)}
	area.x.apply(&out.X, size.X-axisWidth, perXTick)
	height := size.Y - axisHeight - heightOf(out.Title.Text, out.Title.TextStyle)
	if p.hidesXNames {
		out.X.Tick.Marker = plot.ConstantTicks(nil)
		height += axisHeight
	} else if p.X.Names != nil {
		nameTicks(&out.X, p.X.Names, size.X-axisWidth)
	}
	if out.X.Tick.Label.Rotation != 0 {
		height -= axisHeight
	}
	area.y.apply(&out.Y, height, perYTick)
	grid := plotter.NewGrid()
	grid.Vertical.Color = nil
	grid.Horizontal.Color = color.Gray{Y: lightGrey}
	out.Add(grid, area)
	return out
}

func newPlot(title string, width vg.Length) *plot.Plot {
	const titlePadding = 4
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.TextStyle.Font = sans(titleSize)
	p.Title.Text = wrap(title, p.Title.TextStyle, width, mostTitleLines)
	p.Title.Padding = titlePadding
	return p
}

// nameTicks wraps each name into its share of the axis, or slants them all if a word is too wide.
func nameTicks(axis *plot.Axis, names []string, length vg.Length) {
	const (
		gap          = 2
		leastSlot    = 12
		slantedWidth = 70
		slant        = math.Pi / 5
	)
	step := int(leastSlot*vg.Length(len(names))/length) + 1
	slot := length/vg.Length(len(names)) - gap
	style := &axis.Tick.Label
	isTooWide := func(word string) bool { return style.Width(word) > slot }
	slanted := step > 1 || slices.ContainsFunc(strings.Fields(strings.Join(names, " ")), isTooWide)
	var ticks plot.ConstantTicks
	for i := 0; i < len(names); i += step {
		label := wrap(names[i], *style, slot, mostTitleLines)
		if slanted {
			label = clip(names[i], *style, slantedWidth)
		}
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: label})
	}
	axis.Tick.Marker = ticks
	if slanted {
		style.Rotation = slant
		*style = aligned(*style, text.XRight, text.YTop)
	}
}
