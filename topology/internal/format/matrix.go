package format

import (
	"cmp"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
)

// A matrix has in each cell the delay from its row's node to its column's.
type matrix struct {
	*builder
	*matrixShape
	cell   field
	spaced bool // so an empty cell cannot be seen
	marks  decimalMarks

	columnIDs []string          // empty for a summary
	byFolded  map[string]string // the columns' ids
	rows      []string
	hasRow    map[string]bool
	summaries []string // rows and columns such as "Total"
	noLinks   int      // cells of 0 or less, off the diagonal
	largest   float64
}

// unnamedMatrix stands for a caption where none says what the cells are.
const unnamedMatrix = "the matrix"

func newMatrix(b *builder, s *shape, captions []string) *matrix {
	m := &matrix{builder: b, matrixShape: s.matrix, spaced: s.separator == ' ', hasRow: map[string]bool{}}
	b.isMatrix = true
	m.marks.semicolons = s.separator == ';'
	m.chooseQuantity(captions)
	m.byFolded = map[string]string{}
	m.columnIDs = make([]string, len(m.columns))
	for i, name := range m.columns {
		if m.isSummary(name) {
			continue
		}
		known := len(b.Nodes)
		v := b.place(b.nodeName(name, m.indent+1+i))
		if len(b.Nodes) == known {
			b.failf("the matrix has two columns for %s; remove or rename one", badinput.Quote(name))
			break
		}
		m.columnIDs[i] = b.Nodes[v].ID
		m.byFolded[fold(m.columnIDs[i])] = m.columnIDs[i]
	}
	return m
}

// isSummary also keeps the name for the notice.
func (m *matrix) isSummary(name string) bool {
	found := isWordOf(name, "total", "grand total", "sum", "average", "avg", "mean", "median", "minimum", "maximum")
	if found && !slices.Contains(m.summaries, name) {
		m.summaries = append(m.summaries, strings.Clone(name))
	}
	return found
}

func (m *matrix) chooseQuantity(captions []string) {
	const choice = "topology.format or --input-format"
	m.cell = quantityOf(captions)
	switch {
	case m.wantsMatrix():
		m.cell = field{meaning: delay, roundTrip: m.givenFormat == "rtt-matrix"}
	case m.cell.givesNoDelays():
		m.failf("going by %s, this matrix does not hold delays; "+
			"give a list of links, or if they are delays set %s to matrix", badinput.Quote(m.cell.name), choice)
	case m.cell.meaning == weight, m.cell.meaning == distanceKm:
		m.note("going by %s, the matrix holds lengths or weights (if they are delays, set %s to matrix)",
			badinput.Quote(m.cell.name), choice)
	case !m.cell.roundTrip:
		m.cell.meaning = delay
		m.note("the matrix is read as one-way delays (if they are round trips, set %s to rtt-matrix)", choice)
	}
	m.cell.name = cmp.Or(m.cell.name, unnamedMatrix)
	if m.cell.meaning == delay {
		m.cell.factor = timeUnitOf(captions)
	}
	if m.Format != "xlsx" {
		m.Format = "matrix"
		if m.cell.roundTrip {
			m.Format = "rtt-matrix"
		}
	}
}

func (m *matrix) uses(column int) bool { return column >= m.indent }

func (m *matrix) addRow(cells []string) {
	cells = cells[:usedCells(cells)]
	if len(cells) == 0 || len(m.rows) == 0 && isRuler(cells) {
		return
	}
	if len(m.rows) == 0 && timeUnitOfRow(cells) != 0 {
		m.cell.factor = timeUnitOfRow(cells)
		return
	}
	from, values := m.splitRow(cells)
	isLowerTriangle := len(values) == len(m.rows) || len(values) == len(m.rows)+1
	switch {
	case m.err != nil, m.isSummary(from):
	case len(values) > len(m.columns):
		m.failf("%d values in a matrix of %d columns; "+
			"quote a cell that holds the separator, such as a decimal comma", len(values), len(m.columns))
	case m.spaced && len(values) < len(m.columns) && !isLowerTriangle:
		m.failf("%d values in a matrix of %d columns; write - for each empty cell", len(values), len(m.columns))
	case m.hasRow[from]:
		m.failf("the matrix has two rows for %s; keep one matrix to a file or a sheet", badinput.Quote(from))
	default:
		m.addValues(from, values)
	}
}

