package cure

import (
	"math"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/config"
	"pgmsim/sim"
)

// A step is one thing to change. Its Value is left empty: it stands at the last of its values.
type step struct {
	config.Change
	values []string        // the least change first. None if there is nothing to gain
	also   []config.Change // without which it would do nothing
}

func set(key string, values ...string) step {
	return step{Change: config.Change{Key: key}, values: values}
}

func (s step) changes() []config.Change {
	s.Value = s.values[len(s.values)-1]
	return append([]config.Change{s.Change}, s.also...)
}

func (s step) isReplacedBy(other step) bool {
	return s.Key == other.Key && s.Field == other.Field && slices.Equal(s.Items, other.Items)
}

// rising returns the round numbers, such as 20, 50 and 100, from well above a value up to one that is enough.
func rising(value, enough float64) []float64 {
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

func asTimes(ms []float64) []string {
	return lists.Map(ms, func(ms float64) string {
		if ms >= sim.Second.Ms() {
			return units.Format(units.Scale(ms, 1/sim.Second.Ms())) + "s"
		}
		return units.Format(ms) + "ms"
	})
}
