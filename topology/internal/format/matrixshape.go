package format

import (
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/units"
)

// A matrixShape is a table with a row and a column for each node.
type matrixShape struct {
	corner       string
	columns      []string
	indent       int // the empty cells before each row, as in a sheet that starts at B2
	rowsAreNamed bool
}

// numberedMatrix names the nodes of a matrix that does not.
func numberedMatrix(size int) *matrixShape {
	m := &matrixShape{}
	for v := range size {
		m.columns = append(m.columns, strconv.Itoa(v))
	}
	return m
}

func isZeroOrBlank(cell string) bool {
	return isBlank(cell) || isWordOf(cell, "x") || startsWithNumber(cell) && !strings.ContainsAny(cell, "123456789")
}

func isMatrixCell(cell string) bool {
	return startsWithNumber(cell) || isZeroOrBlank(cell) || meansNoAnswer(cell)
}

// isBareMatrix reports whether a row and those below it are a square of numbers with the diagonal of a matrix.
func (t top) isBareMatrix(first []string, below [][]string) bool {
	const smallest = 3 // two rows of two are as likely two links
	if len(first) < smallest && !t.isMatrix || !t.isOnDiagonal(first, 0) {
		return false
	}
	return t.isSquare(len(first), append([][]string{first}, below...))
}

// isOnDiagonal reports whether a cell may be a node's own: nothing, or its ping to itself, far below the others.
func (t top) isOnDiagonal(cells []string, at int) bool {
	if at >= len(cells) || isZeroOrBlank(cells[at]) || t.isMatrix {
		return true
	}
	own, _, isNumber := units.Split(cells[at])
	for i, cell := range cells {
		if other, _, ok := units.Split(cell); ok && i != at && other <= 2*own {
			return false
		}
	}
	return isNumber
}

// isSquare may see only the top of a large matrix.
func (t top) isSquare(size int, rows [][]string) bool {
	const enoughRows = 10
	if len(rows) > size || len(rows) < min(size, enoughRows) {
		return false
	}
	for i, cells := range rows {
		isFull := len(cells) == size || len(cells) == size-1 && i == size-1
		if !isFull || !t.isOnDiagonal(cells, i) {
			return false
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return !isMatrixCell(cell) }) {
			return false
		}
		if i < len(cells) && !isZeroOrBlank(cells[i]) && !t.isMatrix && !mirrors(rows, i) {
			return false
		}
	}
	return true
}

// mirrors reports whether the cells of a row are within twice those of its column, as times there and back are.
func mirrors(rows [][]string, at int) bool {
	for i, cells := range rows {
		if at < len(cells) && i < len(rows[at]) && numberOrUnknown(rows[at][i]) > 2*numberOrUnknown(cells[at]) {
			return false
		}
	}
	return true
}

// timeUnitOfRow returns the factor of a row such as ",ms,ms,ms", and 0 for any other.
func timeUnitOfRow(cells []string) float64 {
	if len(cells) < 2 || !isBlank(cells[0]) {
		return 0
	}
	common := 0.0
	for _, cell := range cells {
		if isBlank(cell) {
			continue
		}
		factor, ok := units.MsPer(strings.Trim(cell, " ()[]"))
		if !ok || common != 0 && factor != common {
			return 0
		}
		common = factor
	}
	return common
}

// labelledMatrix returns the matrix whose columns these names are, or nil.
func (t top) labelledMatrix(names []string, below [][]string) *matrixShape {
	if len(below) > 0 && timeUnitOfRow(below[0]) != 0 {
		below = below[1:]
	}
	if len(below) == 0 {
		return nil
	}
	indent := slices.IndexFunc(below[0], func(cell string) bool { return cell != "" })
	if indent >= len(names) {
		return nil
	}
	m := &matrixShape{corner: names[indent], columns: names[indent+1:], indent: indent, rowsAreNamed: true}
	switch {
	case names[0] != "" && t.isSquare(len(names), below) && !hasValues(fieldsOf(names)):
		return &matrixShape{columns: names}
	case m.corner == below[0][indent]: // there is no corner cell, as R writes
		m.corner = ""
		m.columns = names[indent:]
	case isNumber(m.corner):
		return nil
	}
	if len(m.columns) < 2 || slices.Contains(m.columns, "") || !m.fits(t, below) {
		return nil
	}
	return m
}

// fits reports whether the rows hold numbers, and are named as the columns are.
func (m *matrixShape) fits(t top, rows [][]string) bool {
	var numbers, others, fullDiagonal int
	hasRow := map[int]bool{}
	for _, cells := range rows {
		if len(cells) <= m.indent {
			continue
		}
		values := cells[m.indent+1:]
		for _, cell := range values {
			if startsWithNumber(cell) {
				numbers++
			} else if !isMatrixCell(cell) {
				others++
			}
		}
		own := slices.IndexFunc(m.columns, func(name string) bool { return strings.EqualFold(name, cells[m.indent]) })
		if own < 0 {
			continue
		}
		hasRow[own] = true
		if own < len(values) && !isZeroOrBlank(values[own]) && !t.isMatrix {
			fullDiagonal++
		}
	}
	// A few cells of text must not hide a matrix: they get an error with their line.
	const numbersForEachOther = 3
	if numbers == 0 || numbers < numbersForEachOther*others {
		return false
	}
	matched := len(hasRow)
	mostMatch := matched >= 2 && 2*matched > min(len(rows), len(m.columns))
	switch {
	case namesBothEnds(m.corner):
		return true
	case m.corner == "":
		return mostMatch || matched > 0 && fullDiagonal == 0
	case slices.ContainsFunc(m.columns, isNumber): // as a list of links could begin
		return mostMatch && fullDiagonal == 0
	}
	return mostMatch
}

// namesBothEnds reports whether a corner cell is such as "from \ to".
func namesBothEnds(corner string) bool {
	var found [meanings]bool
	for _, word := range wordsOf(corner) {
		end := endOf(word)
		found[end.meaning] = found[end.meaning] || end.rank == 0
	}
	return found[fromNode] && found[toNode] && strings.ContainsAny(corner, `/\`)
}
