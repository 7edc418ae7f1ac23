package tally

import (
	"iter"
	"math"

	"pgmsim/internal/base/histogram"
	"pgmsim/sim"
)

// A bin holds the times that agree in their first eight bits, so its middle is within 0.4% of each of them.
type bin int32

const (
	precision histogram.Precision = 7
	bins                          = histogram.Doublings << precision
)

// binOf takes a time of 1 ns or more.
func binOf(t sim.Time) bin { return bin(precision.Bin(float64(t))) }

// least is the first time that falls in the bin or a later one.
func (b bin) least() sim.Time { return sim.Time(math.Ceil(precision.EdgeNs(int32(b)))) }

// middleMs stands for the bin's times, none of which is above longest.
func (b bin) middleMs(longest sim.Time) float64 {
	if b == binOf(longest) {
		return longest.Ms()
	}
	return precision.MiddleNs(int32(b)) / float64(sim.Millisecond)
}

// A Histogram counts delays.
type Histogram struct {
	counts [bins]int64
	// Of the receivers that are finished.
	Summary
}

// A Summary is the count, sum and largest of some delays.
type Summary struct {
	Count   int64
	Longest sim.Time
	total   sum
}

// MeanMs is 0 if there are no delays.
func (s *Summary) MeanMs() float64 {
	return s.total.float() / float64(max(s.Count, 1)) / float64(sim.Millisecond)
}

func (s *Summary) merge(other *Summary) {
	s.Count += other.Count
	s.Longest = max(s.Longest, other.Longest)
	s.total.merge(other.total)
}

// Bins yields the middle, in ms, and the count of each bin that is not empty, the shortest first.
func (h *Histogram) Bins() iter.Seq2[float64, int64] {
	return func(yield func(float64, int64) bool) {
		for b := range binOf(max(h.Longest, 1)) + 1 {
			if h.counts[b] > 0 && !yield(b.middleMs(h.Longest), h.counts[b]) {
				return
			}
		}
	}
}

// A Share is a quantile, in ten-thousandths.
type Share int64

// The quantiles that are reported.
const (
	Median Share = 5000
	P99    Share = 9900
	P999   Share = 9990
	P9999  Share = 9999
	All    Share = 10000
)

// rank is the nearest rank among so many, from 1.
func (s Share) rank(count int64) int64 {
	// In two parts, as the product of a share and a count could overflow.
	wholes := count / int64(All)
	rest := count % int64(All)
	return max(int64(s)*wholes+(int64(s)*rest+int64(All)-1)/int64(All), 1)
}

// QuantileMs is over all that was offered, and +Inf if it falls on what never came.
func (h *Histogram) QuantileMs(s Share, offered int64) float64 {
	rank := s.rank(offered)
	for ms, count := range h.Bins() {
		rank -= count
		if rank <= 0 {
			return ms
		}
	}
	return math.Inf(1)
}
