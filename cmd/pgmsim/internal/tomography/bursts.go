package tomography

import (
	"gonum.org/v1/gonum/stat/distuv"
)

// Runs count how a link's losses follow each other. A loss counts by the chance that it was the link's.
type Runs struct {
	losses    float64 // each by the square of that chance, as both of a pair bring theirs
	continued float64 // by a loss of the next packet
	byChance  float64 // how many would be, without bursts
}

// BurstLength is the mean run of lost packets, or 0 unless that is clearly longer than by chance.
func (r Runs) BurstLength() float64 {
	const (
		significance = 1e-4
		leastExcess  = 0.05 // of the losses. Doubt about whose a loss is makes for less
	)
	tail := distuv.Poisson{Lambda: r.byChance}.Survival(r.continued - 1)
	if r.continued < 2 || tail > significance || r.continued-r.byChance < leastExcess*r.losses {
		return 0
	}
	return r.losses / max(r.losses-r.continued, 1)
}

// Dispersion is by how much bursts of a geometric length multiply the variance of a count. A length of 0 is none.
func Dispersion(burstLength float64) float64 { return 2*max(burstLength, 1) - 1 }

// bursts returns the runs of each link of a fitted model, and of all together.
func (e *Evidence) bursts(m *model) (byLink []Runs, pooled Runs) {
	lost := make([][]float32, len(m.links))
	for k := range lost {
		lost[k] = make([]float32, len(e.Packets))
	}
	byLink = make([]Runs, len(m.links))
	m.sweep(func(c *chunk) {
		for k, link := range m.links {
			for row, packets := range c.packets {
				chance := c.reached[k][row] * link.Loss * c.ratios[k][row]
				lost[k][c.first+row] = float32(chance)
				byLink[k].losses += packets * chance * chance
				byLink[k].byChance += packets * chance * link.Loss
			}
		}
	})
	for k := range byLink {
		for _, n := range e.Neighbours {
			byLink[k].continued += float64(n.Count) * float64(lost[k][n.First]*lost[k][n.Second])
		}
		pooled.losses += byLink[k].losses
		pooled.continued += byLink[k].continued
		pooled.byChance += byLink[k].byChance
	}
	return byLink, pooled
}
