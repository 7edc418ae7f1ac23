package tally

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/base/histogram"
	"pgmsim/sim"
)

// Makespans keeps each of the first mostKept, so that their quantiles are exact. A longer run counts them in bins
// of 0.05% instead, and so needs no more memory.
type Makespans struct {
	keptMs []float64

	bins    []int64 // nil until there are too many
	count   int64
	totalMs float64
	longest sim.Time
}

const (
	mostKept                              = 1 << 20
	makespanPrecision histogram.Precision = 11
)

// Add takes that of a complete packet.
func (m *Makespans) Add(t sim.Time) {
	m.count++
	m.totalMs += t.Ms()
	m.longest = max(m.longest, t)
	if m.bins != nil {
		m.bins[makespanBin(t)]++
		return
	}
	m.keptMs = append(m.keptMs, t.Ms())
	if m.count > mostKept {
		m.bins = make([]int64, histogram.Doublings<<makespanPrecision)
		for _, ms := range m.keptMs {
			m.bins[makespanBin(sim.FromMs(ms))]++
		}
		m.keptMs = nil
	}
}

func makespanBin(t sim.Time) int32 { return makespanPrecision.Bin(float64(max(t, 1))) }

// Figures are all 0 if there are no makespans.
func (m *Makespans) Figures() (meanMs, medianMs, p99Ms, maxMs float64) {
	const median, p99 = 0.5, 0.99
	switch {
	case m.count == 0:
		return 0, 0, 0, 0
	case m.bins != nil:
		return m.totalMs / float64(m.count), m.binnedQuantileMs(median), m.binnedQuantileMs(p99), m.longest.Ms()
	}
	slices.Sort(m.keptMs)
	medianMs = (m.keptMs[(m.count-1)/2] + m.keptMs[m.count/2]) / 2
	return stat.Mean(m.keptMs, nil), medianMs, stat.Quantile(p99, stat.Empirical, m.keptMs, nil), m.longest.Ms()
}

// binnedQuantileMs is the middle of the bin that it falls in.
func (m *Makespans) binnedQuantileMs(share float64) float64 {
	bin := int32(0)
	for left := int64(math.Ceil(share * float64(m.count))); left > m.bins[bin]; bin++ {
		left -= m.bins[bin]
	}
	return min(makespanPrecision.MiddleNs(bin)/float64(sim.Millisecond), m.longest.Ms())
}
