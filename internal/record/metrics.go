package record

import "pgmsim/internal/base/units"

// Number returns x as a metric, which is absent unless it is finite.
func Number[T int | int64 | float64](x T) *float64 {
	if !units.IsFinite(float64(x)) {
		return nil
	}
	return new(float64(x))
}
