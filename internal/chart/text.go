package chart

import (
	"image/color"
	"slices"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The sizes of text, in points.
const (
	figureTitleSize = 12
	titleSize       = 10.5
	labelSize       = 10
	tickSize        = 9
	noteSize        = 8
	nodeSize        = 7.5
)

// The greys, from 0 for black.
const (
	darkGrey  = 70
	midGrey   = 150
	lightGrey = 228
)

const (
	mostTitleLines = 3
	mostTextRunes  = 400
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: sans(size), YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
}

func aligned(style text.Style, x text.XAlignment, y text.YAlignment) text.Style {
	style.XAlign = x
	style.YAlign = y
	return style
}

// heightOf includes some room, and is 0 for no text.
func heightOf(s string, style text.Style) vg.Length {
	const room = 4
	if s == "" {
		return 0
	}
	return style.Height(s) + room
}

// clip cuts a line to a width.
func clip(s string, style text.Style, width vg.Length) string {
	s = prose.Shorten(s, mostTextRunes)
	for letters := prose.Width(s); letters > 1 && style.Width(s) > width; letters-- {
		s = prose.Shorten(s, letters-1)
	}
	return s
}

// wrap breaks a text into lines of a width, and cuts off what is still too long.
func wrap(s string, style text.Style, width vg.Length, mostLines int) string {
	var lines []string
	for word := range strings.FieldsSeq(prose.Shorten(s, mostTextRunes)) {
		last := len(lines) - 1
		if last >= 0 && (len(lines) == mostLines || style.Width(lines[last]+" "+word) <= width) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	clipped := lists.Map(lines, func(line string) string { return clip(line, style, width) })
	return strings.Join(clipped, "\n")
}

func wrapAll(paragraphs []string, style text.Style, width vg.Length) string {
	const mostLines = 6
	wrapped := lists.Map(paragraphs, func(paragraph string) string { return wrap(paragraph, style, width, mostLines) })
	return strings.Join(wrapped, "\n")
}

// A labeller writes labels so that none lies on another.
type labeller struct {
	canvas draw.Canvas
	taken  []vg.Rectangle
}

// write does nothing, and returns false, if the place is taken.
func (l *labeller) write(style text.Style, at vg.Point, s string) bool {
	isFree := l.take(style, at, s)
	if isFree {
		l.canvas.FillText(style, at, s)
	}
	return isFree
}

// writeOnWhite is write for a label that lines may cross.
func (l *labeller) writeOnWhite(style text.Style, at vg.Point, s string) bool {
	isFree := l.take(style, at, s)
	if isFree {
		l.canvas.SetColor(color.White)
		l.canvas.Fill(l.taken[len(l.taken)-1].Path())
		l.canvas.FillText(style, at, s)
	}
	return isFree
}

func (l *labeller) take(style text.Style, at vg.Point, s string) bool {
	const leading = 1 // of the box above and below, which no letter fills
	box := style.Rectangle(s).Add(at)
	box.Min = box.Min.Add(vg.Point{X: -1, Y: leading})
	box.Max = box.Max.Add(vg.Point{X: 1, Y: -leading})
	overlaps := func(other vg.Rectangle) bool {
		return box.Min.X < other.Max.X && other.Min.X < box.Max.X && box.Min.Y < other.Max.Y && other.Min.Y < box.Max.Y
	}
	if slices.ContainsFunc(l.taken, overlaps) {
		return false
	}
	l.taken = append(l.taken, box)
	return true
}

// timeDigits are those of a time in a drawing.
const timeDigits = 3
