package role

import (
	"testing"

	"pgmsim/sim"
)

// 15.2.
func TestTheBackoffDoublesAtTheFirstDuplicateOfANAK(t *testing.T) {
	tuner := newTuner(&TuningRules{First: 10, Least: 1, Most: 70, Memory: 5}, 1)
	for _, step := range []struct {
		at   sim.Time
		nak  string
		want sim.Time
	}{
		{0, "NAK 0", 10},
		{5, "NAK 0", 20},
		{5, "NAK 0", 20},
		{6, "NAK 0", 20}, // the first is forgotten
		{6, "NAK 1", 20},
		{7, "NAK 0 end=4 count=1", 20},
		{7, "NAK 0 end=4 count=2", 20},
		{8, "NAK 0", 40},
		{11, "NAK 1", 70},
	} {
		tuner.count(step.at, 0, parsePacket(step.nak))
		if got := tuner.links[0].backoff; got != step.want {
			t.Fatalf("at %d, %s has back-off %d, want %d", step.at, step.nak, got, step.want)
		}
	}
}

// 15.2: NAK_PROBE_NUM is 8.
func TestTheBackoffHalvesAfterEightNAKsWithoutADuplicate(t *testing.T) {
	tuner := newTuner(&TuningRules{First: 40, Least: 7, Most: 70, Memory: 5}, 1)
	want := []sim.Time{40, 20, 10, 7, 7}
	for seq := range int32(8 * len(want)) {
		tuner.count(0, 0, Packet{Kind: NAK, Seq: seq})
		if got := tuner.links[0].backoff; got != want[seq/8] {
			t.Fatalf("NAK %d has back-off %d, want %d", seq, got, want[seq/8])
		}
	}
}

// 15.2.1.
func TestEachLinkHasItsOwnBackoff(t *testing.T) {
	rules := routerRules()
	rules.NCFToSubgroup = true
	rules.Tuning = TuningRules{First: 10, Least: 1, Most: 70, Memory: 5}
	routerRig(t, rules).play(`
		0 NAK 5 from=0: Asked 5, NCF 5 backoff=10 to all, NAK 5 to up
		1 NAK 5 from=1: Asked 5, NCF 5 backoff=10 to all, Eliminated 5
		2 NAK 5 from=1: Asked 5, NCF 5 backoff=10 to 0, NCF 5 backoff=20 to 1,
			NCF 5 backoff=10 to 2, Eliminated 5`)
}

// 15.2.1, 9.3.3.
func TestAnyNumberOfAListCanBeADuplicateOrTakeItUp(t *testing.T) {
	rules := routerRules()
	rules.Tuning = TuningRules{First: 10, Least: 1, Most: 70, Memory: 5}
	routerRig(t, rules).play(`
		0 NAK 5 more=6 from=0: Asked 5, NCF 5 more=6 backoff=10 to 0, NAK 5 more=6 to up
		1 NAK 4 more=5+6 from=0: Asked 4, NCF 4 more=5+6 backoff=20 to 0, NAK 4 more=5+6 to up
		2 NAK 4 more=6 from=1: Asked 4, NCF 4 more=6 backoff=10 to 1, Eliminated 4, Eliminated 6`)
}
