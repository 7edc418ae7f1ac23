package chart

import (
	"bytes"
	"fmt"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// An svgCanvas notes how wide each text is.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, s string) {
	if s != "" {
		c.widths = append(c.widths, face.Width(s))
		c.Canvas.FillString(face, at, s)
	}
}

// SVG returns the figure as one svg element, in which all text is escaped.
func (f *Figure) SVG() []byte {
	l := f.layOut()
	canvas := &svgCanvas{Canvas: vgsvg.New(l.page.X, l.page.Y)}
	f.draw(canvas, l)
	var drawn bytes.Buffer
	_, _ = canvas.WriteTo(&drawn) // a Buffer cannot fail
	start := max(bytes.Index(drawn.Bytes(), []byte("<svg")), 0)
	// Arial has Liberation's widths. For a reader who has neither, each text is held to its width.
	const family = "font-family:Liberation Sans"
	rest := bytes.ReplaceAll(drawn.Bytes()[start:], []byte(family), []byte(family+",Arial,sans-serif"))
	svg := make([]byte, 0, len(rest))
	for _, width := range canvas.widths {
		before, after, _ := bytes.Cut(rest, []byte("<text "))
		svg = append(svg, before...)
		svg = fmt.Appendf(svg, `<text textLength="%.1f" lengthAdjust="spacingAndGlyphs" `, width)
		rest = after
	}
	return append(svg, rest...)
}
