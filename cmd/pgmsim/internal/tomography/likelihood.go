package tomography

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A model is a tree, or a part of one, with the evidence on it. Its nodes are links, each after the one above it.
//
// All that is below a link is summed up in its odds, which are as a receiver's. Its ratio is the same odds as seen
// from the link's upper end, where the packet may yet be lost on the link. The odds of a router are the product of
// the ratios below it.
type model struct {
	links   []*Link
	parents []int       // -1 for a link at the top
	given   [][]float64 // by link and row: the odds of what is below it and has no link here; or nil
	packets []float64   // by row
	// outside is nil for a whole tree. For a part, it has by row the odds that the packet was lost above it.
	outside []float64

	chunk chunk
}

// A chunk is some rows, by link. It is short so that it stays in the processor's cache.
type chunk struct {
	first   int
	packets []float64
	odds    [][]float64
	ratios  [][]float64
	reached [][]float64 // the chance that the packet came to the link's upper end
}

const chunkRows = 128

// mostOdds keeps the product of many ratios finite.
const mostOdds = 1e200

func newModel(tree Tree, packets []float64, given func(*Link) []float64) *model {
	m := &model{packets: packets}
	places := map[*Link]int{nil: -1}
	for link, above := range tree.All() {
		places[link] = len(m.links)
		m.links = append(m.links, link)
		m.parents = append(m.parents, places[above])
		m.given = append(m.given, given(link))
	}
	m.chunk.odds = newColumns(len(m.links), chunkRows)
	m.chunk.ratios = newColumns(len(m.links), chunkRows)
	m.chunk.reached = newColumns(len(m.links), chunkRows)
	return m
}

func (e *Evidence) model(tree Tree) *model {
	return newModel(tree, e.Packets, func(l *Link) []float64 {
		if l.IsLeaf() {
			return e.Odds[l.Receiver]
		}
		return nil
	})
}

func newColumns(columns, rows int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, columns*rows), rows))
}

// sweep returns the log-likelihood of the links' losses, and shows each chunk to visit.
func (m *model) sweep(visit func(*chunk)) (logLikelihood float64) {
	c := &m.chunk
	for c.first = 0; c.first < len(m.packets); c.first += chunkRows {
		c.packets = m.packets[c.first:min(c.first+chunkRows, len(m.packets))]
		logLikelihood += m.ascend(c)
		m.descend(c)
		visit(c)
	}
	return logLikelihood
}

// ascend fills in the odds and the ratios, and what is reached at the top.
func (m *model) ascend(c *chunk) (logLikelihood float64) {
	rows := len(c.packets)
	for k, given := range m.given {
		if given == nil {
			fill(c.odds[k][:rows], 1)
		} else {
			copy(c.odds[k][:rows], given[c.first:])
		}
	}
	var topOdds, factors [chunkRows]float64 // a logarithm is taken only when a row's factor is about to overflow
	fill(topOdds[:], 1)
	fill(factors[:], 1)
	for k := len(m.links) - 1; k >= 0; k-- {
		loss := m.links[k].Loss
		ratios := c.ratios[k][:rows]
		above := topOdds[:rows]
		if m.parents[k] >= 0 {
			above = c.odds[m.parents[k]][:rows]
		}
		for row, odds := range c.odds[k][:rows] {
			chance := 1 - loss + loss*odds
			ratios[row] = odds / chance
			above[row] *= ratios[row]
			factors[row] *= chance
			if above[row] > mostOdds {
				factors[row] *= above[row] / mostOdds
				above[row] = mostOdds
			}
			const largeFactor = 1e80
			if factors[row] > largeFactor || factors[row] < 1/largeFactor {
				logLikelihood += c.packets[row] * math.Log(factors[row])
				factors[row] = 1
			}
		}
	}
	for row, packets := range c.packets {
		chance := 1.0
		if m.outside != nil {
			chance += min(m.outside[c.first+row]*topOdds[row], mostOdds)
		}
		logLikelihood += packets * math.Log(factors[row]*chance)
		c.reached[0][row] = 1 / chance
	}
	return logLikelihood
}

func (m *model) descend(c *chunk) {
	for k := 1; k < len(m.links); k++ {
		parent := m.parents[k]
		switch {
		case parent < 0:
			copy(c.reached[k], c.reached[0])
		case parent == m.parents[k-1]:
			copy(c.reached[k], c.reached[k-1])
		default:
			loss := m.links[parent].Loss
			reached := c.reached[k][:len(c.packets)]
			ratios := c.ratios[parent][:len(reached)]
			for row, above := range c.reached[parent][:len(reached)] {
				reached[row] = above * max(1-loss*ratios[row], 0)
			}
		}
	}
}

// slopes has, by row, the derivative of the log-likelihood by a link's loss.
func (m *model) slopes(c *chunk, k int, into []float64) []float64 {
	into = into[:len(c.packets)]
	perShare := 1 / (1 - m.links[k].Loss)
	ratios := c.ratios[k][:len(into)]
	for row, reached := range c.reached[k][:len(into)] {
		into[row] = reached * (ratios[row] - 1) * perShare
	}
	return into
}

// gradient is the sum of the slopes, by link.
func (m *model) gradient(into []float64) (logLikelihood float64) {
	clear(into)
	var slopes [chunkRows]float64
	return m.sweep(func(c *chunk) {
		for k := range m.links {
			into[k] += floats.Dot(m.slopes(c, k, slopes[:]), c.packets)
		}
	})
}

func fill(values []float64, with float64) {
	for i := range values {
		values[i] = with
	}
}
