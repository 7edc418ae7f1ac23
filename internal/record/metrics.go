package record

import "math"

// Number returns x as a metric, which is absent unless it is finite.
func Number[T int | int64 | float64](x T) *float64 {
	if math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) {
		return nil
	}
	return new(float64(x))
}
