package chart

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg/vgimg"
)

// Formats lists the endings of the files that a figure can be written to.
func Formats() []string { return []string{"svg", "png", "pdf"} }

func formatOf(name string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(name), "."))
}

// CanWrite reports whether a file's name ends in one of the formats.
func CanWrite(name string) bool { return slices.Contains(Formats(), formatOf(name)) }

// WriteAs writes the figure in the format that a file's name ends in.
func (f *Figure) WriteAs(w io.Writer, name string) error {
	switch formatOf(name) {
	case "png":
		return f.writePNG(w)
	case "pdf":
		return f.writePDF(w)
	}
	_, err := w.Write(f.SVG())
	return err
}

// writePNG gives a narrow figure a finer grain, and so as many pixels across as the default one.
func (f *Figure) writePNG(w io.Writer) error {
	const (
		defaultDPI = 120
		mostDPI    = 400
	)
	l := f.layOut()
	dpi := min(max(defaultDPI, int(defaultDPI*defaultWidth/l.page.X)), mostDPI)
	canvas := vgimg.NewWith(vgimg.UseWH(l.page.X, l.page.Y), vgimg.UseDPI(dpi))
	f.draw(canvas, l)
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

func (f *Figure) writePDF(w io.Writer) error {
	l := f.layOut()
	canvas := newPDFCanvas(l.page)
	f.draw(canvas, l)
	return canvas.doc.Output(w)
}
