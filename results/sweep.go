package results

import (
	"strings"

	"pgmsim/internal/base/units"
)

// A swept key goes by its position among them. noKey stands for none.
const noKey = -1

const methodKey = "placement.method"

func (s *Summary) valuesOf(key int) (values []string) {
	seen := map[string]bool{}
	for _, p := range s.points {
		if !seen[p.values[key]] {
			seen[p.values[key]] = true
			values = append(values, p.values[key])
		}
	}
	return values
}

// plottedKey prefers a key whose values are numbers.
func (s *Summary) plottedKey() int {
	for key := range s.plan.SweptKeys {
		numbers, _ := asNumbers(s.valuesOf(key))
		if numbers != nil {
			return key
		}
	}
	return s.baseline.key
}

// describe gives a point's values with their keys.
func (s *Summary) describe(values []string) string {
	pairs := make([]string, len(values))
	for i, value := range values {
		pairs[i] = s.plan.SweptKeys[i] + "=" + value
	}
	return strings.Join(pairs, ", ")
}

// asNumbers returns nil unless there are several values, and all are numbers, times or rates of one kind.
func asNumbers(values []string) (numbers []float64, unit string) {
	if len(values) < 2 {
		return nil, ""
	}
	_, unit, _ = asNumber(values[0])
	for _, value := range values {
		x, itsUnit, ok := asNumber(value)
		if !ok || itsUnit != unit {
			return nil, ""
		}
		numbers = append(numbers, x)
	}
	return numbers, unit
}

// asNumber gives times in ms, and rates in kbit/s.
func asNumber(value string) (x float64, unit string, ok bool) {
	const bitsPerKbit = 1e3
	x, unit, isNumber := units.Split(value)
	if factor, ok := units.MsPer(unit); ok {
		return x * factor, "ms", isNumber
	}
	if factor, ok := units.BpsPer(unit); ok {
		return x * factor / bitsPerKbit, "kbit/s", isNumber
	}
	return x, unit, isNumber && (unit == "" || unit == "%" || unit == "/s")
}
