package job

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgmsim/internal/record/pb"
	"pgmsim/sim"
)

func TestManyMakespansKeepTheirQuantiles(t *testing.T) {
	const (
		count    = mostKept + 5000
		shortest = 10 * sim.Millisecond
	)
	var m makespans
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(count) {
		m.add(shortest + sim.Time(i)*sim.Microsecond)
	}
	var got pb.Metrics
	m.measure(&got)
	for _, c := range []struct{ gotMs, share float64 }{
		{got.GetMeanMakespanMs(), 0.5},
		{got.GetMedianMakespanMs(), 0.5},
		{got.GetP99MakespanMs(), 0.99},
		{got.GetMaxMakespanMs(), 1},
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
