package format

import (
	"fmt"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
)

// A table takes the rows of values of a text file or a sheet.
type table interface {
	addRow(cells []string)
	uses(column int) bool
	finish()
}

func (b *builder) wantsMatrix() bool { return strings.HasSuffix(b.givenFormat, "matrix") }

// newTable takes the names of the sheet and the file too, as they may say what a matrix holds.
func newTable(b *builder, s *shape, names ...string) table {
	if len(s.titles) > 0 {
		b.note("skipped %s above the table: %s",
			prose.Counted(len(s.titles), "line"), quotedList(s.titles, mostNodesShown))
	}
	if s.matrix != nil {
		return newMatrix(b, s, s.captions(names))
	}
	if b.wantsMatrix() {
		b.failf("this is no matrix; name the nodes in the first row and the first column, " +
			"or leave out topology.format (--input-format)")
	}
	t := &edgeTable{builder: b, fields: s.fields, width: max(s.width, len(s.fields))}
	t.isSheet = s.separator == noSeparator
	t.marks.semicolons = s.separator == ';'
	for _, f := range s.fields {
		t.names = append(t.names, f.name)
		b.programHints.seeName(f.name)
		b.hasTimes = b.hasTimes || f.marksSample
	}
	if !s.isNamed {
		b.note("there is no header, so the columns are read as %s", strings.Join(t.names, ","))
	} else if endsAreVague(s.fields) && !hasValues(s.fields) {
		b.note("the row %s is read as a header", badinput.Quote(strings.Join(t.names, ",")))
	}
	t.checkColumns()
	return t
}

// nodeName reads a cell. A spreadsheet's error in place of a name would join all that link to one.
func (b *builder) nodeName(cell string, column int) string {
	name := strings.TrimSpace(csvtext.Text(strings.TrimSpace(cell)))
	if strings.HasPrefix(name, "#") && (name == "#N/A" || strings.ContainsAny(name[len(name)-1:], "!?")) {
		b.failf("%s holds the error %s in place of a node's name; mend its formula, or remove the row",
			b.cellName(column), badinput.Quote(name))
	}
	return plainCell(name)
}

// plainCell takes off spaces, breaks, and Markdown's marks for bold and for code.
func plainCell(cell string) string {
	cell = strings.TrimSpace(cell)
	for _, mark := range []string{"**", "`"} {
		if inner, ok := strings.CutPrefix(cell, mark); ok && len(inner) > len(mark) && strings.HasSuffix(inner, mark) {
			cell = strings.TrimSpace(strings.TrimSuffix(inner, mark))
		}
	}
	return onOneLine(cell)
}

// cellName is that of a column's cell in the row that is being read.
func (b *builder) cellName(column int) string {
	if b.Format != "xlsx" {
		return fmt.Sprint("column ", column+1)
	}
	name := fmt.Sprint(b.line)
	for column++; column > 0; column = (column - 1) / letters {
		name = string(rune('A'+(column-1)%letters)) + name
	}
	return "cell " + name
}

// An edgeTable has a link in each row.
type edgeTable struct {
	*builder
	fields  []field
	names   []string
	width   int  // of the header, with any empty cells at its end
	isSheet bool // where no row is too short or too long
	marks   decimalMarks
	attrs   []attr
	unnamed []int // columns that hold something under no name
}

func (t *edgeTable) uses(column int) bool {
	return column < len(t.fields) && t.fields[column].meaning != ignored && t.fields[column].meaning < label
}

// checkColumns refuses two columns for one value, and notes those that go unused.
func (t *edgeTable) checkColumns() {
	var suspects, others []string
	for i, f := range t.fields {
		first := slices.IndexFunc(t.fields, func(g field) bool { return g.meaning == f.meaning && g.rank == f.rank })
		switch {
		case f.isRemark:
		case f.suspect:
			suspects = append(suspects, f.name)
		case !t.uses(i) && f.name != "":
			others = append(others, f.name)
		case t.uses(i) && first != i && f.meaning != weight:
			t.failf("columns %s and %s give the same thing; remove or rename one",
				badinput.Quote(t.names[first]), badinput.Quote(f.name))
			return
		}
	}
	t.Unused = suspects
	unused := slices.Concat(suspects, others)
	if len(unused) > 0 {
		t.note("unused columns: %s", quotedList(unused, mostNamesShown))
	}
}

