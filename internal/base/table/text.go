package table

import (
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/prose"
)

// AnyWidth lets a table be as wide as its cells are.
const AnyWidth = math.MaxInt32

const (
	gap         = "  "
	groupIndent = "  "
)

// Text lays the table out for a terminal. If it is too wide, its heads are wrapped, and then it is split into
// parts, one below the other. Only a column of text is ever cut.
func (t Table) Text(width int) string {
	t = t.ForReaders()
	repeated := t.positions(func(c Column) bool { return c.Repeats })
	left := t.positions(func(c Column) bool { return !c.Repeats })
	withNext := func(count int) layout {
		return t.only(slices.Sorted(slices.Values(slices.Concat(repeated, left[:count])))).layOut(width)
	}
	var parts []string
	for len(left) > 0 || parts == nil {
		count := len(left)
		for count > 1 && withNext(count).width() > width {
			count--
		}
		parts = append(parts, withNext(count).text(width))
		left = left[count:]
	}
	return strings.Join(parts, "\n")
}

// Fits reports whether Text would leave the table in one piece, and cut nothing.
func (t Table) Fits(width int) bool { return t.ForReaders().layOut(width).width() <= width }

// A layout is a table with the widths of its columns.
type layout struct {
	Table
	widths      []int
	afterWidths []int // of what stands after the figures, which so stay in line
	indent      string
}

func (t Table) layOut(width int) layout {
	l := layout{Table: t, afterWidths: make([]int, len(t.Columns))}
	if slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Group != "" }) {
		l.indent = groupIndent
	}
	const roomyHead = 14
	l.measure(roomyHead)
	if l.width() > width {
		l.measure(0)
	}
	return l
}

// measure wraps the heads that are wider than their cells and than some width.
func (l *layout) measure(headWidth int) {
	l.widths = make([]int, len(l.Columns))
	for i, c := range l.Columns {
		for _, row := range l.Rows {
			l.widths[i] = max(l.widths[i], prose.Width(prose.OneLine(row.Cells[i].Text)))
			l.afterWidths[i] = max(l.afterWidths[i], prose.Width(row.Cells[i].After))
		}
		l.widths[i] += l.afterWidths[i]
		for _, line := range prose.Wrap(c.Head, max(l.widths[i], headWidth)) {
			l.widths[i] = max(l.widths[i], prose.Width(line))
		}
	}
	for _, s := range l.Spans() {
		l.widths[s.First] += max(prose.Width(s.Head)-l.widthOf(s), 0)
	}
}

// A Span is neighbouring columns that have one Over.
type Span struct {
	Head         string
	First, Count int
}

// Spans cover all the columns.
func (t Table) Spans() []Span {
	var spans []Span
	for i, c := range t.Columns {
		if i == 0 || c.Over != t.Columns[i-1].Over {
			spans = append(spans, Span{Head: c.Over, First: i})
		}
		spans[len(spans)-1].Count++
	}
	return spans
}

func (l layout) widthOf(s Span) int {
	width := len(gap) * (s.Count - 1)
	for _, w := range l.widths[s.First : s.First+s.Count] {
		width += w
	}
	return width
}

func (l layout) width() int { return len(l.indent) + l.widthOf(Span{Count: len(l.Columns)}) }

// cutTexts narrows the widest column of text, as far as that helps.
func (l layout) cutTexts(width int) {
	const leastWidth = 8
	for excess := l.width() - width; excess > 0; excess-- {
		widest := -1
		for i, c := range l.Columns {
			if c.IsText && l.widths[i] > leastWidth && (widest < 0 || l.widths[i] > l.widths[widest]) {
				widest = i
			}
		}
		if widest < 0 {
			return
		}
		l.widths[widest]--
	}
}

func (l layout) text(width int) string {
	l.cutTexts(width)
	lines := l.headLines()
	for i, row := range l.Rows {
		if i == 0 || row.Group != l.Rows[i-1].Group {
			lines = append(lines, prose.Wrap(prose.Shorten(row.Group, 2*min(width, AnyWidth/2)), width)...)
		}
		texts := make([]string, len(row.Cells))
		for j, c := range row.Cells {
			texts[j] = c.Text + c.After
			if !l.Columns[j].IsText {
				texts[j] += spaces(l.afterWidths[j] - prose.Width(c.After))
			}
		}
		lines = append(lines, l.line(texts))
	}
	return strings.Join(lines, "\n") + "\n"
}

// headLines set each head on the last line, and above it if it needs more.
func (l layout) headLines() []string {
	var lines []string
	if slices.ContainsFunc(l.Columns, func(c Column) bool { return c.Over != "" }) {
		lines = append(lines, l.spanLine())
	}
	heads := make([][]string, len(l.Columns))
	height := 0
	for i, c := range l.Columns {
		heads[i] = prose.Wrap(c.Head, l.widths[i])
		height = max(height, len(heads[i]))
	}
	for above := height; above > 0; above-- {
		texts := make([]string, len(heads))
		for i, head := range heads {
			if above <= len(head) {
				texts[i] = head[len(head)-above]
			}
		}
		lines = append(lines, l.line(texts))
	}
	return lines
}

// spanLine rules each shared head out to the ends of its columns.
func (l layout) spanLine() string {
	var texts []string
	for _, s := range l.Spans() {
		room := l.widthOf(s) - prose.Width(s.Head)
		if s.Head == "" || room < len(" -- ") {
			texts = append(texts, spaces(room)+s.Head)
			continue
		}
		left := room/2 - 1
		right := room - left - 2
		texts = append(texts, strings.Repeat("─", left)+" "+s.Head+" "+strings.Repeat("─", right))
	}
	return strings.TrimRight(l.indent+strings.Join(texts, gap), " ")
}

func (l layout) line(texts []string) string {
	for i, text := range texts {
		text = prose.Shorten(text, l.widths[i])
		padding := spaces(l.widths[i] - prose.Width(text))
		texts[i] = padding + text
		if l.Columns[i].IsText {
			texts[i] = text + padding
		}
	}
	return strings.TrimRight(l.indent+strings.Join(texts, gap), " ")
}

func spaces(count int) string { return strings.Repeat(" ", max(count, 0)) }
