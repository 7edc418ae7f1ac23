package histogram

import (
	"math"
	"testing"
)

// With 2 bits, each doubling has four bins of one width.
func TestBinsSplitEachDoublingEvenly(t *testing.T) {
	const p Precision = 2
	edges := []float64{1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10}
	for i, until := range edges[1:] {
		bin, from := int32(i), edges[i]
		if p.EdgeNs(bin) != from || p.MiddleNs(bin) != (from+until)/2 {
			t.Errorf("bin %d starts at %v, and its middle is %v", bin, p.EdgeNs(bin), p.MiddleNs(bin))
		}
		if first, last := p.Bin(from), p.Bin(math.Nextafter(until, 0)); first != bin || last != bin {
			t.Errorf("%v to %v lies in bins %d to %d, want %d", from, until, first, last, bin)
		}
	}
}

func TestTheLongestTimeIsInTheLastBin(t *testing.T) {
	for p := range Precision(10) {
		if got, want := p.Bin(1<<53-1), int32(Doublings)<<p-1; got != want {
			t.Errorf("with %d bits it is in bin %d, want %d", p, got, want)
		}
	}
}

func TestCoarseBins(t *testing.T) {
	for ms, want := range map[float64]float64{0.5: -16, 0.99: -1, 1: 0, 1.044: 0, 1.045: 1, 2: 16, 1024: 160} {
		if got := CoarseBin(ms); got != want {
			t.Errorf("%v ms is in bin %v, want %v", ms, got, want)
		}
	}
	for bin, want := range map[float64]float64{-16: 0.5, 0: 1, 8: math.Sqrt2, 160: 1024} {
		if got := CoarseEdgeMs(bin); math.Abs(got-want) > 1e-12 {
			t.Errorf("bin %v starts at %v ms, want %v", bin, got, want)
		}
	}
}
