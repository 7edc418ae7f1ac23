package topology

import (
	"math"

	"pgmsim/internal/base/units"
)

// A Range is drawn from uniformly. Equal ends give one value.
type Range struct {
	Low, High float64 // in the unit of the field that holds the range
}

func (r Range) describe(unit string) string {
	if r.Low == r.High {
		return units.Format(r.Low) + unit
	}
	return units.Format(r.Low) + ".." + units.Format(r.High) + unit
}

// within reports whether the range, if there is one, runs forwards between low and high.
func (r *Range) within(low, high float64) bool {
	return r == nil || low <= r.Low && r.Low <= r.High && r.High <= high
}

// A scale picks values from a range. It keeps five digits of the range's width, so that files stay readable.
type scale struct {
	Range
	stepsPerUnit float64
}

func scaleOf(r Range) scale {
	const digits = 5
	if r.Low == r.High {
		return scale{Range: r}
	}
	magnitude := int(math.Floor(math.Log10(r.High - r.Low)))
	return scale{Range: r, stepsPerUnit: math.Pow10(digits - 1 - magnitude)}
}

// at returns the value that lies that share of the way along the range.
func (s scale) at(share float64) float64 {
	if s.Low == s.High {
		return s.Low
	}
	value := s.Low + float64(share*(s.High-s.Low)) // the conversion forbids a fused multiply-add
	rounded := math.Round(value*s.stepsPerUnit) / s.stepsPerUnit
	if rounded >= s.Low && rounded <= s.High {
		return rounded
	}
	return value
}
