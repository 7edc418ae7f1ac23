package chart

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"time"
	"unicode"

	"pgmsim/internal/base/prose"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A pdfCanvas draws on one page of fpdf. gonum's own vgpdf will not do: it garbles all text but ASCII, and dates
// each file. Paths go to the page as they are, because both count from the bottom left, in points.
type pdfCanvas struct {
	doc    *fpdf.Fpdf
	height vg.Length
}

const pdfFont = "LiberationSans"

func newPDFCanvas(size vg.Point) *pdfCanvas {
	page := fpdf.SizeType{Wd: size.X.Points(), Ht: size.Y.Points()}
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: page})
	// The same figure gives the same bytes.
	epoch := time.Unix(0, 0).UTC()
	doc.SetCreationDate(epoch)
	doc.SetModificationDate(epoch)
	doc.SetCatalogSort(true)
	doc.AddUTF8FontFromBytes(pdfFont, "", liberationsansregular.TTF)
	doc.AddPage()
	c := &pdfCanvas{doc: doc, height: size.Y}
	vg.Initialize(c)
	return c
}

func (c *pdfCanvas) op(format string, args ...any) { c.doc.RawWriteStr(fmt.Sprintf(format, args...)) }

func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.op("%.2f w", width) }

func (c *pdfCanvas) SetLineDash(dashes []vg.Length, offset vg.Length) {
	c.op("%.2f %.2f d", dashes, offset)
}

func (c *pdfCanvas) SetColor(ink color.Color) {
	if ink == nil {
		ink = color.Black
	}
	r, g, b, _ := ink.RGBA()
	const full = math.MaxUint16
	rgb := fmt.Sprintf("%.3f %.3f %.3f", float64(r)/full, float64(g)/full, float64(b)/full)
	c.op("%s RG %s rg", rgb, rgb)
}

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.op("%.5f %.5f %.5f %.5f 0 0 cm", cos, sin, -sin, cos)
}

func (c *pdfCanvas) Translate(by vg.Point) { c.op("1 0 0 1 %.2f %.2f cm", by.X, by.Y) }

func (c *pdfCanvas) Scale(x, y float64) { c.op("%.5f 0 0 %.5f 0 0 cm", x, y) }

func (c *pdfCanvas) Push() { c.op("q") }

func (c *pdfCanvas) Pop() { c.op("Q") }

func (c *pdfCanvas) Stroke(path vg.Path) { c.paint(path, "S") }

func (c *pdfCanvas) Fill(path vg.Path) { c.paint(path, "f") }

// paint takes lines alone, which are all that this package draws.
func (c *pdfCanvas) paint(path vg.Path, operator string) {
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.op("%.2f %.2f m", part.Pos.X, part.Pos.Y)
		case vg.LineComp:
			c.op("%.2f %.2f l", part.Pos.X, part.Pos.Y)
		case vg.CloseComp:
			c.op("h")
		default:
			c.doc.SetErrorf("cannot draw a curve in a PDF")
		}
	}
	if len(path) > 0 {
		c.op("%s", operator)
	}
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	s = prose.Replace(s, func(r rune) bool { return r >= unicode.ReplacementChar }, '?') // fpdf knows only 16 bits
	c.doc.SetFont(pdfFont, "", face.Font.Size.Points())
	c.doc.Text(at.X.Points(), (c.height - at.Y).Points(), s)
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("cannot draw a picture in a PDF")
}
