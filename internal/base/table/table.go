// Package table has the one table that is printed as text, CSV and JSON.
//
// The libraries for text tables wrap or cut the cells of one that is too wide, which splits numbers. This one
// is split between its columns.
package table

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
)

// A Table has a cell for each column in each row.
type Table struct {
	Columns []Column
	Rows    []Row
}

// A Column without a Name is only for readers, and one with a Name and no Head is only for programs.
type Column struct {
	Name    string // in CSV and JSON
	Head    string
	Over    string // a head above that, which neighbours share
	IsText  bool   // and so is set to the left
	Repeats bool   // in each part of a table that is split
}

// A Row may be one of a group, whose title readers get above its first row.
type Row struct {
	Group string
	Cells []Cell
}

// A Cell is a text, or a number that Number or Count has made.
type Cell struct {
	Text  string
	After string // what qualifies it for readers, such as its interval

	isNumber bool
	value    float64
	decimals int // in CSV
}

// Texts makes a cell of each.
func Texts(texts ...string) []Cell {
	return lists.Map(texts, func(text string) Cell { return Cell{Text: text} })
}

// Number shows readers x in some format. Programs get more digits. What is not finite is absent.
func Number(format string, x float64) Cell {
	const decimals = 6
	c := Cell{Text: "-", isNumber: true, value: x, decimals: decimals}
	if !c.isAbsent() {
		c.Text = fmt.Sprintf(format, x)
	}
	return c
}

// WithDecimals gives programs so many decimals of a number.
func (c Cell) WithDecimals(decimals int) Cell {
	c.decimals = decimals
	return c
}

// Count is Number for a whole one.
func Count(n int) Cell { return Cell{Text: strconv.Itoa(n), isNumber: true, value: float64(n)} }

func (c Cell) isAbsent() bool { return !units.IsFinite(c.value) }

// Add appends a row that is in no group.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, Row{Cells: cells}) }

// only returns the table with the columns at some positions.
func (t Table) only(positions []int) Table {
	narrow := Table{Rows: make([]Row, len(t.Rows))}
	for _, at := range positions {
		narrow.Columns = append(narrow.Columns, t.Columns[at])
		for i, row := range t.Rows {
			narrow.Rows[i] = Row{Group: row.Group, Cells: append(narrow.Rows[i].Cells, row.Cells[at])}
		}
	}
	return narrow
}

func (t Table) positions(wanted func(Column) bool) []int {
	var positions []int
	for i, c := range t.Columns {
		if wanted(c) {
			positions = append(positions, i)
		}
	}
	return positions
}

// ForReaders leaves out the columns that are only for programs.
func (t Table) ForReaders() Table {
	return t.only(t.positions(func(c Column) bool { return c.Head != "" || c.Name == "" }))
}

func (t Table) forPrograms() Table {
	return t.only(t.positions(func(c Column) bool { return c.Name != "" }))
}

// CSV has a line of names, and then one for each row. An absent number is an empty cell.
func (t Table) CSV() string {
	t = t.forPrograms()
	var text strings.Builder
	names := lists.Map(t.Columns, func(c Column) string { return c.Name })
	text.WriteString(csvtext.Row(names...))
	for _, row := range t.Rows {
		cells := lists.Map(row.Cells, Cell.csv)
		text.WriteString(csvtext.Row(cells...))
	}
	return text.String()
}

func (c Cell) csv() string {
	switch {
	case !c.isNumber:
		return c.Text
	case c.isAbsent():
		return ""
	}
	return strconv.FormatFloat(c.value, 'f', c.decimals, 64)
}

// MarshalJSON gives an object for each row. An absent number is null, and an empty text is left out.
func (t Table) MarshalJSON() ([]byte, error) {
	t = t.forPrograms()
	objects := make([]string, len(t.Rows))
	for i, row := range t.Rows {
		var members []string
		for j, c := range row.Cells {
			if c.isNumber || c.Text != "" {
				members = append(members, inJSON(t.Columns[j].Name)+":"+c.json())
			}
		}
		objects[i] = "{" + strings.Join(members, ",") + "}"
	}
	return []byte("[" + strings.Join(objects, ",") + "]"), nil
}

func (c Cell) json() string {
	switch {
	case !c.isNumber:
		return inJSON(c.Text)
	case c.isAbsent():
		return "null"
	}
	return inJSON(c.value)
}

func inJSON[T string | float64](value T) string {
	text, _ := json.Marshal(value) // only a number that is not finite could fail
	return string(text)
}
