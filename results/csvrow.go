package results

import (
	"bytes"
	"math"
	"strconv"

	"pgmsim/internal/base/csvtext"
)

const nsPerMs = 1_000_000

// Each of these appends a cell and a comma.

func appendText(row []byte, cell string) []byte { return append(append(row, cell...), ',') }

// appendQuoted takes texts that may hold anything, and has a cell for each.
func appendQuoted(row []byte, texts ...string) []byte {
	for _, text := range texts {
		row = appendText(row, csvtext.Cell(text))
	}
	return row
}

func appendInt(row []byte, n int64) []byte { return append(strconv.AppendInt(row, n, 10), ',') }

func appendEmpty(row []byte) []byte { return append(row, ',') }

// appendMs is exact, and several times as fast as formatting a float.
func appendMs(row []byte, ns int64) []byte {
	row = strconv.AppendInt(row, ns/nsPerMs, 10)
	fraction := ns % nsPerMs
	if fraction == 0 {
		return append(row, ',')
	}
	// A leading 1 keeps the fraction's leading zeros, and then becomes the point.
	point := len(row)
	row = strconv.AppendInt(row, nsPerMs+fraction, 10)
	row[point] = '.'
	for row[len(row)-1] == '0' {
		row = row[:len(row)-1]
	}
	return append(row, ',')
}

func appendNumbers(row []byte, numbers ...float64) []byte {
	for _, x := range numbers {
		row = appendNumber(row, x)
	}
	return row
}

// appendNumber keeps six decimals, which in ms is the clock's own step.
func appendNumber(row []byte, x float64) []byte {
	const decimals = 6
	if math.IsNaN(x) {
		return appendEmpty(row)
	}
	if isInfinite(x) {
		return appendText(row, spellInfinity(x))
	}
	if x == 0 { // as most figures of a large sweep are
		return appendText(row, "0")
	}
	row = strconv.AppendFloat(row, x, 'f', decimals, 64)
	row = bytes.TrimRight(row, "0")
	row = bytes.TrimSuffix(row, []byte("."))
	return append(row, ',')
}
