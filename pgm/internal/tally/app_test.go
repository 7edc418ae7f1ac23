package tally

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgmsim/sim"
)

func TestCountUntilIsRightWhateverTheGuess(t *testing.T) {
	var offered []message
	for _, at := range []sim.Time{0, 1, 1, 2, 3, 3, 3, 5, 6} {
		offered = append(offered, message{at: at})
	}
	for until, want := range []int{1, 3, 4, 7, 7, 8, 9, 9} {
		for guess := 1; guess < 12; guess++ {
			same(t, "count", countUntil(offered, sim.Time(until), guess), want)
		}
	}
}

// Each delay has a bin of its own: 128 to 255 units, then every second up to 511, and so on.
func spreadDelays(count int) (delays []sim.Time) {
	for i := range count {
		delays = append(delays, sim.Time(128+i%128)<<(i/128+4))
	}
	return delays
}

// The 99th percentile of 1,000 delays is the 11th largest, and that of 999 the 10th.
func TestAReceiverKeepsJustTheDelaysDownToItsP99(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	for count, kept := range map[int]int{1: 1, 99: 1, 100: 2, 999: 10, 1000: 11} {
		for _, reader := range []*Reader{nil, {BusyNs: 1, End: 1 << 50}} {
			sorted := spreadDelays(count)
			c := sentAt(int64(count))
			r := &Receiver{App: App{Reader: reader}}
			for seq, i := range rng.Perm(count) {
				at := sim.Time(seq) << 30
				c.Send(at, []sim.Time{at}, 0, false)
				c.Release(r, int32(seq+1), at+sorted[i])
			}
			same(t, "p99", r.App.QuantileMs(P99, int64(count)), roundedMs(sorted[count-kept], slices.Max(sorted)))
			same(t, "bins kept", len(r.App.tail), kept)
		}
	}
}

// The bin from 1024 to 1031 ns holds all of these, so only the exact longest tells them apart.
func TestTheLongestDelayIsExact(t *testing.T) {
	c := sentAt(4, 0, 10, 20, 30)
	var r Receiver
	for seq, delay := range []sim.Time{1025, 1024, 1026, 1025} {
		c.Release(&r, int32(seq+1), sim.Time(10*seq)+delay)
	}
	same(t, "longest", r.App.Longest, 1026)
	same(t, "bins kept", len(r.App.tail), 1)
}

func TestAQuantileIsTheNearestRankRoundedUp(t *testing.T) {
	same(t, "median of 1", Median.rank(1), 1)
	same(t, "median of 4", Median.rank(4), 2)
	same(t, "median of 5", Median.rank(5), 3)
	same(t, "p99.9 of 999", P999.rank(999), 999) // 998.001
	same(t, "p99.99 of 2e18", P9999.rank(2e18), 2e18-2e14)
	same(t, "p99.9 of 1000", P999.rank(1000), 999)
}
