package role

import (
	"testing"

	"pgmsim/sim"
)

// 15.2.
func TestTheBackoffDoublesAtTheFirstDuplicateOfANAK(t *testing.T) {
	tuner := newTuner(&TuningRules{First: 10, Least: 1, Most: 70, Memory: 5})
	for _, step := range []struct {
		at   sim.Time
		ncf  string
		want sim.Time
	}{
		{0, "NCF 0", 10},
		{5, "NCF 0", 20},
		{5, "NCF 0", 20},
		{6, "NCF 0", 20}, // the first is forgotten
		{6, "NCF 1", 20},
		{7, "NCF 0 end=4 count=1", 20},
		{7, "NCF 0 end=4 count=2", 20},
		{8, "NCF 0", 40},
		{11, "NCF 1", 70},
	} {
		if got := tuner.stamp(step.at, 0, parsePacket(step.ncf)).Options.Backoff; got != step.want {
			t.Fatalf("at %d, %s has back-off %d, want %d", step.at, step.ncf, got, step.want)
		}
	}
}

// 15.2: NAK_PROBE_NUM is 8.
func TestTheBackoffHalvesAfterEightNAKsWithoutADuplicate(t *testing.T) {
	tuner := newTuner(&TuningRules{First: 40, Least: 7, Most: 70, Memory: 5})
	want := []sim.Time{40, 20, 10, 7, 7}
	for seq := range int32(8 * len(want)) {
		if got := tuner.stamp(0, 0, Packet{Kind: NCF, Seq: seq}).Options.Backoff; got != want[seq/8] {
			t.Fatalf("NCF %d has back-off %d, want %d", seq, got, want[seq/8])
		}
	}
}
