package results

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/table"
	"pgmsim/internal/base/units"
	"pgmsim/internal/column"
)

// estimateCell rounds for reading.
func estimateCell(figure string, e interval.Estimate) table.Cell {
	const tooLongInFull = 1e9
	switch {
	case !isKnown(e.Mean):
		return table.Cell{Text: "-"}
	case isInfinite(e.Mean):
		return table.Cell{Text: spellInfinity(e.Mean)}
	case math.Abs(e.Mean) >= tooLongInFull:
		return table.Cell{Text: strconv.FormatFloat(e.Mean, 'e', 2, 64)}
	}
	decimals := decimalsFor(figure, e)
	cell := table.Cell{Text: fmt.Sprintf("%.*f", decimals, e.Mean)}
	if isKnown(e.Half) {
		cell.After = fmt.Sprintf(" ± %.*f", decimals, e.Half)
	}
	return cell
}

func spellInfinity(x float64) string {
	if x < 0 {
		return "-" + infinite
	}
	return infinite
}

// signed marks a difference above 0.
func signed(cell table.Cell) table.Cell {
	if !strings.HasPrefix(cell.Text, "-") && strings.Trim(cell.Text, "0.") != "" {
		cell.Text = "+" + cell.Text
	}
	return cell
}

func show(figure string, e interval.Estimate) string {
	cell := estimateCell(figure, e)
	return cell.Text + cell.After
}

func showValue(figure string, x float64) string {
	return show(figure, interval.Estimate{Mean: x, Half: math.NaN()})
}

func decimalsFor(figure string, e interval.Estimate) int {
	size := math.Abs(e.Mean)
	unit := column.Named(figure).Unit
	isTime := unit == units.Milliseconds
	isExactCount := !isTime && size == math.Round(size) && !isPositive(e.Half)
	switch {
	case unit == units.Ratio, isTime && size < 10 && size > 0 && !(e.Half >= 0.1):
		return 3
	case isExactCount, size >= 1000, e.Half >= 50:
		return 0
	case size < 0.01 && size > 0: // a rare loss must not round to none
		return int(math.Ceil(-math.Log10(size)))
	case size < 1, e.Half > 0 && e.Half < 0.1:
		return 2
	}
	return 1
}

// showShare rounds a percentage to two digits, but never to all or none.
func showShare(pct float64) string {
	rounded := units.Digits(pct, 2)
	if rounded == percent && pct < percent {
		return "over 99%"
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64) + "%"
}
