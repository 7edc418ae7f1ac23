package results

import (
	"math"
	"slices"
	"strconv"
)

// A table is text, for the terminal or the report.
type table struct {
	head []string
	rows [][]string
	keys int // how many of the columns name the row
}

// newTable starts a table whose first columns are the swept keys.
func (s *Summary) newTable() table {
	return table{head: slices.Clone(s.plan.SweptKeys), keys: len(s.plan.SweptKeys)}
}

// meansTable has a row for each point. If runs are missing, it says how many each point has.
func (s *Summary) meansTable(columns []column, mostRows int) table {
	t := s.newTable()
	if len(s.Missing) > 0 {
		t.head = append(t.head, "runs")
	}
	for _, c := range columns {
		t.head = append(t.head, c.head)
	}
	for _, p := range s.points[:min(len(s.points), mostRows)] {
		row := slices.Clone(p.values)
		if len(s.Missing) > 0 {
			row = append(row, strconv.Itoa(p.runs))
		}
		for _, c := range columns {
			row = append(row, s.cell(p, c))
		}
		t.rows = append(t.rows, row)
	}
	return t
}

func (s *Summary) cell(p *point, c column) string {
	e := s.estimate(p, c.name)
	if !c.withInterval {
		e.Half = math.NaN()
	}
	text := show(c.name, e)
	if c.name == lostColumn && e.Mean > 0 {
		text += " (" + showShare(s.mean(p, lostShareColumn)) + ")"
	}
	if p.lacksRuns(e) {
		text += runsInBrackets(e.Count)
	}
	return text
}

func runsInBrackets(runs int) string { return " [" + counted(runs, "run") + "]" }
