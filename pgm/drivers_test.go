package pgm

import (
	"maps"
	"reflect"
	"slices"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm/internal/fast"
	"pgmsim/sim"
)

func simulatePlainly(t *testing.T, s Scenario) (*Result, map[delivery]sim.Time) {
	delays := s.listen(t)
	return Must(newLayout(&s).simulate(t.Context(), true)), delays
}

// layoutInZones cuts even a small run into many zones and epochs.
func layoutInZones(s Scenario) *layout {
	s.Workers = 1 + int(s.Seed%4)
	l := newLayout(&s)
	l.partitioning = fast.Partitioning{LeastZoneNodes: 1 + int(s.Seed%5), EpochPackets: []int{3, 20, 1000}[s.Seed/3%3]}
	return l
}

// sameResult names the first field in which a result differs from the plain driver's.
func sameResult(t *testing.T, seed uint64, how string, got, want *Result) {
	t.Helper()
	for field, value := range reflect.ValueOf(*got).Fields() {
		plain := reflect.ValueOf(*want).FieldByIndex(field.Index)
		if !reflect.DeepEqual(value.Interface(), plain.Interface()) {
			t.Fatalf("seed %d: %s is %+v %s, and %+v on the plain driver", seed, field.Name, value, how, plain)
		}
	}
}

func TestTheDriversAgree(t *testing.T) {
	var naks, overflows int64
	seeds := uint64(900)
	if testing.Short() { // as under the race detector
		seeds = 60
	}
	for seed := range seeds {
		s := randomScenario(seed)
		got, gotDelays := simulate(t, s)
		want, wantDelays := simulatePlainly(t, s)
		if !maps.Equal(gotDelays, wantDelays) {
			t.Fatalf("seed %d: the deliveries differ (%d against %d)", seed, len(gotDelays), len(wantDelays))
		}
		sameResult(t, seed, "fast", got, want)
		// With nobody listening to deliveries, the fast driver has more shortcuts.
		sameResult(t, seed, "with no listener", Must(Run(t.Context(), s)), want)
		sameResult(t, seed, "in zones", Must(layoutInZones(s).simulate(t.Context(), false)), want)
		checkTotals(t, s, got, gotDelays)
		naks += got.NAKs
		overflows += got.QueueDrops
	}
	if !testing.Short() && (naks < 100000 || overflows < 1000) {
		t.Errorf("the scenarios are too tame: %d NAKs, %d overflows", naks, overflows)
	}
}

// checkTotals derives the per-packet figures and the losses from the deliveries.
func checkTotals(t *testing.T, s Scenario, r *Result, delays map[delivery]sim.Time) {
	t.Helper()
	receivers := slices.Sorted(slices.Values(s.Tree.Receivers()))
	missing := int64(0)
	for seq, got := range r.Packets {
		want := PacketResult{SentAt: got.SentAt}
		for _, v := range receivers {
			delay, ok := delays[delivery{seq, s.Tree.ID(v)}]
			if !ok {
				want.Missing++
			}
			if delay > want.Makespan {
				want.Makespan = delay
				want.Slowest = int32(v)
			}
		}
		if got != want {
			t.Fatalf("seed %d, packet %d: %+v, want %+v", s.Seed, seq, got, want)
		}
		missing += int64(want.Missing)
	}
	if lostPackets(r) < missing {
		t.Fatalf("seed %d: %+v does not cover %d missing deliveries", s.Seed, r.Lost, missing)
	}
	checkEachLossHasOneCause(t, s, r)
}

func TestATraceChangesNothingAndIsInOrder(t *testing.T) {
	for seed := range uint64(100) {
		s := randomScenario(seed)
		want, delays := simulate(t, s)
		var last sim.Time
		delivered := 0
		s.OnEvent = func(e Event) {
			if e.At < last {
				t.Fatalf("seed %d: %+v comes after %d", seed, e, last)
			}
			last = e.At
			if e.Action == Delivered {
				delivered++
			}
		}
		got := Must(Run(t.Context(), s))
		if !reflect.DeepEqual(got, want) || delivered != len(delays) {
			t.Fatalf("seed %d: with a trace %+v, without %+v", seed, got, want)
		}
	}
}

func TestAnOriginalIsLostOnTheSameLinksWhateverThePlacement(t *testing.T) {
	for _, burst := range []float64{0, 5} {
		lostOn := map[[2]int]bool{}
		compared := 0
		compare := func(e Event) {
			if !e.OnLink || e.Kind != ODATA {
				return
			}
			crossing := [2]int{e.To, e.Seq}
			lost, met := lostOn[crossing]
			if met && lost != (e.Action == Lost) {
				t.Fatalf("%+v had another outcome before", e)
			}
			if lost {
				compared++
			}
			lostOn[crossing] = e.Action == Lost
		}
		for _, placement := range []string{"none", "longpath", "all"} {
			for _, profile := range []string{"ns2", "local"} {
				s := table4(placement, profile)
				s.Traffic.Packets = 100
				s.Links.BurstLength = burst
				s.OnEvent = compare
				Must(Run(t.Context(), s))
			}
		}
		if compared < 500 {
			t.Errorf("only %d losses were compared", compared)
		}
	}
}

func TestAStormInZonesEndsAsOneInOnePiece(t *testing.T) {
	s := table4("longpath", "local")
	s.MemoryBytes = 40 << 10
	s.Workers = 3
	want := Must(Run(t.Context(), s))
	var packets []PacketResult
	s.OnPacket = func(_ int, p PacketResult) { packets = append(packets, p) }
	l := newLayout(&s)
	l.partitioning = fast.Partitioning{LeastZoneNodes: 1, EpochPackets: 5}
	got := Must(l.simulate(t.Context(), false))
	got.Packets = packets
	if want.CutShortAt == 0 {
		t.Fatal("there was no storm")
	}
	sameResult(t, s.Seed, "in zones", got, want)
}
