package tally

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgmsim/sim"
)

func TestManyMakespansKeepTheirQuantiles(t *testing.T) {
	const (
		count    = mostKept + 5000
		shortest = 10 * sim.Millisecond
	)
	var m Makespans
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(count) {
		m.Add(shortest + sim.Time(i)*sim.Microsecond)
	}
	meanMs, medianMs, p99Ms, maxMs := m.Figures()
	for _, c := range []struct{ gotMs, share float64 }{
		{meanMs, 0.5},
		{medianMs, 0.5},
		{p99Ms, 0.99},
		{maxMs, 1},
	} {
		wantMs := shortest.Ms() + c.share*count/1000
		if math.Abs(c.gotMs/wantMs-1) > 0.00025 {
			t.Errorf("at %v: got %v ms, want %v", c.share, c.gotMs, wantMs)
		}
	}
	if m.keptMs != nil {
		t.Error("all makespans are still kept")
	}
}
