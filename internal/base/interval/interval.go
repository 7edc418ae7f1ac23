// Package interval gives means their confidence intervals.
package interval

import (
	"math"
	"slices"
	"sync"

	"pgmsim/internal/base/lists"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// An Estimate is a mean and the half-width of its 95% interval. NaN stands for "none".
type Estimate struct {
	Mean, Half float64
	Count      int // of the values behind it
}

// Of uses Student's t. It leaves NaNs out, and needs two values for an interval.
// One infinite value makes the mean infinite, with no interval.
func Of(values []float64) Estimate {
	if slices.ContainsFunc(values, math.IsNaN) {
		values = slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	}
	e := Estimate{Mean: math.NaN(), Half: math.NaN(), Count: len(values)}
	if e.Count == 0 {
		return e
	}
	e.Mean = stat.Mean(values, nil)
	if e.Count == 1 || math.IsInf(e.Mean, 0) || math.IsNaN(e.Mean) {
		return e
	}
	e.Half = 0
	sd := stat.StdDev(values, nil)
	if sd > 0 {
		e.Half = studentsT(e.Count) * stat.StdErr(sd, float64(e.Count))
	}
	return e
}

// factors keeps studentsT by count, as a large sweep asks for the same one a million times.
var factors sync.Map

func studentsT(count int) float64 {
	const upperEnd = 0.975 // of a two-sided 95% interval
	factor, ok := factors.Load(count)
	if !ok {
		factor = distuv.StudentsT{Sigma: 1, Nu: float64(count - 1)}.Quantile(upperEnd)
		factors.Store(count, factor)
	}
	return factor.(float64)
}

// Differences returns each a[i] - b[i].
func Differences(a, b []float64) []float64 {
	return lists.Combine(a, b, func(a, b float64) float64 { return a - b })
}

// WithinNoise reports whether the interval includes 0, or is unknown.
func (e Estimate) WithinNoise() bool { return !(math.Abs(e.Mean) > e.Half) }
