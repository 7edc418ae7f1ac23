package pgm

import (
	"fmt"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

func TestLossesAreCountedByCause(t *testing.T) {
	loseRepair := func(s *Scenario) { s.drop("a", "r1", RDATA, 1) }
	loseNAKs := func(s *Scenario) { s.Links.UpLoss = 1 }
	for _, c := range []struct {
		name, profile string
		server        bool
		arrange       func(*Scenario)
		want          Losses
	}{
		// The retry comes after 2 s, and 100 packets are 1.6 s.
		{"a window too small for the wait", "openpgm", false, loseRepair, Losses{Window: 1}},
		{"a larger window", "openpgm", false, func(s *Scenario) {
			loseRepair(s)
			s.Settings.Window.Packets = 150
		}, Losses{}},
		{"a shorter wait", "zeromq", false, loseRepair, Losses{}},
		{"a small store", "local", true, func(s *Scenario) {
			loseRepair(s)
			s.Settings.Store.Packets = 6
		}, Losses{Store: 1}},
		{"a larger store", "local", true, func(s *Scenario) {
			loseRepair(s)
			s.Settings.Store.Packets = 12
		}, Losses{}},
		{"no retry for data", "local", true, func(s *Scenario) {
			loseRepair(s)
			s.Settings.DataRetries = 0
		}, Losses{DataRetries: 1}},
		{"every NAK lost", "ns2", false, loseNAKs, Losses{NCFRetries: 1}},
		{"every NAK lost, for ever, which holds up all that follow", "local", false, loseNAKs, Losses{Drain: 299}},
		{"the last packet", "ns2", false, func(s *Scenario) { s.drop("a", "r2", ODATA, 300) }, Losses{Unnoticed: 1}},
		{"what a server gives up takes no other packet with it", "local", true, func(s *Scenario) {
			s.drop("s", "a", ODATA, 3)
			s.drop("s", "a", RDATA, 1)
			s.drop("a", "r1", ODATA, 3)
			s.Settings.DataRetries = 0
		}, Losses{DataRetries: 2}},
		{"the server's loss is its subgroup's", "local", true, func(s *Scenario) {
			s.drop("s", "a", ODATA, 50)
			s.Settings.Window.Packets = 1
		}, Losses{Window: 2}},
	} {
		s := small(c.profile, c.server)
		s.Traffic.Packets = 300
		s.drop("a", "r1", ODATA, 2)
		c.arrange(&s)
		got := Must(Run(t.Context(), s)).Lost
		if got != c.want {
			t.Errorf("%s: lost %+v, want %+v", c.name, got, c.want)
		}
	}
}

func TestAStormAtTheLimitIsCutShortAndCounted(t *testing.T) {
	for limit := int64(100); limit < 12000; limit += 100 {
		s := scenario(treeOf("s,a,5,0.7\na,b,5,0.7\nb,r1,5,0.7\nb,r2,5,0.7\n"), "local", 500)
		s.Servers = []int{1}
		delays := s.listen(t)
		l := newLayout(&s)
		l.MemoryBytes = limit
		r := Must(l.simulate(t.Context(), limit%200 == 0))
		checkTotals(t, s, r, delays)
		if r.CutShortAt == 0 || r.Unsent == 0 {
			t.Fatalf("limit %d: cut at %v with %d unsent", limit, r.CutShortAt, r.Unsent)
		}
	}
}

func TestAStormEndsAtTheDrainTime(t *testing.T) {
	var rows strings.Builder
	rows.WriteString("s,a,20,0.1,520e3\n")
	for i := range 100 {
		fmt.Fprintf(&rows, "a,r%d,5,0.02,1e8\n", i)
	}
	for _, queue := range []int{0, 20} {
		s := scenario(treeOf(rows.String()), "local", 300)
		s.Links.QueuePackets = queue
		s.Traffic.Drain = sim.Second
		r := Must(Run(t.Context(), s))
		var last sim.Time
		for _, p := range r.Packets {
			last = max(last, p.SentAt+p.Makespan)
		}
		if r.Lost.Drain == 0 || (r.QueueDrops > 0) != (queue > 0) || last > s.end() {
			t.Errorf("queue %d: lost %+v, %d overflows, ended at %v ms", queue, r.Lost, r.QueueDrops, last.Ms())
		}
	}
}
