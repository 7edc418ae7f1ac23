package results

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestTimesAreWrittenExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 10000 {
		ns := rng.Int64N(1e6) * int64(math.Pow10(rng.IntN(8)))
		ms := float64(ns) / nsPerMs
		want := strconv.FormatFloat(ms, 'f', -1, 64) + ","
		fromNs := string(appendMs(nil, ns))
		fromFloat := string(appendNumber(nil, ms))
		if fromNs != want || fromFloat != want {
			t.Fatalf("%d ns: got %s and %s, want %s", ns, fromNs, fromFloat, want)
		}
	}
}
