// Package units reads numbers with units, as people spell them.
package units

import (
	"math"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
)

// Percent is the fraction that 1% stands for.
const Percent = 0.01

// The factors between units.
const (
	MsPerSecond  = 1000
	MsPerYear    = 365 * 24 * 3600 * MsPerSecond
	BitsPerByte  = 8
	BitsPerKbit  = 1000
	PercentInOne = 100
)

// Split cuts text into a finite number and the unit after it, which may be empty.
func Split(text string) (value float64, unit string, ok bool) {
	text = strings.TrimSpace(text)
	end := 0
	for end < len(text) && inNumber(text, end) {
		end++
	}
	value, err := strconv.ParseFloat(text[:end], 64)
	return value, strings.TrimSpace(text[end:]), err == nil
}

func inNumber(text string, i int) bool {
	c := text[i]
	switch c {
	case '.', '+', '-':
		return true
	case 'e', 'E':
		return i > 0 && i+1 < len(text) && strings.IndexByte("+-0123456789", text[i+1]) >= 0
	default:
		return c >= '0' && c <= '9'
	}
}

// Scale returns value * factor without the rounding noise that would make
// 0.1% differ from 0.001, or 0.007 s from 7 ms.
func Scale(value, factor float64) float64 {
	if factor == 1 {
		return value
	}
	return Round(value * factor)
}

// Round keeps the 15 digits that a float64 holds for certain.
func Round(value float64) float64 {
	const certainDigits = 15
	return Digits(value, certainDigits)
}

// IsFinite is false for NaN too.
func IsFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Format prints a number in its shortest exact form, without an exponent.
func Format(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// MsPer returns the milliseconds in a unit of time.
func MsPer(unit string) (float64, bool) {
	switch strings.ToLower(unit) {
	case "ns", "nsec", "nanosecond", "nanoseconds":
		return 1e-6, true
	case "us", "µs", "μs", "usec", "microsecond", "microseconds":
		return 1e-3, true
	case "ms", "msec", "msecs", "millis", "millisecond", "milliseconds":
		return 1, true
	case "s", "sec", "secs", "second", "seconds":
		return 1e3, true
	case "m", "min", "mins", "minute", "minutes":
		return 60e3, true
	case "h", "hr", "hour", "hours":
		return 3600e3, true
	}
	return 0, false
}

// BpsPer returns the bits per second in a unit of rate. A capital B means bytes.
func BpsPer(unit string) (float64, bool) {
	factor, unit := cutPrefix(unit)
	switch unit {
	case "B/s", "Bps", "B/sec", "byte/s", "bytes/s":
		return BitsPerByte * factor, true
	case "B", "B/S":
		return 0, false
	}
	switch strings.ToLower(unit) {
	case "bps", "b/s", "b/sec", "bit", "bits", "bit/s", "bits/s", "bit/sec", "bitps", "b":
		return factor, true
	}
	return 0, false
}

// cutPrefix takes a multiple such as k or Mi off a unit.
func cutPrefix(unit string) (factor float64, rest string) {
	const (
		decimalStep = 1000
		binaryStep  = 1024
	)
	if unit == "" {
		return 1, unit
	}
	power := strings.Index("kmgt", strings.ToLower(unit[:1])) + 1
	if power == 0 {
		return 1, unit
	}
	if rest, ok := strings.CutPrefix(unit[1:], "i"); ok {
		return math.Pow(binaryStep, float64(power)), rest
	}
	return math.Pow(decimalStep, float64(power)), unit[1:]
}

func measure(text, what, example string, per func(string) (float64, bool)) (float64, error) {
	value, unit, ok := Split(text)
	factor, known := per(unit)
	switch {
	case ok && unit == "":
		return 0, badinput.Errorf("%s has no unit; write %s such as %s", badinput.Quote(text), what, example)
	case !ok || !known || math.IsInf(value*factor, 0):
		return 0, badinput.Errorf("%s is not %s; write one such as %s%s",
			badinput.Quote(text), what, example, commaHint(text))
	case value < 0:
		return 0, badinput.Errorf("%s is negative; write %s of 0 or more", badinput.Quote(text), what)
	}
	return Scale(math.Abs(value), factor), nil
}

func commaHint(text string) string {
	if strings.Contains(text, ",") {
		return ", with a decimal point and no comma"
	}
	return ""
}

// Ms reads a time such as "15 ms" or "0.5s". Only zero needs no unit.
func Ms(text string) (float64, error) {
	if strings.TrimSpace(text) == "0" {
		return 0, nil
	}
	return measure(text, "a time", "15ms or 2s", MsPer)
}

// Bps reads a rate such as "500 kb/s", "500kbps" or "0.5Mbit".
func Bps(text string) (float64, error) {
	return measure(text, "a rate", "500kbps or 100Mbps", BpsPer)
}

// Fraction reads a probability such as "0.02" or "2%".
func Fraction(text string) (float64, error) {
	value, unit, ok := Split(text)
	if !ok || unit != "" && unit != "%" {
		return 0, badinput.Errorf("%s is not a loss; write one such as 0.02 or 2%%%s",
			badinput.Quote(text), commaHint(text))
	}
	if unit == "%" {
		value = Scale(value, Percent)
	}
	if unit == "" && value > 1 && value <= 100 {
		return 0, badinput.Errorf("a loss of %s is outside 0 to 1 and, with no unit, ambiguous; write %[1]s%% or %s",
			Format(value), Format(Scale(value, Percent)))
	}
	if value < 0 || value > 1 {
		return 0, badinput.Errorf("a loss of %s is outside 0 to 1; write one such as 0.02 or 2%%", badinput.Quote(text))
	}
	return math.Abs(value), nil
}

// Range reads "low..high", or one value for both ends. In "10..40ms" both ends share the unit.
func Range(text string, parse func(string) (float64, error)) (low, high float64, err error) {
	first, second, isRange := strings.Cut(text, "..")
	if !isRange {
		low, err = parse(text)
		return low, low, err
	}
	high, err = parse(second)
	if err != nil {
		return 0, 0, err
	}
	_, unit, _ := Split(first)
	if unit == "" {
		_, shared, _ := Split(second)
		first += shared
	}
	low, err = parse(first)
	if err != nil {
		return 0, 0, err
	}
	if low > high {
		return 0, 0, badinput.Errorf("the range %s runs backwards; put the smaller end first", badinput.Quote(text))
	}
	return low, high, nil
}
