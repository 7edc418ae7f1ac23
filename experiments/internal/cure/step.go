package cure

import (
	"math"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/config"
)

// A step is one thing to change. Its Value is left empty: it stands at the last of its values.
type step struct {
	config.Change
	values []string        // the least change first. None if there is nothing to gain
	also   []config.Change // without which it would do nothing
	// margins are the values and perhaps some beyond, if a larger one makes a rare loss rarer still.
	margins []string
}

func set(key string, values ...string) step {
	return step{Change: config.Change{Key: key}, values: values}
}

func (s step) changes() []config.Change {
	s.Value = s.values[len(s.values)-1]
	return append([]config.Change{s.Change}, s.also...)
}

// raise goes on to the next of the margins, and reports whether there is one.
func (s *step) raise() bool {
	if len(s.values) >= len(s.margins) {
		return false
	}
	s.values = s.margins[:len(s.values)+1]
	return true
}

func (s step) isReplacedBy(other step) bool {
	return s.Key == other.Key && s.Field == other.Field && slices.Equal(s.Items, other.Items)
}

// times returns some multiples of a value, to two digits.
func times(value float64, factors ...float64) []float64 {
	const digits = 2
	multiple := func(factor float64) float64 { return units.Digits(factor*value, digits) }
	return lists.Distinct(lists.Map(factors, multiple))
}

func asCounts(counts []float64) []string {
	whole := func(count float64) string { return units.Format(min(max(math.Round(count), 1), math.MaxInt32)) }
	return lists.Distinct(lists.Map(counts, whole))
}

func asRates(bps []float64) []string {
	return lists.Map(bps, func(bps float64) string {
		scaled, prefix := units.WithPrefix(max(bps, 1))
		return units.Format(scaled) + prefix + "bps"
	})
}

func asSizes(bytes []float64) []string {
	return lists.Map(bytes, func(bytes float64) string {
		scaled, prefix := units.WithPrefix(bytes)
		return units.Format(scaled) + prefix + "B"
	})
}

func asFrequencies(perSecond []float64) []string {
	return lists.Map(perSecond, func(x float64) string { return units.Format(x) + "/s" })
}

func asTimes(ms []float64) []string { return lists.Map(ms, units.TimeSetting) }
