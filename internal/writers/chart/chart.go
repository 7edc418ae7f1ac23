// Package chart draws figures with gonum/plot, in one style.
package chart

import (
	"bytes"
	"image/color"
	"io"
	"path/filepath"
	"strings"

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

const (
	width  = 720 * vg.Length(1)
	pngDPI = 120
)

// The sizes of text, in points.
const (
	titleSize  = 11
	labelSize  = 10
	tickSize   = 9
	serverSize = 8
	nodeSize   = 7
)

const mostTitleRunes = 70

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
	const titlePadding, gridGrey = 4, 228
	p := plot.New()
	p.Title.Text = Shorten(title, mostTitleRunes)
	p.Title.TextStyle.Font = sans(titleSize)
	p.Title.Padding = titlePadding
	p.X.Label.Text = Shorten(x, mostTitleRunes)
	p.Y.Label.Text = y
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = sans(labelSize)
		axis.Tick.Label.Font = sans(tickSize)
		axis.Tick.Marker = roundTicks{}
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color = nil
	grid.Horizontal.Color = color.Gray{Y: gridGrey}
	p.Add(grid)
	return p
}

func (f *Figure) grid() (rows, columns int) {
	columns = max(1, min(f.Columns, len(f.Panels)))
	return (len(f.Panels) + columns - 1) / columns, columns
}

func (f *Figure) height() vg.Length {
	rows, _ := f.grid()
	return vg.Length(rows)*f.PanelHeight + layOutLegend(f.Legend).height
}

func (f *Figure) draw(c draw.Canvas) {
	legend := layOutLegend(f.Legend)
	rows, columns := f.grid()
	c.SetColor(color.White)
	c.Fill(c.Path())
	tiles := draw.Tiles{
		Rows: rows, Cols: columns,
		PadX: 16, PadY: 10,
		PadTop: 4, PadLeft: 4, PadRight: 10, PadBottom: legend.height + 4,
	}
	for i, p := range f.Panels {
		p.Draw(tiles.At(c, i%columns, i/columns))
	}
	legend.draw(c)
}

// SVG returns the figure as one svg element, in which all text is escaped.
func (f *Figure) SVG() []byte {
	canvas := vgsvg.New(width, f.height())
	f.draw(draw.New(canvas))
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // a Buffer cannot fail
	start := max(bytes.Index(out.Bytes(), []byte("<svg")), 0)
	svg := out.Bytes()[start:]
	// Arial has Liberation's widths, for readers who lack it.
	const family = "font-family:Liberation Sans"
	return bytes.ReplaceAll(svg, []byte(family), []byte(family+",Arial,sans-serif"))
}

// WritePNG writes the figure as a picture.
func (f *Figure) WritePNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(width, f.height()), vgimg.UseDPI(pngDPI))
	f.draw(draw.New(canvas))
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// CanWrite reports whether a file's name ends in one of the formats.
func CanWrite(name string) bool {
	ending := strings.ToLower(filepath.Ext(name))
	return ending == ".svg" || ending == ".png"
}

// WriteAs writes the figure in the format that a file's name ends in.
func (f *Figure) WriteAs(w io.Writer, name string) error {
	if strings.EqualFold(filepath.Ext(name), ".png") {
		return f.WritePNG(w)
	}
	_, err := w.Write(f.SVG())
	return err
}
