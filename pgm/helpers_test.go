package pgm

import (
	"math"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
	"pgmsim/topology"
)

// treeOf reads rows of from, to, delay in ms, loss and perhaps bandwidth in bit/s.
func treeOf(rows string, receivers ...string) *topology.Tree {
	header := "from,to,delay_ms,loss"
	first, _, _ := strings.Cut(rows, "\n")
	if strings.Count(first, ",") == 4 {
		header += ",bandwidth_bps"
	}
	g := Must(topology.Parse("tree.csv", []byte(header+"\n"+rows), topology.ReadOptions{}))
	return Must(g.Tree(topology.TreeOptions{Receivers: receivers}))
}

// scenario has Table 4's traffic: packet n leaves at 16n ms.
func scenario(tree *topology.Tree, profile string, packets int) Scenario {
	return Scenario{
		Tree:     tree,
		Settings: Must(Profile(profile)),
		Traffic:  Traffic{RateBps: 500e3, PacketBytes: 1000, Packets: packets, Drain: 60 * sim.Second},
		Seed:     1,
	}
}

// small is s -10- a -20- r1, with r2 5 ms below a. Links are so fast that
// packets take no time to transmit, and there is no back-off.
func small(profile string, serverAtA bool) Scenario {
	s := scenario(treeOf("s,a,10,0,1e15\na,r1,20,0,1e15\na,r2,5,0,1e15\n"), profile, 6)
	s.Settings.NAKBackoff = 0
	if serverAtA {
		s.Servers = []int{s.node("a")}
	}
	return s
}

func timed(rows, profile string, control Control, rateBps float64, duration sim.Time) Scenario {
	s := scenario(treeOf(rows), profile, 0)
	s.Traffic.Control = control
	s.Traffic.RateBps = rateBps
	s.Traffic.Duration = duration
	return s
}

func (s *Scenario) node(id string) int { return Must(s.Tree.Find(id)) }

func (s *Scenario) drop(from, to string, kind Kind, nth int) {
	s.Drops = append(s.Drops, Drop{From: s.node(from), To: s.node(to), Kind: kind, Nth: nth})
}

type delivery struct {
	seq      int
	receiver string
}

// listen has a scenario put its deliveries in the map that it returns.
func (s *Scenario) listen(t testing.TB) map[delivery]sim.Time {
	delays := map[delivery]sim.Time{}
	s.OnDelivery = func(seq, receiver int, delay sim.Time) {
		d := delivery{seq, s.Tree.ID(receiver)}
		if _, twice := delays[d]; twice {
			t.Fatalf("%v was delivered twice", d)
		}
		delays[d] = delay
	}
	return delays
}

func simulate(t testing.TB, s Scenario) (*Result, map[delivery]sim.Time) {
	delays := s.listen(t)
	return Must(Run(t.Context(), s)), delays
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	t.Logf("%s: %.4g against %.4g", what, got, want)
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Fail()
	}
}

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}
