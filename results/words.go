package results

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"pgmsim/internal/base/units"
	"pgmsim/internal/column"
)

// This file puts the labels of columns into words.

const timeQuantity = "time"

// withMethod names the placement method, if all runs have the same.
func (s *Summary) withMethod(words string) string {
	method := "the method"
	if s.method != "" && !slices.Contains(s.plan.SweptKeys, methodKey) {
		method = s.method
	}
	return strings.ReplaceAll(words, column.Method, method)
}

func withUnit(words string, unit units.Unit) string {
	if unit == units.None || unit == units.Ratio {
		return words
	}
	return words + " (" + string(unit) + ")"
}

// headOf words a column for a table, or within a sentence.
func (s *Summary) headOf(name string) string {
	c := column.Named(name)
	return withUnit(s.withMethod(c.Label), c.Unit)
}

// quantityOf labels the axis that a column shares with others.
func (s *Summary) quantityOf(name string) string {
	c := column.Named(name)
	switch {
	case c.Quantity != "":
		return withUnit(c.Quantity, c.Unit)
	case c.Unit == units.Milliseconds:
		return withUnit(timeQuantity, c.Unit)
	}
	return s.headOf(name)
}

// groupWords names the axis that some columns of one quantity share, and each of them on it.
func (s *Summary) groupWords(names []string) (axis string, series []string) {
	const modelName = "model_makespan_ms"
	if len(names) == 1 {
		return capital(s.headOf(names[0])), []string{""}
	}
	ofTheModel, ofMakespans := true, true
	for _, name := range names {
		c := column.Named(name)
		ofTheModel = ofTheModel && c.Kind == column.Modelled && c.Unit == units.Milliseconds
		ofMakespans = ofMakespans && (c.Over == column.CompletePackets || name == modelName)
	}
	for _, name := range names {
		c := column.Named(name)
		if ofTheModel && name == modelName { // among its own bounds, it is the method's
			c.Series = column.Method
		}
		series = append(series, cmp.Or(s.renamed(name), s.withMethod(c.Series), s.withMethod(c.Label)))
	}
	switch {
	case ofTheModel:
		return capital(s.headOf(modelName)), series
	case ofMakespans:
		return "Makespan (ms)", series
	}
	return capital(s.quantityOf(names[0])), series
}

func isMeasured(name string) bool { return column.Named(name).IsMeasured() }

func isOfSurvivors(name string) bool { return column.Named(name).IsOfSurvivors() }

func capital(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	if size == 0 {
		return s
	}
	return string(unicode.ToUpper(first)) + s[size:]
}
