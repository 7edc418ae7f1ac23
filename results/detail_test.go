package results

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"pgmsim/internal/record/pb"
)

func TestALongRunKeepsItsPeaksAndItsTail(t *testing.T) {
	const packets, peak = 100_000, 77_777
	part := &pb.Packets{MakespanNs: slices.Repeat([]int64{100e6}, packets), MissingReceivers: make([]uint32, packets)}
	part.MakespanNs[peak], part.MissingReceivers[5] = 9e9, 1
	var d detail
	d.addPackets(part)
	if len(d.bySeq) > mostColumns || slices.Index(d.bySeq, 9000) != peak/d.stride || slices.Index(d.incomplete, true) != 0 {
		t.Errorf("%d columns of %d packets, the peak in %d", len(d.bySeq), d.stride, slices.Index(d.bySeq, 9000))
	}
	tail := d.tail()
	if first, last := tail[0], tail[len(tail)-1]; first.Y != 1 || math.Abs(first.X/100-1) > 0.04 || last.Y != 1.0/(packets-1) || math.Abs(last.X/9000-1) > 0.04 {
		t.Errorf("the tail runs from %+v to %+v", first, last)
	}
}

func TestTimesAreWrittenExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 10000 {
		ns := rng.Int64N(1e6) * int64(math.Pow10(rng.IntN(8)))
		if got, want := string(appendMs(nil, ns)), strconv.FormatFloat(float64(ns)/1e6, 'f', -1, 64)+","; got != want || string(appendNumber(nil, float64(ns)/1e6)) != want {
			t.Fatalf("%d ns: got %s, want %s", ns, got, want)
		}
	}
}
