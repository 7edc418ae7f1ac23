package tomography

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// A scale turns a loss into the arcsine of its root, in units of its standard error where losses are seen directly.
// There the likelihood is about equally curved for every link, and has no bounds to keep to.
type scale struct{ perRadian float64 }

const mostLoss = 0.999

func newScale(packets float64) scale { return scale{perRadian: 2 * math.Sqrt(packets)} }

func (s scale) of(loss float64) float64 {
	return s.perRadian * math.Asin(math.Sqrt(min(loss/mostLoss, 1)))
}

func (s scale) loss(x float64) float64 {
	sine := math.Sin(x / s.perRadian)
	return mostLoss * sine * sine
}

// slope and curvature are the first two derivatives of loss.
func (s scale) slope(x float64) float64 { return mostLoss * math.Sin(2*x/s.perRadian) / s.perRadian }

func (s scale) curvature(x float64) float64 {
	return 2 * mostLoss * math.Cos(2*x/s.perRadian) / (s.perRadian * s.perRadian)
}

// How flat the log-likelihood has to be, for each standard error.
const (
	roughly = 0.05
	closely = 0.002
)

// Fit gives the tree's links their most likely losses, and returns the log-likelihood.
func (e *Evidence) Fit(tree Tree) float64 { return e.model(tree).fit(closely) }

func (m *model) fit(flatness float64) (logLikelihood float64) {
	const (
		mostSweeps = 300
		leastStart = 0.5 // a loss of 0 has no slope on this scale, and would stay
	)
	s := newScale(floats.Sum(m.packets))
	start := make([]float64, len(m.links))
	for k, link := range m.links {
		start[k] = max(s.of(link.Loss), leastStart)
	}
	best := math.Inf(-1)
	var latest, bestAt []float64
	gradient := make([]float64, len(start))
	setLosses := func(x []float64) {
		for k, link := range m.links {
			link.Loss = s.loss(x[k])
		}
	}
	evaluate := func(x []float64) {
		if slices.Equal(x, latest) {
			return
		}
		latest = slices.Clone(x)
		setLosses(x)
		logLikelihood = m.gradient(gradient)
		if logLikelihood > best {
			best = logLikelihood
			bestAt = latest
		}
	}
	evaluate(start)
	problem := optimize.Problem{
		Func: func(x []float64) float64 {
			evaluate(x)
			return -logLikelihood
		},
		Grad: func(into, x []float64) {
			evaluate(x)
			for k := range into {
				into[k] = -gradient[k] * s.slope(x[k])
			}
		},
	}
	settings := optimize.Settings{GradientThreshold: flatness, FuncEvaluations: mostSweeps}
	// A line search fails where rounding hides any further gain. The best point so far is then the answer.
	_, _ = optimize.Minimize(problem, start, &settings, &optimize.LBFGS{Linesearcher: &optimize.MoreThuente{}})
	setLosses(bestAt)
	return best
}
