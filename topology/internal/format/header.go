package format

import (
	"slices"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
)

// This file finds the shape of a table, in text or in a workbook, from its first rows.

const (
	titleRows = 50 // how far down a header is looked for
	topRows   = titleRows + 50
)

// A topRow is one of the first rows of a table. Its cells are trimmed, and end with the last one that is not empty.
type topRow struct {
	cells     []string
	width     int // with the empty cells at its end
	isComment bool
}

func newTopRow(cells []string, isComment bool) topRow {
	used := cells[:usedCells(cells)]
	return topRow{cells: lists.Map(used, plainCell), width: len(cells), isComment: isComment}
}

func usedCells(cells []string) int {
	used := len(cells)
	for used > 0 && strings.TrimSpace(cells[used-1]) == "" {
		used--
	}
	return used
}

// A top is the first rows of a table.
type top struct {
	rows      []topRow
	separator rune
	isMatrix  bool // as the user says, whatever its diagonal
}

// noSeparator is that of a sheet.
const noSeparator = 0

// body returns the cells of those of rows that are neither empty, comments nor rulers.
func body(rows []topRow) [][]string {
	kept := lists.Filter(rows, func(row topRow) bool {
		return len(row.cells) > 0 && !row.isComment && !isRuler(row.cells)
	})
	return lists.Map(kept, func(row topRow) []string { return row.cells })
}

// A shape says how to read a table: as an edge list with these fields, or as a matrix.
type shape struct {
	separator rune
	start     int      // the row of the header, or else firstRow
	firstRow  int      // of the values
	titles    []string // the rows above the header
	comments  []string // likewise
	isNamed   bool     // it has a header
	width     int      // of the header
	fields    []field
	matrix    *matrixShape
}

// markedShape finds a table that is known by its header, or by being square.
func (t top) markedShape() *shape {
	for at, row := range t.rows[:min(len(t.rows), titleRows)] {
		if len(row.cells) < 2 {
			continue
		}
		s := t.shapeAt(at)
		if s == nil {
			continue
		}
		s.separator = t.separator
		s.start = at
		for _, title := range body(t.rows[:at]) {
			text := strings.TrimSpace(strings.Join(title, " "))
			if !strings.HasPrefix(text, "sep=") {
				s.titles = append(s.titles, text)
			}
		}
		for _, above := range t.rows[:at] {
			if above.isComment {
				s.comments = append(s.comments, strings.Join(above.cells, " "))
			}
		}
		return s
	}
	return nil
}

func (t top) shapeAt(at int) *shape {
	names := t.rows[at].cells
	below := body(t.rows[at+1:])
	if !t.rows[at].isComment && t.isBareMatrix(names, below) {
		return &shape{firstRow: at, matrix: numberedMatrix(len(names))}
	}
	// A matrix comes first, as its nodes may be called A and B, or source and target.
	m := t.labelledMatrix(names, below)
	if m != nil && !isNativeHeader(names) {
		return &shape{firstRow: at + 1, isNamed: true, matrix: m}
	}
	fields := fieldsOf(names)
	if hasEnds(fields) && t.isHeader(at, fields) {
		return &shape{firstRow: at + 1, isNamed: true, width: t.rows[at].width, fields: fields}
	}
	return nil
}

func isNativeHeader(names []string) bool {
	return strings.HasPrefix(strings.Join(names, ","), "from,to,delay_ms")
}

func fieldsOf(names []string) []field {
	fields := lists.Map(names, fieldOf)
	// Of several names for an end, as in "from,to,start,end", the plainest names the node.
	for _, end := range []meaning{fromNode, toNode} {
		least := uint8(rankOfVagueEnd)
		for _, f := range fields {
			if f.meaning == end {
				least = min(least, f.rank)
			}
		}
		for i, f := range fields {
			if f.meaning == end && f.rank > least {
				fields[i] = field{name: f.name}
			}
		}
	}
	markRoundTrips(fields, func(f *field) *field { return f })
	return fields
}

func column(fields []field, r meaning) int {
	return slices.IndexFunc(fields, func(f field) bool { return f.meaning == r })
}

func hasEnds(fields []field) bool {
	return column(fields, fromNode) >= 0 && column(fields, toNode) >= 0
}

func endsAreVague(fields []field) bool {
	return slices.ContainsFunc(fields, func(f field) bool { return f.rank == rankOfVagueEnd })
}

func hasValues(fields []field) bool {
	return slices.ContainsFunc(fields, func(f field) bool { return f.meaning > toNode || f.suspect })
}

func startsWithNumber(cell string) bool {
	_, _, ok := units.Split(cell)
	return ok
}

// isHeader tells a row that names both ends from a title such as "Links from A to B", and from a link such as "u v".
func (t top) isHeader(at int, fields []field) bool {
	row := t.rows[at]
	hasNumber := slices.ContainsFunc(row.cells, startsWithNumber)
	isProse := func(f field) bool { return f.meaning == ignored && !f.suspect && !startsWithNumber(f.name) }
	switch {
	case t.separator == ' ' && slices.ContainsFunc(fields, isProse) && !t.isAligned(at, fields):
		return false
	case hasNumber && endsAreVague(fields) && !hasValues(fields):
		return false
	case hasValues(fields), row.isComment:
		return true
	}
	from := column(fields, fromNode)
	to := column(fields, toNode)
	for _, cells := range body(t.rows) {
		namesNode := slices.Contains(cells, row.cells[from]) || slices.Contains(cells, row.cells[to])
		if namesNode && !slices.Equal(cells, row.cells) {
			return false
		}
	}
	above := body(t.rows[:at])
	followsLink := len(above) > 0 && len(above[len(above)-1]) == len(row.cells)
	return !followsLink || !endsAreVague(fields) && !hasNumber
}

// isAligned reports whether the next row has a cell for each field, and a number under a value's name.
func (t top) isAligned(at int, fields []field) bool {
	below := body(t.rows[at+1:])
	if len(below) == 0 || len(below[0]) != len(fields) {
		return false
	}
	for i, f := range fields {
		if (f.meaning == delay || f.meaning == loss) && startsWithNumber(below[0][i]) {
			return true
		}
	}
	return false
}

// assumedShape takes a table that starts with a link to have the native columns.
func (t top) assumedShape() *shape {
	native := []string{"from", "to", "delay_ms", "loss"}
	rows := body(t.rows)
	if len(rows) == 0 || len(rows[0]) < 2 || len(rows[0]) > len(native) {
		return nil
	}
	first := rows[0]
	if len(first) > 2 && !startsWithNumber(first[2]) || len(first) == 2 && !arePairs(rows) {
		return nil
	}
	return &shape{separator: t.separator, fields: fieldsOf(native[:len(first)])}
}

// arePairs tells a list of links from prose, and from a header with a slip in it.
func arePairs(rows [][]string) bool {
	first := rows[0]
	if isNumber(first[0]) && isNumber(first[1]) {
		return true
	}
	if isWordOf(first[0], "from") || isWordOf(first[1], "to") || strings.HasSuffix(first[0], ":") {
		return false
	}
	return len(rows) > 1 && !slices.ContainsFunc(rows, func(cells []string) bool { return len(cells) != 2 })
}