func (m *matrix) addValues(from string, values []string) {
	from = strings.Clone(from)
	m.hasRow[from] = true
	m.rows = append(m.rows, from)
	for i, value := range values {
		if m.columnIDs[i] == "" {
			continue
		}
		value = m.marks.plain(strings.TrimSpace(value), m.line)
		m.addCell(from, m.columnIDs[i], value)
	}
}

func (m *matrix) splitRow(cells []string) (from string, values []string) {
	if !m.rowsAreNamed {
		if len(m.rows) == len(m.columns) {
			m.failf("the matrix has more rows than its %d columns; "+
				"keep one matrix to a file or a sheet", len(m.columns))
			return "", nil
		}
		return cmp.Or(m.columnIDs[len(m.rows)], m.columns[len(m.rows)]), cells
	}
	if len(cells) <= m.indent || usedCells(cells[:m.indent]) > 0 || strings.TrimSpace(cells[m.indent]) == "" {
		m.failf("this row of the matrix does not start with the name of a node; " +
			"add the name, or remove the row")
		return "", nil
	}
	from = m.nodeName(cells[m.indent], m.indent)
	if _, ok := m.Find(from); !ok { // a column may spell it in another case
		from = cmp.Or(m.byFolded[fold(from)], from)
	}
	return from, cells[m.indent+1:]
}

func (m *matrix) addCell(from, to, value string) {
	if isBlank(value) || from == to && isMatrixCell(value) {
		return
	}
	number, _, isNumber := units.Split(value)
	if isNumber && number <= 0 || isWordOf(value, "x") {
		m.noLinks++
		return
	}
	if strings.HasSuffix(value, "%") {
		m.failf("going by %s, this matrix does not hold delays; give a list of links", badinput.Quote(value))
	}
	if m.cell.meaning != delay && !isNumber {
		m.failf("%s is not a number; write one, or leave the cell empty", badinput.Quote(value))
	}
	m.largest = max(m.largest, number)
	m.link(from, to, unsaid, attr{field: m.cell, value: value})
}

func (m *matrix) finish() {
	if len(m.rows) > 0 && m.rowsAreNamed {
		m.noteUnmatched()
	}
	if !m.rowsAreNamed && len(m.rows) < len(m.columns) {
		m.failf("the matrix has %d columns but %d rows; it may be cut short",
			len(m.columns), len(m.rows))
	}
	if len(m.summaries) > 0 {
		m.note("left out %s of the matrix, as no node", quotedList(m.summaries, mostNodesShown))
	}
	m.noteCells()
	if len(m.Links) > 0 {
		m.Source = m.rows[0]
		if _, ok := m.Find(m.Source); !ok {
			m.Source = ""
		}
	}
	m.marks.check(m.builder)
}

func (m *matrix) noteCells() {
	if m.noLinks > 0 {
		m.note("no link is made of %s with 0 or less, or an x, off the diagonal", prose.Counted(m.noLinks, "cell"))
	}
	isUnexplained := m.cell.name == unnamedMatrix && !m.wantsMatrix() && len(m.bare.delays) > 0
	if isUnexplained && m.largest <= 1 {
		m.note("warning: no cell is above 1, so these may be loss rates or seconds, and no delays in ms")
	}
}

// noteUnmatched shows up a slip in a name, and a file that is cut short.
func (m *matrix) noteUnmatched() {
	lone := lists.Filter(m.rows, func(name string) bool { return m.byFolded[fold(name)] == "" })
	lone = append(lone, lists.Filter(m.columnIDs, func(id string) bool { return id != "" && !m.hasRow[id] })...)
	if len(lone) > 0 {
		m.note("the matrix has only a row or only a column for %s", quotedList(lone, mostNodesShown))
	}
}
