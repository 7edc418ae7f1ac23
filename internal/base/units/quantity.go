package units

import (
	"math"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/prose"
)

// A Unit is the one in which quantities of a kind are compared and labelled.
type Unit string

// The units. Any other text after a number, such as rtt, is a Unit of its own.
const (
	None         Unit = ""
	Milliseconds Unit = "ms"
	Kbps         Unit = "kbit/s"
	Bytes        Unit = "bytes"
	PerCent      Unit = "%"
	PerSecond    Unit = "per second"
	Packets      Unit = "packets"
	Messages     Unit = "messages"
	Ratio        Unit = "times"
)

// Quantity reads a number, and brings it to the unit of its kind.
func Quantity(text string) (x float64, unit Unit, ok bool) {
	x, written, ok := Split(text)
	if ms, isTime := MsPer(written); isTime {
		return Scale(x, ms), Milliseconds, ok
	}
	if bytes, isSize := BytesPer(written); isSize {
		return Scale(x, bytes), Bytes, ok
	}
	if bps, isRate := BpsPer(written); isRate {
		return Scale(x, bps/BitsPerKbit), Kbps, ok
	}
	if perSecond, err := Frequency(text); err == nil {
		return perSecond, PerSecond, true
	}
	if written == "packet" {
		return x, Packets, ok
	}
	return x, Unit(written), ok
}

// BytesPer returns the bytes in a unit of size.
func BytesPer(unit string) (float64, bool) {
	factor, rest := cutPrefix(unit)
	isMilli := strings.HasPrefix(unit, "m")
	return factor, !isMilli && (rest == "B" || unit == "byte" || unit == "bytes")
}

// Frequency reads "100000/s", "100k/s", "5/min" or "200 msg/s", and returns how many that is in a second.
func Frequency(text string) (float64, error) {
	amount, period, hasPeriod := strings.Cut(strings.ReplaceAll(text, "_", ""), "/")
	x, unit, ok := Split(amount)
	for _, noun := range []string{"messages", "msgs", "msg"} {
		unit = strings.TrimSpace(strings.TrimSuffix(unit, noun))
	}
	scale := map[string]float64{"": 1, "k": 1e3, "K": 1e3, "M": 1e6}[unit]
	periodMs, isTime := MsPer(strings.TrimSpace(period))
	if !ok || !hasPeriod || !isTime || x*scale <= 0 {
		return 0, badinput.Errorf("%s is not a rate of messages; write one above 0, such as 100000/s",
			badinput.Quote(text))
	}
	return Scale(x, scale*MsPerSecond/periodMs), nil
}

// Digits rounds to so many that are significant.
func Digits(x float64, digits int) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	if err != nil {
		return x
	}
	return rounded
}

// Rate is for a reader, as Time is.
func Rate(bps float64, digits int) string {
	scaled, prefix := WithPrefix(Digits(bps, digits))
	return Format(scaled) + " " + prefix + "bit/s"
}

// WithPrefix brings a number below 1,000, as far as k, M and G can.
func WithPrefix(x float64) (scaled float64, prefix string) {
	const step = 1000
	for _, larger := range []string{"k", "M", "G"} {
		if x >= step {
			x = Scale(x, 1.0/step)
			prefix = larger
		}
	}
	return x, prefix
}

// Time is for a reader: to some digits, and in the unit that suits it.
func Time(ms float64, digits int) string {
	switch {
	case ms >= MsPerSecond:
		return Format(Digits(ms/MsPerSecond, digits)) + " s"
	case ms > 0 && ms < 1:
		return Format(Digits(ms*MsPerSecond, digits)) + " µs"
	}
	return Format(Digits(ms, digits)) + " ms"
}

// TimeBetween spells, to two digits, the mean time between events of which a year has so many.
func TimeBetween(perYear float64) string {
	const digits, mostYears = 2, 1e6
	const minute = 60 * MsPerSecond
	ms := MsPerYear / perYear
	switch {
	case perYear == 0:
		return "endless"
	case ms >= mostYears*MsPerYear:
		return "over a million years"
	}
	for _, unit := range []struct {
		name string
		ms   float64
	}{{"years", MsPerYear}, {"days", 24 * 60 * minute}, {"hours", 60 * minute}, {"minutes", minute}} {
		const leastWhole = 10
		switch count := Digits(ms/unit.ms, digits); {
		case count >= leastWhole:
			return prose.Count(count) + " " + unit.name
		case ms >= 2*unit.ms:
			return Format(count) + " " + unit.name
		}
	}
	return Time(ms, digits)
}

// Rising returns the round numbers, such as 20, 50 and 100, from well above a value up to one that is enough.
func Rising(value, enough float64) []float64 {
	const leastRise = 1.2
	var numbers []float64
	for decade := math.Pow(10, math.Floor(math.Log10(max(value, 1)))); value < enough; decade *= 10 {
		for _, number := range []float64{decade, 2 * decade, 5 * decade} {
			if number >= leastRise*value {
				numbers = append(numbers, number)
			}
			if number >= max(enough, leastRise*value) {
				return numbers
			}
		}
	}
	return numbers
}

// TimeSetting spells a time as a config would.
func TimeSetting(ms float64) string {
	if ms >= MsPerSecond {
		return Format(Scale(ms, 1.0/MsPerSecond)) + "s"
	}
	return Format(ms) + "ms"
}
