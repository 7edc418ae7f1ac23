package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A key is an entry of a legend.
type key struct {
	name   string
	swatch func(draw.Canvas)
}

// legendKeys has one for each name of a series.
func (f *Figure) legendKeys() []key {
	keys := slices.Clone(f.keys)
	for _, panel := range f.Panels {
		for _, s := range panel.Series {
			isKnown := slices.ContainsFunc(keys, func(k key) bool { return k.name == s.Name })
			if s.Name != "" && len(s.Points) > 0 && !isKnown {
				keys = append(keys, key{name: s.Name, swatch: s.drawSwatch})
			}
		}
	}
	return keys
}

func (s Series) drawSwatch(c draw.Canvas) {
	ink := s.inkOf(Point{Colour: Grey})
	switch s.Mark {
	case Bars:
		drawBar(c, s.Style, ink, c.Rectangle)
	case Guide:
		strokeAcross(c, guideStyle())
	case Dust:
		box().draw(c, ink, c.Center(), speckSize)
	case Dots:
		markerOf(s.Style).draw(c, ink, c.Center(), dotRadius)
	default:
		strokeAcross(c, lineStyle(s.Style))
		markerOf(s.Style).draw(c, ink, c.Center(), dotRadius)
	}
}

func strokeAcross(c draw.Canvas, style draw.LineStyle) {
	c.StrokeLine2(style, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}

// The measures of a legend, in points.
const (
	legendRow     = 14
	legendPadding = 6
	swatchWidth   = 28
	swatchHeight  = 9
	swatchGap     = 4 // before its name
	keyGap        = 12
)

// A legend is keys in centred rows, at the bottom of a canvas.
type legend struct {
	rows   []keyRow
	height vg.Length
}

type keyRow struct {
	keys  []key
	width vg.Length
}

func (k key) width() vg.Length {
	return swatchWidth + swatchGap + textStyle(tickSize).Width(k.name) + keyGap
}

func layOutLegend(keys []key, width vg.Length) legend {
	var l legend
	for _, k := range keys {
		k.name = clip(k.name, textStyle(tickSize), width-swatchWidth-swatchGap)
		if l.rows == nil || l.rows[len(l.rows)-1].width+k.width()-keyGap > width {
			l.rows = append(l.rows, keyRow{})
			l.height = vg.Length(len(l.rows))*legendRow + legendPadding
		}
		row := &l.rows[len(l.rows)-1]
		row.keys = append(row.keys, k)
		row.width += k.width()
	}
	return l
}

func (l legend) draw(c draw.Canvas) {
	for i, row := range l.rows {
		corner := vg.Point{
			X: c.Center().X - (row.width-keyGap)/2,
			Y: c.Min.Y + l.height - vg.Length(i+1)*legendRow,
		}
		for _, k := range row.keys {
			opposite := corner.Add(vg.Point{X: swatchWidth, Y: swatchHeight})
			k.swatch(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: corner, Max: opposite}})
			at := corner.Add(vg.Point{X: swatchWidth + swatchGap, Y: swatchHeight / 2})
			c.FillText(textStyle(tickSize), at, k.name)
			corner.X += k.width()
		}
	}
}
