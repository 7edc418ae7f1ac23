package format

import (
	"math"
	"strconv"
	"strings"

	"pgmsim/internal/base/units"
)

// A numberFormat is what the way in which a sheet shows a number says of its meaning.
type numberFormat struct {
	isPercent bool   // 0.02 is shown as 2%
	isDate    bool   // what a spreadsheet makes of "1.5" typed where the comma is decimal
	scalings  int    // each divides by 1,000 what is shown
	unit      string // shown after the number, as by the format 0.0 "ms"
}

// builtInFormat knows the formats that ECMA-376 numbers in its part 1, 18.8.30.
func builtInFormat(id string) numberFormat {
	switch id {
	case "9", "10":
		return numberFormat{isPercent: true}
	case "14", "15", "16", "17", "18", "19", "20", "21", "22", "45", "46", "47":
		return numberFormat{isDate: true}
	case "27", "28", "29", "30", "31", "32", "33", "34", "35", "36",
		"50", "51", "52", "53", "54", "55", "56", "57", "58":
		return numberFormat{isDate: true} // in East Asian versions
	}
	return numberFormat{}
}

func customFormat(code string) numberFormat {
	symbols, literal := splitFormat(code)
	symbols = strings.ReplaceAll(strings.ToLower(symbols), "general", "0")
	literal = strings.TrimSpace(literal)
	whole, decimals, _ := strings.Cut(strings.TrimSpace(symbols), ".")
	scalings := len(whole+decimals) - len(strings.TrimRight(whole, ",")+strings.TrimRight(decimals, ","))
	switch {
	case strings.Contains(symbols, "%"):
		return numberFormat{isPercent: true}
	case strings.ContainsAny(symbols, "ymdhs"):
		return numberFormat{isDate: true}
	case literal == "%" || literal == "s" || isTimeOrRate(literal):
		return numberFormat{scalings: scalings, unit: literal}
	case isWordOf(literal, "k", "m", "g"): // which undoes the scaling
		return numberFormat{}
	}
	return numberFormat{scalings: scalings}
}

// splitFormat parts a format's section for positive numbers into its symbols and the text that it shows.
func splitFormat(code string) (symbols, literal string) {
	var symbolText, literalText strings.Builder
	var closer rune // of the quotes or brackets that are open
	var escape rune // the character before, if it applies to this one
	for _, r := range code {
		switch {
		case escape == '\\':
			literalText.WriteRune(r)
			escape = 0
		case escape != 0: // padding
			escape = 0
		case closer != 0 && r == closer:
			closer = 0
		case closer == '"':
			literalText.WriteRune(r)
		case closer != 0: // a colour, a condition or a locale
		case r == '"':
			closer = '"'
		case r == '[':
			closer = ']'
		case r == '\\', r == '_', r == '*':
			escape = r
		case r == ';':
			return symbolText.String(), literalText.String()
		default:
			symbolText.WriteRune(r)
		}
	}
	return symbolText.String(), literalText.String()
}

// show returns a number with its unit, and with the 15 digits that a spreadsheet keeps of it.
func (f numberFormat) show(saved string) string {
	const thousand = 1000
	value, err := strconv.ParseFloat(strings.TrimSpace(saved), 64)
	switch {
	case err != nil:
		return saved
	case f.isDate:
		return "a date or time of day (" + saved + ")"
	case f.isPercent:
		return units.Format(units.Scale(value, units.PercentInOne)) + "%"
	}
	return units.Format(units.Round(value/math.Pow(thousand, float64(f.scalings)))) + f.unit
}
