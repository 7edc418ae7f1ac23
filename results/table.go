package results

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/interval"
)

// A table is text, for the terminal or the report.
type table struct {
	head []string
	rows [][]string
	keys int // how many of the columns name the sweep point
}

// newTable starts a table whose first columns are the swept keys.
func (s *Summary) newTable() table {
	return table{head: slices.Clone(s.plan.SweptKeys), keys: len(s.plan.SweptKeys)}
}

// meansTable has a row for each point.
func (s *Summary) meansTable(columns []column, mostRows int) table {
	t := s.newTable()
	for _, c := range columns {
		t.head = append(t.head, c.head)
	}
	for _, p := range s.points[:min(len(s.points), mostRows)] {
		row := slices.Clone(p.values)
		for _, c := range columns {
			e := s.estimate(p, c.name)
			if !c.withInterval {
				e.Half = math.NaN()
			}
			row = append(row, show(c.name, e))
		}
		t.rows = append(t.rows, row)
	}
	return t
}

// show rounds for reading.
func show(column string, e interval.Estimate) string {
	const tooLongInFull = 1e9
	switch {
	case !isKnown(e.Mean):
		return "-"
	case math.Abs(e.Mean) >= tooLongInFull:
		return strconv.FormatFloat(e.Mean, 'e', 2, 64)
	}
	decimals := decimalsFor(column, e)
	if !isKnown(e.Half) {
		return fmt.Sprintf("%.*f", decimals, e.Mean)
	}
	return fmt.Sprintf("%.*f ± %.*f", decimals, e.Mean, decimals, e.Half)
}

func decimalsFor(column string, e interval.Estimate) int {
	size := math.Abs(e.Mean)
	isTime := strings.HasSuffix(column, "_ms")
	isRatio := strings.Contains(column, "_over_") && !strings.HasSuffix(column, "_pct")
	isExactCount := !isTime && size == math.Round(size) && !isPositive(e.Half)
	switch {
	case isRatio, isTime && size < 10:
		return 3
	case isExactCount, size >= 1000:
		return 0
	case size < 1:
		return 2
	}
	return 1
}
