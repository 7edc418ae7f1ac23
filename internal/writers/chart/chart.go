// Package chart draws figures with gonum/plot, in one style.
package chart

import (
	"bytes"
	"image/color"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Figure is panels in a grid, above one legend.
type Figure struct {
	Panels      []*plot.Plot
	Columns     int
	PanelHeight vg.Length
	Legend      []Key
}

// A Key is an entry of a legend.
type Key struct {
	Name   string
	Thumbs []plot.Thumbnailer
}

const (
	width     = 720 * vg.Length(1)
	legendRow = 16 * vg.Length(1)
	swatch    = 22 * vg.Length(1)
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: sans(size), YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
}

// Shorten keeps a user's text to one short line.
func Shorten(s string, most int) string {
	runes := []rune(s)
	for i, r := range runes {
		if r < ' ' {
			runes[i] = ' '
		}
	}
	if len(runes) > most {
		runes = append(runes[:most-1], '…')
	}
	return string(runes)
}

// NewPanel returns an empty panel.
func NewPanel(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = Shorten(title, 70), Shorten(x, 70), y
	p.Title.TextStyle.Font, p.Title.Padding = sans(11), 4
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Marker = sans(10), sans(9), roundTicks{}
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 228}
	p.Add(grid)
	return p
}

// layOutLegend calls place for each key, and returns the height of them all.
func (f *Figure) layOutLegend(place func(k Key, name string, x, down vg.Length)) vg.Length {
	if len(f.Legend) == 0 {
		return 0
	}
	const margin = 40
	x, down := vg.Length(margin), legendRow
	for _, k := range f.Legend {
		name := Shorten(k.Name, 60)
		size := swatch + 18 + textStyle(10).Width(name)
		if x+size > width {
			x, down = margin, down+legendRow
		}
		place(k, name, x, down)
		x += size
	}
	return down + 4
}

func (f *Figure) grid() (rows, columns int) {
	columns = max(1, min(f.Columns, len(f.Panels)))
	return (len(f.Panels) + columns - 1) / columns, columns
}

func (f *Figure) height() (all, legend vg.Length) {
	rows, _ := f.grid()
	legend = f.layOutLegend(func(Key, string, vg.Length, vg.Length) {})
	return vg.Length(rows)*f.PanelHeight + legend, legend
}

func (f *Figure) draw(c draw.Canvas) {
	_, legend := f.height()
	rows, columns := f.grid()
	c.SetColor(color.White)
	c.Fill(c.Path())
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadX: 16, PadY: 10, PadTop: 4, PadLeft: 4, PadRight: 10, PadBottom: legend + 4}
	for i, p := range f.Panels {
		p.Draw(tiles.At(c, i%columns, i/columns))
	}
	f.layOutLegend(func(k Key, name string, x, down vg.Length) {
		corner := vg.Point{X: x, Y: legend - down + 3}
		box := draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: swatch, Y: 10})}}
		for _, thumb := range k.Thumbs {
			thumb.Thumbnail(&box)
		}
		c.FillText(textStyle(10), corner.Add(vg.Point{X: swatch + 4, Y: 5}), name)
	})
}

// SVG returns the figure as one svg element, in which all text is escaped.
func (f *Figure) SVG() []byte {
	height, _ := f.height()
	canvas := vgsvg.New(width, height)
	f.draw(draw.New(canvas))
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // a Buffer cannot fail
	svg := out.Bytes()[max(bytes.Index(out.Bytes(), []byte("<svg")), 0):]
	// Arial has Liberation's widths, for readers who lack it.
	return bytes.ReplaceAll(svg, []byte("font-family:Liberation Sans"), []byte("font-family:Liberation Sans,Arial,sans-serif"))
}

// WritePNG writes the figure as a picture.
func (f *Figure) WritePNG(w io.Writer) error {
	height, _ := f.height()
	canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(120))
	f.draw(draw.New(canvas))
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}
