package placement

import (
	"fmt"
	"math/rand/v2"
	"strings"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/topology"
)

const table4IntervalMs = 16

func modelOf(rows ...string) *Model {
	return modelOfCSV("from,to,delay_ms,loss\n" + strings.Join(rows, "\n"))
}

func modelOfCSV(text string) *Model {
	graph := Must(topology.Parse("tree.csv", []byte(text), topology.ReadOptions{}))
	tree := Must(graph.Tree(topology.TreeOptions{}))
	return NewModel(tree, table4IntervalMs)
}

func recordedModel(name string) *Model {
	return modelOfCSV(Text(Path("testdata", "placement", name)))
}

// pathModel is one line of links, whose delays and losses go round in cycles.
func pathModel(depth int) *Model {
	var rows []string
	for v := range depth {
		delayMs := 10 + v*7%30
		lossPerMille := v % 10
		rows = append(rows, fmt.Sprintf("%d,%d,%d,0.00%d", v, v+1, delayMs, lossPerMille))
	}
	return modelOf(rows...)
}

// randomModel has many zeros and ties, and if allowed, now and then a dead link.
func randomModel(rng *rand.Rand, nodes int, deadLinks bool) *Model {
	const linksPerDeadLink = 200
	reach := 1 + rng.IntN(nodes) // how far back a parent may be: the less, the deeper the tree
	coarse := rng.IntN(2) == 0
	var rows []string
	for v := 1; v < nodes; v++ {
		delayMs := 40 * rng.Float64()
		loss := 0.3 * rng.Float64()
		if coarse {
			delayMs = float64(10 * rng.IntN(3))
			loss = 0.1 * float64(rng.IntN(3))
		}
		if deadLinks && rng.IntN(linksPerDeadLink) == 0 {
			loss = 1
		}
		parent := v - 1 - rng.IntN(min(v, reach))
		rows = append(rows, fmt.Sprintf("%d,%d,%v,%v", parent, v, delayMs, loss))
	}
	return modelOf(rows...)
}

// randomRequest fixes about an eighth of the candidates, and forbids as many.
func randomRequest(rng *rand.Rand, m *Model) Request {
	r := Request{Method: Optimal}
	for _, v := range m.tree.Candidates() {
		switch rng.IntN(8) {
		case 0:
			r.Fixed = append(r.Fixed, v)
		case 1:
			r.Forbidden = append(r.Forbidden, v)
		}
	}
	return r
}

func makespanOf(m *Model, r Request) float64 {
	ms, _ := m.MakespanMs(Must(m.Place(r)))
	return ms
}

func placedIDs(m *Model, r Request) string {
	var names []string
	for _, v := range Must(m.Place(r)) {
		names = append(names, m.tree.ID(v))
	}
	return strings.Join(names, " ")
}
