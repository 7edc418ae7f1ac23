package predict

import (
	"math/rand/v2"
	"slices"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/topology"
)

func TestRecalledScoresEqualFreshOnes(t *testing.T) {
	graph := Must(topology.Generate(topology.Recipe{Generator: "transit-stub", Nodes: 60}))
	for _, toSubgroup := range []bool{false, true} {
		s := pgm.Scenario{
			Tree:     Must(graph.Tree(topology.TreeOptions{})),
			Settings: Must(pgm.Profile("local")),
			Traffic:  pgm.Traffic{RateBps: 500e3, PacketBytes: 1000, Packets: 1000},
		}
		s.Settings.RepairToSubgroup = toSubgroup
		p := Must(newProblem(Request{Scenario: s, Servers: 1}))
		moved := p.newLocalSearch(t.Context(), p.flags(nil))
		rng := rand.New(rand.NewPCG(1, 3))
		for range 40 {
			moved.toggle(p.free[rng.IntN(len(p.free))])
			fresh := p.newLocalSearch(t.Context(), p.flags(nil))
			fresh.adopt(slices.Clone(moved.isServer))
			if moved.score() != fresh.current {
				t.Fatalf("recalled %+v, fresh %+v", moved.score(), fresh.current)
			}
		}
	}
}
