package results

import (
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
)

// A swept key goes by its position among them. noKey stands for none.
const noKey = -1

const methodKey = "placement.method"

func (s *Summary) valuesOf(key int) []string {
	return lists.Distinct(lists.Map(s.points, func(p *point) string { return p.values[key] }))
}

// plottedKey prefers a key whose values are numbers.
func (s *Summary) plottedKey() int {
	for key := range s.plan.SweptKeys {
		numbers, _ := s.numbersOf(key)
		if numbers != nil {
			return key
		}
	}
	return s.baseline.key
}

// describe gives a point's values with their keys.
func (s *Summary) describe(values []string) string {
	pairs := lists.Combine(s.plan.SweptKeys, values, func(key, value string) string { return key + "=" + value })
	return strings.Join(pairs, ", ")
}

// numbersOf returns nil unless a key has several values, and all are numbers of one kind.
func (s *Summary) numbersOf(key int) (numbers []float64, unit units.Unit) {
	k := s.sweptKey(key)
	values := s.valuesOf(key)
	for i, value := range values {
		x, itsUnit, ok := k.Quantity(value)
		isOneNumber := ok && !strings.ContainsAny(string(itsUnit), "0123456789") // and no range or sum
		if !isOneNumber || len(values) < 2 || i > 0 && itsUnit != unit {
			return nil, units.None
		}
		numbers = append(numbers, x)
		unit = itsUnit
	}
	return numbers, unit
}
