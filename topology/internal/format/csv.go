package format

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"

	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
)

func newCSVReader(text string, separator rune) *csv.Reader {
	r := csvtext.NewReader(strings.NewReader(text), separator)
	r.Comment = '#'
	return r
}

// A textTop is the first rows of a text, before they are cut into cells.
type textTop []string

func topOf(text string) textTop {
	const mostBytes = 4 << 20 // enough for the widest matrix
	text = text[:min(len(text), mostBytes)]
	var rows textTop
	for text != "" && len(rows) < topRows {
		row := firstRow(text)
		rows = append(rows, row)
		text = text[len(row):]
	}
	return rows
}

// firstRow is a line, or a few if a quoted cell wraps.
func firstRow(text string) string {
	const mostLines = 8
	var firstEnd, end, lines, quotes int
	for line := range strings.Lines(text) {
		end += len(line)
		lines++
		quotes += strings.Count(line, `"`)
		if quotes%2 == 0 {
			return text[:end]
		}
		if lines == 1 {
			firstEnd = end
		}
		if lines == mostLines {
			break
		}
	}
	return text[:firstEnd]
}

func (rows textTop) cut(separator rune, isMatrix bool) top {
	t := top{separator: separator, isMatrix: isMatrix}
	for _, row := range rows {
		cells, _ := newCSVReader(strings.TrimLeft(row, "#"), separator).Read()
		t.rows = append(t.rows, newTopRow(cells, strings.HasPrefix(row, "#")))
	}
	return t
}

// markedShape takes the separator that gives the earliest header.
func (rows textTop) markedShape(isMatrix bool) (best *shape) {
	for _, separator := range csvtext.Separators {
		s := rows.cut(separator, isMatrix).markedShape()
		if s != nil && s.start == 0 {
			return s
		}
		if s != nil && (best == nil || s.start < best.start) {
			best = s
		}
	}
	return best
}

func isMarkedTable(text string) bool { return topOf(text).markedShape(false) != nil }

func (rows textTop) shape(isMatrix bool) *shape {
	s := rows.markedShape(isMatrix)
	for _, separator := range csvtext.Separators {
		if s == nil {
			s = rows.cut(separator, isMatrix).assumedShape()
		}
	}
	return s
}

// markdownEnd is where more text follows a table whose rows start with a ruler at an offset, or else the text's end.
func markdownEnd(text string, offset int) int {
	ruler, _, _ := strings.Cut(text[offset:], "\n")
	if !isRuler(strings.Split(ruler, "|")) {
		return len(text)
	}
	gap := strings.Index(text[offset:], "\n\n")
	if gap < 0 {
		return len(text)
	}
	return len(text) - len(strings.TrimLeft(text[offset+gap:], " \n"))
}

func parseCSV(b *builder, text string) {
	rows := topOf(text)
	s := rows.shape(b.wantsMatrix())
	if s == nil {
		b.failf("no known format, no matrix, and no header that names both ends of a link; " +
			"start an edge list with from,to,delay_ms,loss or set topology.format (--input-format)")
		return
	}
	offset := lists.Sum(rows[:s.firstRow], func(row string) int { return len(row) })
	linesAbove := strings.Count(text[:offset], "\n")
	b.line = linesAbove
	t := newTable(b, s, b.fileName)
	comments := strings.Count(text[max(offset-1, 0):], "\n#")
	if offset == 0 && strings.HasPrefix(text, "#") {
		comments++
	}
	if comments > 0 {
		b.note("skipped %s with # at the start, as comments (put such an id in quotes)",
			prose.Counted(comments, "line"))
	}
	if end := markdownEnd(text, offset); s.separator == '|' && end < len(text) {
		b.note("skipped the text below the table, from line %d on", 1+strings.Count(text[:end], "\n"))
		text = text[:end]
	}
	r := newCSVReader(text[offset:], s.separator)
	for b.err == nil {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			t.finish()
			return
		}
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			b.line = linesAbove + bad.StartLine
			b.failf("%w; put a cell that holds quotes in quotes, and double those inside", bad.Err)
			return
		}
		line, _ := r.FieldPos(0)
		b.line = linesAbove + line
		t.addRow(cells)
	}
	if !s.isNamed && s.matrix == nil {
		b.admitGuess("a list of links with no header")
	}
}
