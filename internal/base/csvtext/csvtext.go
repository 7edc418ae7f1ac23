// Package csvtext reads users' tables, and writes their text into CSV cells so that it stays text.
package csvtext

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"pgmsim/internal/base/lists"
)

// Separators are what may stand between cells, the likeliest first.
const Separators = ",;\t| "

// NewReader takes rows of any length. A row is valid until the next.
func NewReader(in io.Reader, separator rune) *csv.Reader {
	r := csv.NewReader(in)
	r.Comma = separator
	r.FieldsPerRecord = -1
	r.TrimLeadingSpace = separator != '\t'
	r.ReuseRecord = true
	return r
}

// isFormula reports whether a spreadsheet would run the text, once rid of leading apostrophes.
func isFormula(text string) bool {
	text = strings.TrimLeft(text, "' ")
	if text == "" || strings.IndexByte("=+-@\t\r", text[0]) < 0 {
		return false
	}
	_, err := strconv.ParseFloat(text, 64)
	return err != nil || strings.ContainsAny(text, "inxINX")
}

// Cell returns text as one CSV cell. A formula gets a leading apostrophe.
func Cell(text string) string {
	if isFormula(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, ",;\"\t\r\n") || strings.HasPrefix(text, "#") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// Row returns texts as a line of cells.
func Row(texts ...string) string {
	cells := lists.Map(texts, Cell)
	return strings.Join(cells, ",") + "\n"
}

// Text takes off the apostrophe that Cell put on.
func Text(cell string) string {
	if strings.HasPrefix(cell, "'") && isFormula(cell) {
		return cell[1:]
	}
	return cell
}
