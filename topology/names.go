package topology

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/units"
	"pgmsim/topology/internal/graph"
)

// A finder looks nodes up by id, or else by a unique label.
type finder struct {
	size    int
	node    func(v int) *graph.Node
	byID    map[string]int32
	byLabel map[string][]int32
}

func newFinder(nodes []graph.Node) *finder {
	return newFinderOf(len(nodes), func(v int) *graph.Node { return &nodes[v] })
}

func newFinderOf(size int, node func(v int) *graph.Node) *finder {
	f := &finder{size: size, node: node, byID: make(map[string]int32, size), byLabel: map[string][]int32{}}
	for v := range size {
		n := node(v)
		if _, ok := f.byID[n.ID]; ok { // a receiver that hangs from its own node
			continue
		}
		f.byID[n.ID] = int32(v)
		if n.Label != "" {
			f.byLabel[n.Label] = append(f.byLabel[n.Label], int32(v))
		}
	}
	return f
}

// find names the place in which it looked, if it fails.
func (f *finder) find(name, place string) (int32, error) {
	name = strings.TrimSpace(name)
	if v, ok := f.byID[name]; ok {
		return v, nil
	}
	labelled := f.byLabel[name]
	if len(labelled) == 0 {
		return 0, badinput.Errorf("there is no node %s in %s; %s", badinput.Quote(name), place, f.advice(name))
	}
	if len(labelled) == 1 {
		return labelled[0], nil
	}
	const mostShown = 8
	ids := lists.Map(labelled[:min(len(labelled), mostShown)], func(v int32) string { return f.node(int(v)).ID })
	return 0, badinput.Errorf("%d nodes are labelled %s; choose one by id, such as %s",
		len(labelled), badinput.Quote(name), strings.Join(ids, ", "))
}

// advice says what to give instead of a name that no node has.
func (f *finder) advice(name string) string {
	const (
		mostCompared = 10000
		shortName    = 3 // any other short name is near it
	)
	var names []string
	for v := range min(f.size, mostCompared) {
		n := f.node(v)
		names = append(names, n.ID, cmp.Or(n.Label, n.ID))
	}
	near := suggest.Nearest(name, names)
	if near != "" && len(name) > shortName {
		return "did you mean " + badinput.Quote(near) + "?"
	}
	example := f.node(min(1, f.size-1))
	return "give an id or a unique label, such as " + badinput.Quote(example.ID)
}

// An idOrder is the order of nodes by id: numbers by value, then text.
type idOrder struct {
	nodes []int32 // in that order
	rank  []int32 // each node's place in it
}

func orderByID(nodes []graph.Node) idOrder {
	sorted := make([]int32, len(nodes))
	for v := range sorted {
		sorted[v] = int32(v)
	}
	if graph.CountsUp(nodes) {
		return idOrder{nodes: sorted, rank: sorted}
	}
	values := lists.Map(nodes, func(n graph.Node) float64 { return valueOfID(n.ID) })
	slices.SortFunc(sorted, func(u, v int32) int {
		if values[u] != values[v] {
			return cmp.Compare(values[u], values[v])
		}
		return strings.Compare(nodes[u].ID, nodes[v].ID)
	})
	rank := make([]int32, len(nodes))
	for place, v := range sorted {
		rank[v] = int32(place)
	}
	return idOrder{nodes: sorted, rank: rank}
}

// valueOfID puts text after all numbers.
func valueOfID(id string) float64 {
	if id[0] > '9' {
		return math.Inf(1)
	}
	value, unit, ok := units.Split(id)
	if !ok || unit != "" {
		return math.Inf(1)
	}
	return value
}

// source finds the named node. The default is the file's own, or else the first
// node that can send in the largest connected part.
func (g *Graph) source(name string) (int32, error) {
	name = cmp.Or(name, g.data.Source)
	if name != "" {
		if v, ok := g.data.Find(name); ok {
			return v, nil
		}
		v, err := newFinder(g.data.Nodes).find(name, "the network")
		if err != nil {
			return 0, badinput.Errorf("source: %w", err)
		}
		return v, nil
	}
	part, sizes := g.parts()
	out := g.adjacency(false)
	var best, largest int32
	for v := range int32(len(part)) {
		if sizes[part[v]] > largest && len(out.of(v)) > 0 {
			best = v
			largest = sizes[part[v]]
		}
	}
	return best, nil
}
