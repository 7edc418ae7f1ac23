package predict_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/placement"
	"pgmsim/sim"
	"pgmsim/topology"
)

// Table 4's network.
const (
	table4Nodes     = 200
	table4Servers   = 10
	table4Loss      = 0.1
	receiverPercent = 22
)

func treeOf(rows ...string) *topology.Tree {
	text := "from,to,delay_ms,loss\n" + strings.Join(rows, "\n")
	graph := Must(topology.Parse("tree.csv", []byte(text), topology.ReadOptions{}))
	return Must(graph.Tree(topology.TreeOptions{}))
}

func lossesUpTo(most float64) *topology.Range { return &topology.Range{Low: most / 100, High: most} }

// generated has Table 4's delays and share of receivers.
func generated(generator string, nodes int, mostLoss float64, seed uint64) *topology.Tree {
	values := topology.Values{Loss: lossesUpTo(mostLoss), Seed: seed}
	return treeFrom(topology.Recipe{Generator: generator, Nodes: nodes, Values: values})
}

func treeFrom(recipe topology.Recipe) *topology.Tree {
	options := topology.TreeOptions{ReceiverCount: recipe.Nodes * receiverPercent / 100, Seed: recipe.Seed}
	return Must(Must(topology.Generate(recipe)).Tree(options))
}

// randomTree has links of 0 ms and links without loss among its others.
func randomTree(rng *rand.Rand, nodes int) *topology.Tree {
	const linksPerZero = 6
	unlessZero := func(most float64) float64 {
		if rng.IntN(linksPerZero) == 0 {
			return 0
		}
		return most * rng.Float64()
	}
	reach := 1 + rng.IntN(nodes) // how far back a parent may be: the less, the deeper the tree
	var rows []string
	for v := 1; v < nodes; v++ {
		parent := v - 1 - rng.IntN(min(v, reach))
		rows = append(rows, fmt.Sprintf("%d,%d,%v,%v", parent, v, unlessZero(40), unlessZero(table4Loss)))
	}
	return treeOf(rows...)
}

// local has Table 4's traffic.
func local(tree *topology.Tree) pgm.Scenario {
	return pgm.Scenario{
		Tree:     tree,
		Settings: Must(pgm.Profile("local")),
		Traffic:  pgm.Traffic{RateBps: 500e3, PacketBytes: 1000, Duration: 30 * sim.Second, Drain: 60 * sim.Second},
	}
}

func withServers(s pgm.Scenario, servers []int) pgm.Scenario {
	s.Servers = servers
	return s
}

func placedBy(s pgm.Scenario, method placement.Method, servers int) []int {
	model := placement.NewModel(s.Tree, s.Traffic.IntervalMs())
	return Must(model.Place(placement.Request{Method: method, Servers: servers, Seed: s.Seed}))
}

// measure simulates so many packets, and sums them up as a prediction would.
func measure(t testing.TB, s pgm.Scenario, packets int) *predict.Prediction {
	t.Helper()
	s.Traffic.Packets = packets
	result := Must(pgm.Run(t.Context(), s))
	var makespans []float64
	for seq, packet := range result.Packets {
		if packet.Missing > 0 {
			t.Fatalf("packet %d is incomplete", seq)
		}
		makespans = append(makespans, packet.Makespan.Ms())
	}
	slices.Sort(makespans)
	measured := &predict.Prediction{
		MeanMs:        stat.Mean(makespans, nil),
		MedianMs:      stat.Quantile(0.5, stat.Empirical, makespans, nil),
		P99Ms:         stat.Quantile(0.99, stat.Empirical, makespans, nil),
		RecoveryBytes: float64(result.RecoveryBytes) / float64(packets),
	}
	for _, r := range result.Receivers {
		measured.Receivers = append(measured.Receivers, predict.Receiver{Node: r.Node, MeanDelayMs: r.MeanDelayMs})
	}
	return measured
}

// percentOver is by how much one value exceeds another.
func percentOver(value, other float64) float64 { return 100 * (value/other - 1) }

// An override changes one thing about profile local or Table 4's traffic.
type override struct {
	name  string
	apply func(s *pgm.Scenario)
}

func waits(ncf, data pgm.Wait) func(*pgm.Scenario) {
	return func(s *pgm.Scenario) {
		s.Settings.NCFWait = ncf
		s.Settings.DataWait = data
	}
}

func fixed(ms sim.Time) pgm.Wait { return pgm.Wait{Fixed: ms * sim.Millisecond} }

var overrides = []override{
	{name: "no back-off", apply: func(s *pgm.Scenario) { s.Settings.NAKBackoff = 0 }},
	{name: "back-off 200ms", apply: func(s *pgm.Scenario) { s.Settings.NAKBackoff = 200 * sim.Millisecond }},
	{name: "waits 3rtt", apply: waits(pgm.Wait{RoundTrips: 3}, pgm.Wait{RoundTrips: 3})},
	{name: "waits 20ms", apply: waits(fixed(20), fixed(20))},
	{name: "waits 50ms and 1s", apply: waits(fixed(50), fixed(1000))},
	{name: "rate 8kbps", apply: func(s *pgm.Scenario) { s.Traffic.RateBps = 8e3 }},
	{name: "rate 5Mbps", apply: func(s *pgm.Scenario) { s.Traffic.RateBps = 5e6 }},
	{name: "packets of 50 bytes", apply: func(s *pgm.Scenario) { s.Traffic.PacketBytes = 50 }},
	{name: "upstream loss", apply: func(s *pgm.Scenario) { s.Links.UpLoss = pgm.SameAsDown }},
	{name: "idle heartbeats at 50kbps", apply: func(s *pgm.Scenario) {
		s.Traffic.RateBps = 50e3
		s.Settings.IdleHeartbeats = true
	}},
}
