package pgm

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
	"pgmsim/topology"
)

func treeOf(rows string, receivers ...string) *topology.Tree {
	header := "from,to,delay_ms,loss"
	if first, _, _ := strings.Cut(rows, "\n"); strings.Count(first, ",") == 4 {
		header += ",bandwidth_bps"
	}
	g := Must(topology.Parse("tree.csv", []byte(header+"\n"+rows), topology.ReadOptions{}))
	return Must(g.Tree(topology.TreeOptions{Receivers: receivers}))
}

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// randomScenario favours what is hard for a shortcut: ties, links of 0 ms, full queues, an early end.
func randomScenario(seed uint64, operated bool) Scenario {
	rng := rand.New(rand.NewPCG(seed, 5))
	var rows strings.Builder
	var receivers []string
	nodes, coarse, worst := 2+rng.IntN(25), rng.IntN(2) == 0, oneOf(rng, 0, 0.05, 0.2, 0.4)
	bandwidths := []float64{oneOf(rng, 1e8, 1e8, 1e6)}
	if operated && rng.IntN(2) == 0 {
		bandwidths = []float64{1e8, 2e6, 6e5, 3e5}
	}
	for v := 1; v < nodes; v++ {
		delay := 40 * rng.Float64()
		if coarse {
			delay = float64(8 * rng.IntN(3))
		}
		fmt.Fprintf(&rows, "%d,%d,%v,%v,%v\n", rng.IntN(v), v, delay, worst*rng.Float64(), oneOf(rng, bandwidths...))
		if v == nodes-1 || rng.IntN(3) > 0 {
			receivers = append(receivers, fmt.Sprint(v))
		}
	}
	s := scenario(treeOf(rows.String(), receivers...), oneOf(rng, "ns2", "local"), 1+rng.IntN(90))
	if operated {
		operate(rng, &s)
	}
	s.Seed, s.Traffic.RateBps = seed, oneOf(rng, 500e3, 500e3, 37e3, 900e3)
	s.Traffic.Drain = oneOf(rng, 12*sim.Second, 12*sim.Second, 100*ms)
	s.Settings.NAKBackoff *= sim.Time(rng.IntN(2))
	for _, v := range s.Tree.Candidates() {
		if rng.IntN(3) == 0 {
			s.Servers = append(s.Servers, v)
		}
	}
	for range rng.IntN(12) {
		v := 1 + rng.IntN(s.Tree.Len()-1)
		d := Drop{s.Tree.Parent(v), v, Kind(rng.IntN(int(ACK))), 1 + rng.IntN(4)}
		if d.Kind == NAK {
			d.From, d.To = d.To, d.From
		}
		s.Drops = append(s.Drops, d)
	}
	return s
}

// operate switches on link settings, and mixes the rules of the profiles.
func operate(rng *rand.Rand, s *Scenario) {
	s.Links = Links{oneOf(rng, 0, 1, 5), oneOf(rng, 0, 1, 4.5), oneOf(rng, 0, 0.2, SameAsDown)}
	p := &s.Settings
	*p = Must(Profile(oneOf(rng, Profiles()...)))
	p.RateLimitBps = 0
	p.Window, p.Store = Capacity{Packets: oneOf(rng, 0, 6, 30)}, Capacity{Packets: oneOf(rng, 0, 3, 20)}
	p.NCFRetries, p.DataRetries = oneOf(rng, 0, 2, 20), oneOf(rng, 0, 2, 20)
	p.RepairHold = oneOf(rng, p.RepairHold, 16*ms)
	for _, rule := range []*bool{&p.Routers, &p.RepairToSubgroup, &p.NCFToSubgroup, &p.SPMsRevealLoss, &p.RepairsRevealLoss, &p.IdleHeartbeats} {
		*rule = *rule != (rng.IntN(4) == 0)
	}
}

func TestFastPathEqualsAnEventPerHop(t *testing.T) {
	var naks, overflows int64
	for seed := range uint64(800) {
		s := randomScenario(seed, seed%2 == 1)
		got, delays := simulate(t, s)
		want := runPlain(s)
		if !maps.Equal(delays, want.delays) {
			t.Fatalf("seed %d: the deliveries differ (%d against %d)", seed, len(delays), len(want.delays))
		}
		fast := fmt.Sprint(got.SenderNAKs, got.SenderRepairs, got.NAKs, got.Repairs, got.Crossings, got.QueueDrops)
		if plain := fmt.Sprint(want.senderNAKs, want.senderRepairs, want.naksMade, want.repairsMade, want.crossings, want.overflows); fast != plain {
			t.Fatalf("seed %d: counters %s, want %s", seed, fast, plain)
		}
		checkTotals(t, s, got, delays)
		naks, overflows = naks+got.NAKs, overflows+got.QueueDrops
	}
	if naks < 100000 || overflows < 1000 {
		t.Errorf("the scenarios are too tame: %d NAKs, %d overflows", naks, overflows)
	}
}

