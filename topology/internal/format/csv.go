package format

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/units"
	"pgmsim/topology/internal/graph"
)

const (
	separators = ",;\t| "
	titleLines = 50 // how far down a header is looked for
)

// A table is the shape of an edge list.
type table struct {
	separator     rune
	names         []string
	fields        []field
	offset, lines int // of what precedes the first row
}

func newCSVReader(text string, separator rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma = separator
	r.Comment = '#'
	r.FieldsPerRecord = -1
	r.ReuseRecord = true
	r.TrimLeadingSpace = separator != '\t'
	return r
}

// scanTop offers the first lines, split at each separator in turn, until accept takes one.
func scanTop(text string, accept func(t *table, line string) bool) *table {
	t := new(table)
	text = text[:min(len(text), headBytes)]
	for t.offset < len(text) && t.lines < titleLines {
		line := firstRow(text[t.offset:])
		for _, t.separator = range separators {
			t.names, _ = newCSVReader(strings.TrimLeft(line, "#"), t.separator).Read()
			if accept(t, line) {
				return t
			}
		}
		t.skip(line)
	}
	return nil
}

func (t *table) skip(row string) {
	t.offset += len(row)
	t.lines += max(strings.Count(row, "\n"), 1)
}

// firstRow is a line, or a few if a quoted cell wraps.
func firstRow(text string) string {
	const mostLines = 8
	var ends []int
	end := 0
	for line := range strings.Lines(text) {
		end += len(line)
		ends = append(ends, end)
		if strings.Count(text[:end], `"`)%2 == 0 {
			return text[:end]
		}
		if len(ends) == mostLines {
			break
		}
	}
	return text[:ends[0]]
}

func findHeader(text string) *table {
	return scanTop(text, func(t *table, line string) bool {
		t.fields = t.fields[:0]
		var numbers, others int
		for _, name := range t.names {
			f := fieldOf(name)
			t.fields = append(t.fields, f)
			if _, _, ok := units.Split(name); ok {
				numbers++
			} else if f.role == ignored && name != "" {
				others++
			}
		}
		// A row such as "a,b,10", or a title such as "Links from A to B", is no header.
		if t.column(fromNode) < 0 || t.column(toNode) < 0 {
			return false
		}
		if numbers > 0 && len(t.names[t.column(fromNode)]) == 1 || t.separator == ' ' && others > 0 {
			return false
		}
		t.skip(line)
		t.preferPlainEnds()
		return true
	})
}

// preferPlainEnds lets "start" and "end" be other things beside "from" and "to".
func (t *table) preferPlainEnds() {
	isVague := func(i int) bool {
		vague := []string{"start", "end", "origin", "parent", "child", "a", "b", "u", "v"}
		return slices.Contains(vague, strings.ToLower(strings.TrimSpace(t.names[i])))
	}
	var hasPlain [roles]bool
	for i, f := range t.fields {
		hasPlain[f.role] = hasPlain[f.role] || !isVague(i)
	}
	for i, f := range t.fields {
		if hasPlain[f.role] && isVague(i) {
			t.fields[i] = field{}
		}
	}
}

// assumeHeader takes a file that starts with a link to have the native columns.
func assumeHeader(text string) *table {
	first := true
	t := scanTop(text, func(t *table, line string) bool {
		if strings.TrimSpace(line) == "" || line[0] == '#' || !first {
			return false
		}
		first = t.separator != ' '
		if len(t.names) == 2 {
			return graph.Known(numberOrUnknown(t.names[0]) + numberOrUnknown(t.names[1]))
		}
		if len(t.names) < 3 || len(t.names) > 4 {
			return false
		}
		_, _, ok := units.Split(t.names[2])
		return ok
	})
	if t != nil {
		t.names = []string{"from", "to", "delay_ms", "loss"}[:len(t.names)]
		for _, name := range t.names {
			t.fields = append(t.fields, fieldOf(name))
		}
	}
	return t
}

func (t *table) column(r role) int {
	return slices.IndexFunc(t.fields, func(f field) bool { return f.role == r })
}

// check refuses two columns for one value, and notes those that go unused.
func (t *table) check(b *builder) error {
	var unused []string
	for i, f := range t.fields {
		first := t.column(f.role)
		switch {
		case f.role == ignored || f.role >= label:
			if strings.TrimSpace(t.names[i]) != "" {
				unused = append(unused, badinput.Quote(t.names[i]))
			}
		case first != i && f.role != weight:
			b.line = t.lines
			return badinput.Errorf("columns %s and %s give the same thing; remove or rename one",
				badinput.Quote(t.names[first]), badinput.Quote(t.names[i]))
		}
	}
	if len(unused) > 0 {
		b.note("unused columns: %s", strings.Join(unused[:min(len(unused), 10)], ", "))
	}
	return nil
}

func parseCSV(b *builder, text string) error {
	t := findHeader(text)
	if t == nil {
		t = assumeHeader(text)
		if t == nil {
			return badinput.Errorf("no known format, and no header that names both ends of a link; " +
				"start an edge list with from,to,delay_ms,loss or set topology.format (--input-format)")
		}
		b.note("there is no header, so the columns are read as %s", strings.Join(t.names, ","))
	}
	if err := t.check(b); err != nil {
		return err
	}
	comments := strings.Count(text[max(t.offset-1, 0):], "\n#")
	if comments > 0 {
		b.note("%d lines start with # and are skipped as comments (put such an id in quotes)", comments)
	}
	r := newCSVReader(text[t.offset:], t.separator)
	marks := decimalMarks{semicolons: t.separator == ';'}
	attrs := make([]attr, len(t.fields))
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return marks.check(b)
		}
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			b.line = t.lines + bad.StartLine
			return badinput.Errorf("%w; put a cell that holds quotes in quotes, and double those inside", bad.Err)
		}
		line, _ := r.FieldPos(0)
		b.line = t.lines + line
		if err := t.addRow(b, cells, attrs, &marks); err != nil {
			return err
		}
	}
}

func (t *table) addRow(b *builder, cells []string, attrs []attr, marks *decimalMarks) error {
	used := len(cells)
	for used > 0 && strings.TrimSpace(cells[used-1]) == "" {
		used--
	}
	if used == 0 || slices.Equal(cells, t.names) {
		return nil
	}
	if used > len(t.fields) {
		return badinput.Errorf("%d cells under a header of %d; "+
			"quote a cell that holds the separator, such as a decimal comma", used, len(t.fields))
	}
	var from, to string
	for i, f := range t.fields {
		attrs[i] = attr{field: f}
		if i >= len(cells) {
			if f.role != ignored {
				return badinput.Errorf("the row ends before column %s; give it all %d cells, empty ones too",
					badinput.Quote(t.names[i]), len(t.fields))
			}
			continue
		}
		cell := strings.TrimSpace(cells[i])
		switch f.role {
		case fromNode:
			from = csvtext.Text(cell)
		case toNode:
			to = csvtext.Text(cell)
		case delay, loss, bandwidth, weight, distanceKm:
			attrs[i].value = marks.plain(cell, b.line)
		default:
			attrs[i].value = csvtext.Text(cell)
		}
	}
	if len(b.Links) == 0 {
		b.Source = strings.Clone(strings.TrimSpace(from))
	}
	return b.link(from, to, false, attrs...)
}
