package pgm

import (
	"context"
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/placement"
	"pgmsim/sim"
)

func TestLocalRules(t *testing.T) {
	loseSecond := func(s *Scenario) { s.drop("a", "r1", ODATA, 2) }
	for _, c := range []struct {
		name       string
		server     bool
		arrange    func(*Scenario)
		seq        int
		r1Ms, r2Ms float64
		senderNAKs int64
	}{
		// r1 sees packet 2 at 16+30 after packet 1 left; then a round trip of 60.
		{"the sender repairs without a hold", false, loseSecond, 1, 46 + 60, 15, 1},
		{"a server repairs from its store, and no NAK passes it", true, loseSecond, 1, 46 + 40, 15, 0},
		// a sees the gap at 26 and has the repair at 46. r2's NAK, at 36, is confirmed and waits.
		{"a server passes a repair on to all", true, func(s *Scenario) {
			s.drop("s", "a", ODATA, 2)
		}, 1, 46 + 20, 46 + 5, 1},
		// The NCF comes at 86 and starts a wait of 1.25 * 40 + 1.
		{"the wait for data follows the distance", true, func(s *Scenario) {
			s.drop("a", "r1", ODATA, 2)
			s.drop("a", "r1", RDATA, 1)
		}, 1, 86 + 51 + 40, 15, 0},
		{"so does the wait for an NCF", true, func(s *Scenario) {
			s.drop("a", "r1", ODATA, 2)
			s.drop("r1", "a", NAK, 1)
		}, 1, 46 + 51 + 40, 15, 0},
		// The first heartbeat leaves 20 ms after the last packet.
		{"a heartbeat reveals a loss at the end", true, func(s *Scenario) {
			s.drop("a", "r1", ODATA, 6)
		}, 5, 20 + 30 + 40, 15, 0},
		// r2's NAK leaves at 31 and the repair reaches a at 41, before r1 has asked.
		{"a repair goes down the link that asked", true, func(s *Scenario) {
			s.drop("a", "r1", ODATA, 2)
			s.drop("a", "r2", ODATA, 2)
		}, 1, 86, 41, 0},
		{"or to the whole subgroup", true, func(s *Scenario) {
			s.drop("a", "r1", ODATA, 2)
			s.drop("a", "r2", ODATA, 2)
			s.Settings.RepairToSubgroup = true
		}, 1, 36 + 20, 41, 0},
		// The first NAK leaves at 46, and each lost repair costs 40 + 51 more.
		{"nobody gives up", true, func(s *Scenario) {
			s.drop("a", "r1", ODATA, 2)
			for nth := 1; nth <= 100; nth++ {
				s.drop("a", "r1", RDATA, nth)
			}
		}, 1, 46 + 100*91 + 40, 15, 0},
	} {
		s := small("local", c.server)
		c.arrange(&s)
		r, delays := simulate(t, s)
		r1 := delays[delivery{c.seq, "r1"}].Ms()
		r2 := delays[delivery{c.seq, "r2"}].Ms()
		offMs := max(math.Abs(r1-c.r1Ms), math.Abs(r2-c.r2Ms))
		if offMs > 0.001 || r.SenderNAKs != c.senderNAKs || len(delays) != 12 {
			t.Errorf("%s: %v and %v ms, %d NAKs at the sender; want %v, %v and %d",
				c.name, r1, r2, r.SenderNAKs, c.r1Ms, c.r2Ms, c.senderNAKs)
		}
	}
}

func TestLocalFollowsTheModel(t *testing.T) {
	makespans := map[string]float64{}
	for _, name := range []string{"none", "longpath", "maxdelay", "maxdegree", "all"} {
		s := table4(name, "local")
		samples := overSeeds(t, s, 6)
		model, _ := placement.NewModel(s.Tree, 16).MakespanMs(s.Servers)
		ratio := stat.Mean(samples["worst_receiver_mean_ms"], nil) / model
		makespans[name] = stat.Mean(samples["mean_makespan_ms"], nil)
		t.Logf("%s: model %.1f ms, measured %.3f times that, mean makespan %.0f ms",
			name, model, ratio, makespans[name])
		if ratio < 0.9 || ratio > 1.2 || stat.Mean(samples["incomplete_packets"], nil) > 0 {
			t.Fail()
		}
	}
	if makespans["all"] > 0.7*makespans["none"] {
		t.Error("a server on every candidate is not clearly better than none")
	}
}

func TestDeadAndInstantLinksEnd(t *testing.T) {
	for _, profile := range Profiles() {
		r := Must(Run(t.Context(), scenario(treeOf("s,a,0,0.3\na,dead,0,1\na,r,0,0.3\n"), profile, 100)))
		if r.Receivers[0].Delivered != 0 || r.Packets[0].Missing == 0 || r.ThroughputBps != 0 || r.NAKs > 1000 {
			t.Errorf("%s: %+v, %d NAKs", profile, r.Receivers, r.NAKs)
		}
	}
}

func TestAllocationsDoNotGrowWithTheStream(t *testing.T) {
	for _, profile := range []string{"local", "ns2"} {
		s := table4("longpath", profile)
		count := func() float64 { return testing.AllocsPerRun(1, func() { Must(Run(t.Context(), s)) }) }
		short := count()
		s.Traffic.Packets *= 10
		long := count()
		if long > short+float64(s.Traffic.Packets)/20 {
			t.Errorf("%s: %v allocations, and %v for ten times the packets", profile, short, long)
		}
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := small("local", true)
	s.Traffic.Packets = 100000
	s.OnDelivery = func(int, int, sim.Time) { cancel() }
	if _, err := Run(ctx, s); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