// checkTotals derives the per-packet figures and the losses from the deliveries.
func checkTotals(t *testing.T, s Scenario, r *Result, delays map[delivery]sim.Time) {
	t.Helper()
	missing := int64(0)
	for seq, got := range r.Packets {
		want := PacketResult{SentAt: got.SentAt}
		for _, v := range slices.Sorted(slices.Values(s.Tree.Receivers())) {
			if delay, ok := delays[delivery{seq, s.Tree.ID(v)}]; !ok {
				want.Missing++
			} else if delay > want.Makespan {
				want.Makespan, want.Slowest = delay, int32(v)
			}
		}
		if missing += int64(want.Missing); got != want {
			t.Fatalf("seed %d, packet %d: %+v, want %+v", s.Seed, seq, got, want)
		}
	}
	if l := r.Lost; l.Window+l.Store+l.NCFRetries+l.DataRetries+l.Drain+l.Unnoticed != missing {
		t.Fatalf("seed %d: %+v does not add up to %d missing deliveries", s.Seed, l, missing)
	}
}

// A trace takes every arrival through the queue, so this covers the token bucket too.
func TestTracingChangesNothingAndIsInOrder(t *testing.T) {
	for seed := range uint64(200) {
		s := randomScenario(seed, true)
		s.Settings.RateLimitBps, s.Settings.Bucket = 600e3, Capacity{Packets: 2}
		if s.Traffic.Control = []Control{CBR, CBR, CBR, PGMCC, RMTP2, MTCP}[seed%6]; s.Traffic.Control != CBR {
			s.Settings.SPMsRevealLoss, s.Traffic.WindowPackets = true, 8
		}
		want, delays := simulate(t, s)
		checkTotals(t, s, want, delays)
		var last sim.Time
		delivered := 0
		s.OnEvent = func(e Event) {
			if e.At < last {
				t.Fatalf("seed %d: %+v comes after %d", seed, e, last)
			}
			if last = e.At; e.Action == Delivered {
				delivered++
			}
		}
		if got := Must(Run(t.Context(), s)); !reflect.DeepEqual(got, want) || delivered != len(delays) {
			t.Fatalf("seed %d: with a trace %+v, without %+v", seed, got, want)
		}
	}
}

func TestAnOriginalMeetsTheSameFateWhateverThePlacement(t *testing.T) {
	for _, burst := range []float64{0, 5} {
		lostOn := map[[2]int]bool{}
		compared := 0
		for _, name := range []string{"none", "longpath", "all"} {
			for _, profile := range []string{"ns2", "local"} {
				s := loadCase(Path("testdata", "ns2", "random", "table4-"+name+".json"), profile)
				s.Traffic.Packets, s.Links.BurstLength = 100, burst
				s.OnEvent = func(e Event) {
					if !e.OnLink || e.Kind != ODATA {
						return
					}
					if lost, met := lostOn[[2]int{e.To, e.Seq}]; met && lost != (e.Action == Lost) {
						t.Fatalf("%s, %s: %+v had another fate before", name, profile, e)
					} else if lost {
						compared++
					}
					lostOn[[2]int{e.To, e.Seq}] = e.Action == Lost
				}
				Must(Run(t.Context(), s))
			}
		}
		if compared < 500 {
			t.Errorf("only %d losses were compared", compared)
		}
	}
}

func TestTableAgreesWithAMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 6))
	tab, want := table[int]{width: 3}, map[[2]int32]int{}
	for step := 1; step < 50000; step++ {
		v, seq := sim.Node(rng.IntN(3)), rng.Int32N(4000)
		key, got := [2]int32{int32(v), seq}, tab.find(v, seq)
		switch {
		case got == nil && want[key] == 0:
			*tab.add(v, seq), want[key] = step, step
		case got == nil || *got != want[key] || !tab.mayHold(v, seq):
			t.Fatalf("step %d: wrong entry for %v", step, key)
		default:
			tab.remove(v, seq)
			delete(want, key)
		}
	}
	if tab.live != len(want) || tab.rowMask < 64 {
		t.Errorf("%d entries in %d rows, want %d in more than 64", tab.live, tab.rowMask+1, len(want))
	}
}
