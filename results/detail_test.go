package results

import (
	"math"
	"slices"
	"testing"

	"pgmsim/internal/record/pb"
)

func TestALongRunKeepsItsPeaksAndItsTail(t *testing.T) {
	const (
		packets = 100_000
		peak    = 77_777
	)
	part := &pb.Packets{MakespanNs: slices.Repeat([]int64{100e6}, packets), MissingReceivers: make([]uint32, packets)}
	part.MakespanNs[peak] = 9e9
	part.MissingReceivers[5] = 1
	var d detail
	d.addPackets(part)
	peakColumn := slices.Index(d.bySeq, 9000)
	if len(d.bySeq) > mostColumns || peakColumn != peak/d.stride || !d.incomplete[0] {
		t.Errorf("%d columns of %d packets, the peak in %d", len(d.bySeq), d.stride, peakColumn)
	}
	tail := d.makespans.tail()
	first := tail[0]
	last := tail[len(tail)-2] // only the incomplete packet is left
	never := tail[len(tail)-1]
	withinABin := func(got, want float64) bool { return math.Abs(got/want-1) <= 0.045 }
	if first.Y != 100 || !withinABin(first.X, 100) || last.Y != 100.0/packets || !withinABin(last.X, 9000) {
		t.Errorf("the tail runs from %+v to %+v", first, last)
	}
	if !isInfinite(never.X) || never.Y != last.Y {
		t.Errorf("the tail ends at %+v", never)
	}
}