func (t *edgeTable) addRow(cells []string) {
	used := usedCells(cells)
	if used == 0 || t.isHeaderAgain(cells[:used]) || len(t.Nodes) == 0 && isRuler(cells) {
		return
	}
	if len(t.Nodes) == 0 && t.takeUnits(cells[:used]) {
		return
	}
	t.checkLength(cells, used)
	var from, to string
	t.attrs = t.attrs[:0]
	for i, cell := range cells[:used] {
		cell = strings.TrimSpace(cell)
		if !t.uses(i) {
			t.passOverCell(i, cell)
			if i < len(t.fields) && t.fields[i].marksCircuit {
				t.attrs = append(t.attrs, attr{field: t.fields[i], value: cell})
			}
			continue
		}
		f := &t.fields[i]
		switch f.meaning {
		case fromNode:
			from = t.nodeName(cell, i)
		case toNode:
			to = t.nodeName(cell, i)
		case oneWay, caveat, fromLabel, toLabel, toReceives:
			t.attrs = append(t.attrs, attr{field: *f, value: csvtext.Text(cell)})
		default:
			t.attrs = append(t.attrs, attr{field: *f, value: t.marks.plain(cell, t.line)})
		}
	}
	for _, f := range t.fields[min(used, len(t.fields)):] {
		t.attrs = append(t.attrs, attr{field: f})
	}
	if len(t.Nodes) == 0 {
		t.Source = strings.Clone(from)
	}
	t.link(from, to, unsaid, t.attrs...)
}

func (t *edgeTable) isHeaderAgain(cells []string) bool {
	return slices.EqualFunc(cells, t.names, func(cell, name string) bool { return plainCell(cell) == name })
}

// isRuler reports whether a row is the line that Markdown and database shells draw under a header.
func isRuler(cells []string) bool {
	text := strings.Join(cells, "")
	return containsAny(text, "--", "-:") && strings.Trim(text, "-+: ") == ""
}

// takeUnits reads a row of units under the header, such as ",,ms,%".
func (t *edgeTable) takeUnits(cells []string) bool {
	if len(cells) > len(t.fields) {
		return false
	}
	fields := slices.Clone(t.fields)
	found := false
	for i, cell := range cells {
		unit := strings.Trim(cell, " ()[]")
		if isBlank(unit) || !t.uses(i) {
			continue
		}
		factor, ok := factorOf(fields[i].meaning, unit)
		if !ok {
			return false
		}
		fields[i].factor = factor
		found = true
	}
	t.fields = fields
	return found
}

func (t *edgeTable) checkLength(cells []string, used int) {
	if t.isSheet {
		return
	}
	if used > t.width {
		t.failf("%d cells under a header of %d; "+
			"quote a cell that holds the separator, such as a decimal comma", used, t.width)
	}
	for i := len(cells); i < len(t.fields); i++ {
		if t.fields[i].meaning != ignored {
			t.failf("the row ends before column %s; give it all %d cells, empty ones too",
				badinput.Quote(t.names[i]), len(t.fields))
		}
	}
}

func (t *edgeTable) passOverCell(column int, cell string) {
	isNamed := column < len(t.names) && t.names[column] != ""
	if !isNamed && cell != "" && len(t.unnamed) <= mostNamesShown && !slices.Contains(t.unnamed, column) {
		t.unnamed = append(t.unnamed, column)
	}
}

func (t *edgeTable) finish() {
	if len(t.unnamed) > 0 {
		slices.Sort(t.unnamed)
		numbers := lists.Map(t.unnamed, func(column int) string { return fmt.Sprint(column + 1) })
		t.note("unused columns with no name: number %s", strings.Join(numbers, ", "))
	}
	t.marks.check(t.builder)
}
