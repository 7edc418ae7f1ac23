// Package interval gives means their confidence intervals.
package interval

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// An Estimate is a mean and the half-width of its 95% interval. NaN stands for "none".
type Estimate struct{ Mean, Half float64 }

// Of uses Student's t. It leaves NaNs out, and needs two values for an interval.
func Of(values []float64) Estimate {
	if slices.ContainsFunc(values, math.IsNaN) {
		values = slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	}
	switch len(values) {
	case 0:
		return Estimate{Mean: math.NaN(), Half: math.NaN()}
	case 1:
		return Estimate{Mean: values[0], Half: math.NaN()}
	}
	mean, sd := stat.MeanStdDev(values, nil)
	if sd == 0 || math.IsNaN(sd) {
		return Estimate{Mean: mean}
	}
	const upperEnd = 0.975 // of a two-sided 95% interval
	n := float64(len(values))
	t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(upperEnd)
	return Estimate{Mean: mean, Half: t * stat.StdErr(sd, n)}
}

// OfDifferences is Of for a[i] - b[i].
func OfDifferences(a, b []float64) Estimate {
	differences := make([]float64, min(len(a), len(b)))
	for i := range differences {
		differences[i] = a[i] - b[i]
	}
	return Of(differences)
}

// WithinNoise reports whether the interval includes 0, or is unknown.
func (e Estimate) WithinNoise() bool { return !(math.Abs(e.Mean) > e.Half) }
