package chart

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Key is an entry of a legend.
type Key struct {
	Name   string
	Thumbs []plot.Thumbnailer
}

// The measures of a legend, in points.
const (
	legendIndent  = 40
	legendRow     = 16
	legendPadding = 4
	swatchWidth   = 22
	swatchHeight  = 10
	swatchLift    = 3 // above the bottom of its row
	swatchGap     = 4 // before its name
	keyGap        = 14
)

const mostKeyRunes = 60

// A legend is keys in rows, at the bottom of a figure.
type legend struct {
	keys   []placedKey
	height vg.Length
}

type placedKey struct {
	Key
	x    vg.Length
	down vg.Length // from the top of the legend to the bottom of its row
}

func layOutLegend(keys []Key) legend {
	var l legend
	x := vg.Length(legendIndent)
	down := vg.Length(legendRow)
	for _, k := range keys {
		k.Name = Shorten(k.Name, mostKeyRunes)
		size := swatchWidth + swatchGap + keyGap + textStyle(labelSize).Width(k.Name)
		if x+size > width {
			x = legendIndent
			down += legendRow
		}
		l.keys = append(l.keys, placedKey{Key: k, x: x, down: down})
		l.height = down + legendPadding
		x += size
	}
	return l
}

func (l legend) draw(c draw.Canvas) {
	for _, k := range l.keys {
		corner := vg.Point{X: k.x, Y: l.height - k.down + swatchLift}
		opposite := corner.Add(vg.Point{X: swatchWidth, Y: swatchHeight})
		swatch := draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: corner, Max: opposite}}
		for _, thumb := range k.Thumbs {
			thumb.Thumbnail(&swatch)
		}
		c.FillText(textStyle(labelSize), corner.Add(vg.Point{X: swatchWidth + swatchGap, Y: swatchHeight / 2}), k.Name)
	}
}
