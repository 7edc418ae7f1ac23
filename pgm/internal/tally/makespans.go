package job

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/base/histogram"
	"pgmsim/internal/record/pb"
	"pgmsim/sim"
)

// makespans keeps each of the first mostKept, so that their quantiles are exact. A longer run counts them in bins
// of 0.05% instead, and so needs no more memory.
type makespans struct {
	keptMs []float64

	bins    []int64 // nil until there are too many
	count   int64
	totalMs float64
	longest sim.Time
}

const (
	mostKept                      = 1 << 20
	precision histogram.Precision = 11
)

func (m *makespans) add(t sim.Time) {
	m.count++
	m.totalMs += t.Ms()
	m.longest = max(m.longest, t)
	if m.bins != nil {
		m.bins[binOf(t)]++
		return
	}
	m.keptMs = append(m.keptMs, t.Ms())
	if m.count > mostKept {
		m.bins = make([]int64, histogram.Doublings<<precision)
		for _, ms := range m.keptMs {
			m.bins[binOf(sim.FromMs(ms))]++
		}
		m.keptMs = nil
	}
}

func binOf(t sim.Time) int32 { return precision.Bin(float64(max(t, 1))) }

func (m *makespans) measure(to *pb.Metrics) {
	const (
		median = 0.5
		p99    = 0.99
	)
	if m.count == 0 {
		return
	}
	to.MaxMakespanMs = new(m.longest.Ms())
	if m.bins != nil {
		to.MeanMakespanMs = new(m.totalMs / float64(m.count))
		to.MedianMakespanMs = new(m.binnedQuantileMs(median))
		to.P99MakespanMs = new(m.binnedQuantileMs(p99))
		return
	}
	slices.Sort(m.keptMs)
	to.MeanMakespanMs = new(stat.Mean(m.keptMs, nil))
	to.MedianMakespanMs = new((m.keptMs[(m.count-1)/2] + m.keptMs[m.count/2]) / 2)
	to.P99MakespanMs = new(stat.Quantile(p99, stat.Empirical, m.keptMs, nil))
}

// binnedQuantileMs is the middle of the bin that it falls in.
func (m *makespans) binnedQuantileMs(share float64) float64 {
	bin := int32(0)
	for left := int64(math.Ceil(share * float64(m.count))); left > m.bins[bin]; bin++ {
		left -= m.bins[bin]
	}
	return min(precision.MiddleNs(bin)/float64(sim.Millisecond), m.longest.Ms())
}
