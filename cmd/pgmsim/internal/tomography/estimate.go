package tomography

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// An Estimate is what the evidence says of a link, beside its loss.
type Estimate struct {
	Low, High   float64 // the 95% interval of the loss
	Losses      float64 // the packets that it has lost
	BurstLength float64 // as of Runs
}

// Estimate fits a tree. The intervals also allow for the difference that it makes to believe the rival, which has
// the same rows with their odds wrong by one standard error. That may be nil.
func (e *Evidence) Estimate(tree Tree, rival *Evidence) map[*Link]Estimate {
	const z = 1.96
	m := e.model(tree)
	m.fit(closely)
	packets := floats.Sum(e.Packets)
	s := newScale(packets)
	variances, arrivals := m.variances(s)
	runs, pooled := e.bursts(m)
	rivals := m.lossesUnder(rival, tree)
	estimates := map[*Link]Estimate{}
	for k, link := range m.links {
		burstLength := runs[k].BurstLength()
		// Few losses may hide bursts that the other links show.
		dispersion := Dispersion(max(burstLength, pooled.BurstLength()))
		x := s.of(link.Loss)
		half := z * math.Hypot(math.Sqrt(dispersion*variances[k]), s.of(rivals[k])-x)
		const mostUnseen = 3 // losses that leave no trace in one run of 20
		estimates[link] = Estimate{
			Low:         s.loss(max(x-half, 0)),
			High:        min(max(s.loss(min(x+half, s.of(1))), link.Loss+mostUnseen*dispersion/packets), 1),
			Losses:      link.Loss * arrivals[k],
			BurstLength: burstLength,
		}
	}
	return estimates
}

func (m *model) lossesUnder(rival *Evidence, tree Tree) []float64 {
	if rival != nil {
		twin := (&Link{Below: tree}).clone().Below
		m = rival.model(twin)
		m.fit(closely)
	}
	losses := make([]float64, len(m.links))
	for k, link := range m.links {
		losses[k] = link.Loss
	}
	return losses
}

// variances come from the inverse of Fisher's information, on the scale. It also counts the packets at each link.
func (m *model) variances(s scale) (variances, arrivals []float64) {
	links := len(m.links)
	information := mat.NewSymDense(links, nil)
	scores := mat.NewDense(links, chunkRows, nil)
	gradient := make([]float64, links)
	arrivals = make([]float64, links)
	// A loss of nearly 0 would seem to have no bearing on its neighbours, so it counts as that of one packet.
	const leastOnScale = 2
	var roots [chunkRows]float64
	m.sweep(func(c *chunk) {
		scores.Zero()
		for row, packets := range c.packets {
			roots[row] = math.Sqrt(packets)
		}
		for k, link := range m.links {
			slopes := m.slopes(c, k, scores.RawRowView(k))
			gradient[k] += floats.Dot(slopes, c.packets)
			arrivals[k] += floats.Dot(c.reached[k][:len(slopes)], c.packets)
			floats.Mul(slopes, roots[:len(slopes)])
			floats.Scale(s.slope(max(s.of(link.Loss), leastOnScale)), slopes)
		}
		information.SymRankK(information, 1, scores)
	})
	for k, link := range m.links {
		const ridge = 1e-8 // for a link of which the evidence says nothing
		atBound := max(-gradient[k]*s.curvature(s.of(link.Loss)), 0)
		information.SetSym(k, k, information.At(k, k)*(1+ridge)+atBound+ridge)
	}
	variances = make([]float64, links)
	fill(variances, math.Inf(1))
	var factors mat.Cholesky
	var covariance mat.SymDense
	if factors.Factorize(information) && factors.InverseTo(&covariance) == nil {
		for k := range variances {
			variances[k] = covariance.At(k, k)
		}
	}
	return variances, arrivals
}
