package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/column"
)

// An outcome is what is kept of one run.
type outcome struct {
	share    float64
	figures  map[string]float64 // of the columns that are asked about, as measured
	verdicts []string
	servers  []Server // of a full run
	setup    *setup   // of a full run that was simulated

	whyUnpredicted string // if its loss was to be predicted, and was not
}

func (o *outcome) sent() float64 { return finiteOrZero(o.figures[sentColumn]) }

// A sample is the outcomes of one point's runs, by repetition.
type sample []*outcome

// values returns a column as the runs measured it.
func (s sample) values(name string) []float64 {
	return lists.Map(s, func(o *outcome) float64 { return o.figures[name] })
}

// projected returns what each run suggests for a column at full length.
func (s sample) projected(c criterion) []float64 {
	values := s.values(c.Name)
	if c.Kind == column.Count || c.Kind == column.LossCount {
		for i, o := range s {
			values[i] /= o.share
		}
	}
	return values
}

// mean is NaN if any run has an empty cell. Leaving that run out would flatter the point.
func (s sample) mean(c criterion) float64 { return stat.Mean(s.projected(c), nil) }

// hasNoSpread reports whether a measured column is the same in all runs. A rarer value may just not have come up.
func (s sample) hasNoSpread(c criterion) bool {
	values := s.projected(c)
	return !c.isExact() && len(values) > 1 && slices.Min(values) == slices.Max(values)
}

func (s sample) isShort() bool {
	return slices.ContainsFunc(s, func(o *outcome) bool { return o.share < 1 })
}

func (s sample) meets(goals []goal) bool {
	return !slices.ContainsFunc(goals, func(g goal) bool { return !g.isMetBy(s.mean(g.criterion)) })
}

// shortfall adds up the distances to the goals that are missed.
func (s sample) shortfall(goals []goal) float64 {
	return lists.Sum(goals, func(g goal) float64 { return max(g.distance(s.mean(g.criterion)), 0) })
}

// totalDistance is least where the goals are met with the most room to spare.
func (s sample) totalDistance(goals []goal) float64 {
	return lists.Sum(goals, func(g goal) float64 { return g.distance(s.mean(g.criterion)) })
}

// noise is two standard errors of the mean. One value has none.
func noise(values []float64) float64 {
	if len(values) < 2 {
		return 0
	}
	return 2 * stat.StdErr(stat.StdDev(values, nil), float64(len(values)))
}

// orWorst puts an empty cell last in an order.
func orWorst(x float64) float64 {
	if math.IsNaN(x) {
		return math.Inf(1)
	}
	return x
}

func finiteOrZero(x float64) float64 {
	if !units.IsFinite(x) {
		return 0
	}
	return x
}
