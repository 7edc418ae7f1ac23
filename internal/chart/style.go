package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A style is a number. Each has its own dashes, marker and hatching beside its colour, and so differs in grey too.

// Colours is how many there are. Two styles that lie so far apart have one colour and different patterns.
const Colours = 8

// The first styles, by their colours.
const (
	Blue = iota
	Vermilion
	Green
	Purple
	Black
	Orange
	SkyBlue
	Grey
)

// SolidBar is the style whose bars have their full colour, and no hatching.
const SolidBar = Black

// colour follows Okabe and Ito's palette, which most colour-blind readers can tell apart.
func colour(style int) color.RGBA {
	palette := [Colours]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0x000000, 0xe69f00, 0x56b4e9, 0x888888}
	rgb := palette[style%Colours]
	return color.RGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: math.MaxUint8}
}

// tint is a colour half-way to white.
func tint(c color.RGBA) color.RGBA {
	const half = 128
	return color.RGBA{R: c.R/2 + half, G: c.G/2 + half, B: c.B/2 + half, A: c.A}
}

func lineStyle(style int) draw.LineStyle {
	const width = 1.3
	dashes := [Colours][]vg.Length{
		nil, {5, 2.5}, {1.3, 2}, {7, 2, 1.3, 2}, {2.5, 2.5}, {11, 3}, {6, 2, 1.3, 2, 1.3, 2}, {1.3, 4},
	}
	// Each further round of colours meets the dashes at another place.
	return draw.LineStyle{Color: colour(style), Width: width, Dashes: dashes[(style+style/Colours)%Colours]}
}

func solid(ink color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: ink, Width: width}
}

// A marker is a regular polygon, or the spokes to its corners.
type marker struct {
	corners  int
	turn     float64 // of the first corner from the top, in corners
	size     vg.Length
	isHollow bool
	isSpokes bool
}

const circleCorners = 12

func disc() marker { return marker{corners: circleCorners, size: 1} }

func ring() marker { return marker{corners: circleCorners, size: 1, isHollow: true} }

func box() marker { return marker{corners: 4, turn: 0.5, size: 1.25} }

func cross() marker { return marker{corners: 4, turn: 0.5, size: 1.3, isSpokes: true} }

func markerOf(style int) marker {
	markers := [Colours]marker{
		disc(),
		{corners: 4, turn: 0.5, size: 1.3, isHollow: true},
		{corners: 3, size: 1.3},
		{corners: 4, size: 1.4, isHollow: true},
		cross(),
		{corners: 3, turn: 0.5, size: 1.4, isHollow: true},
		box(),
		ring(),
	}
	const shift = 3 // for each further round of colours
	return markers[(style+shift*(style/Colours))%Colours]
}

func (m marker) draw(c draw.Canvas, ink color.Color, at vg.Point, radius vg.Length) {
	const outlineWidth = 0.9
	var path vg.Path
	for i := range m.corners {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + m.turn) / float64(m.corners))
		corner := at.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(radius * m.size))
		switch {
		case m.isSpokes:
			path.Move(at)
			path.Line(corner)
		case i == 0:
			path.Move(corner)
		default:
			path.Line(corner)
		}
	}
	if !m.isSpokes {
		path.Close()
	}
	if m.isSpokes || m.isHollow {
		c.SetLineStyle(solid(ink, outlineWidth))
		c.Stroke(path)
	} else {
		c.SetColor(ink)
		c.Fill(path)
	}
}

// drawBar fills a rectangle, and hatches it in the style's own directions.
func drawBar(c draw.Canvas, style int, fill color.RGBA, r vg.Rectangle) {
	const (
		spacing      = 4.5
		hatchWidth   = 0.6
		outlineWidth = 0.5
	)
	rising := vg.Point{X: 1, Y: 1}
	falling := vg.Point{X: 1, Y: -1}
	level := vg.Point{X: 1}
	upright := vg.Point{Y: 1}
	hatchings := [Colours][]vg.Point{
		nil, {rising}, {level}, {rising, falling}, nil, {falling}, {upright}, {level, upright},
	}
	directions := hatchings[(style+style/Colours)%Colours]
	if directions != nil || style < SolidBar { // of the two plain bars, one is light and one is dark
		fill = tint(fill)
	}
	c.SetColor(fill)
	c.Fill(r.Path())
	inside := draw.Canvas{Canvas: c.Canvas, Rectangle: r}
	reach := r.Size().X + r.Size().Y
	var hatching vg.Path
	for _, along := range directions {
		across := vg.Point{X: -along.Y, Y: along.X}
		for offset := -reach; offset < reach; offset += spacing {
			middle := r.Min.Add(across.Scale(offset / vg.Length(math.Hypot(float64(along.X), float64(along.Y)))))
			line := []vg.Point{middle.Sub(along.Scale(reach)), middle.Add(along.Scale(reach))}
			for _, part := range inside.ClipLinesXY(line) {
				hatching.Move(part[0])
				hatching.Line(part[len(part)-1])
			}
		}
	}
	if hatching != nil {
		c.SetLineStyle(solid(color.Black, hatchWidth))
		c.Stroke(hatching)
	}
	c.SetLineStyle(solid(color.Black, outlineWidth))
	c.Stroke(r.Path())
}
