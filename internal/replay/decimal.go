package replay

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
)

// A number keeps its two parts apart, as a float64 cannot hold a date to the nanosecond. They have one sign.
type number struct {
	whole    int64
	fraction float64
}

const unknownMark byte = 0

const (
	groupDigits = 3
	// otherGroupMarks stand between thousands, and never before decimals.
	otherGroupMarks = " '’\u00a0\u202f"
)

// decimalMarkOf returns the mark that a number shows to be the decimal one, if it does.
func decimalMarkOf(text string) byte {
	last := strings.LastIndexAny(text, ".,")
	if last < 0 {
		return unknownMark
	}
	mark := text[last]
	if strings.IndexByte(text, mark) < last { // it stands twice, so between thousands
		return otherMark(mark)
	}
	if _, isGrouped := ungroup(text, string(mark)); isGrouped {
		return unknownMark
	}
	return mark
}

func otherMark(mark byte) byte {
	if mark == '.' {
		return ','
	}
	return '.'
}

// ungroup takes the marks out of a whole number such as 12,500.
func ungroup(text, marks string) (digits string, ok bool) {
	groups := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(marks, r) })
	if len(groups) < 2 {
		return "", false
	}
	lead := strings.TrimLeft(groups[0], "+-")
	if lead == "" || lead[0] == '0' || len(lead) > groupDigits {
		return "", false
	}
	if slices.ContainsFunc(groups[1:], func(group string) bool { return len(group) != groupDigits }) {
		return "", false
	}
	return strings.Join(groups, ""), true
}

func isDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// parseNumber reads a number as a spreadsheet of any country shows it.
func parseNumber(text string, decimal byte) (number, error) {
	if decimal == unknownMark && strings.ContainsAny(text, ".,") {
		return number{}, fmt.Errorf("%s may have decimals or thousands; "+
			"save the numbers without thousands marks, or the file with commas between its cells", badinput.Quote(text))
	}
	if decimal == unknownMark {
		decimal = '.'
	}
	parse := parsePlain
	if strings.ContainsAny(text, "eE") {
		parse = parseScientific
	}
	n, ok := parse(text, decimal)
	if !ok {
		return number{}, fmt.Errorf("%s is not a number like the others; write one such as 12%c5, with no unit",
			badinput.Quote(text), decimal)
	}
	return n, nil
}

func parsePlain(text string, decimal byte) (n number, ok bool) {
	unsigned, isNegative := strings.CutPrefix(strings.TrimPrefix(text, "+"), "-")
	whole := unsigned
	decimals := ""
	at := strings.IndexByte(unsigned, decimal)
	if at >= 0 {
		whole, decimals = unsigned[:at], unsigned[at+1:]
	}
	if !isDigits(whole) {
		whole, ok = ungroup(whole, otherGroupMarks+string(otherMark(decimal)))
		if !ok {
			return number{}, false
		}
	}
	if whole == "" && decimals == "" || !isDigits(whole) || !isDigits(decimals) {
		return number{}, false
	}
	if whole != "" {
		n.whole, _ = strconv.ParseInt(whole, 10, 64) // one that is too large stays so
	}
	if decimals != "" {
		n.fraction, _ = strconv.ParseFloat("."+decimals, 64)
	}
	if isNegative {
		return number{whole: -n.whole, fraction: -n.fraction}, true
	}
	return n, true
}

func parseScientific(text string, decimal byte) (n number, ok bool) {
	x, err := strconv.ParseFloat(strings.Replace(text, string(decimal), ".", 1), 64)
	if err != nil || math.Abs(x) >= math.MaxInt64 {
		return number{}, false
	}
	whole, fraction := math.Modf(x)
	return number{whole: int64(whole), fraction: fraction}, true
}

// times multiplies and rounds. It is not ok if that overflows.
func (n number) times(factor int64) (product int64, ok bool) {
	most := math.MaxInt64/factor - 1
	if n.whole > most || n.whole < -most {
		return 0, false
	}
	return n.whole*factor + int64(math.Round(n.fraction*float64(factor))), true
}
