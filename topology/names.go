package topology

import (
	"cmp"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/units"
	"pgmsim/topology/internal/graph"
)

// A finder looks nodes up by id, or else by a unique label.
type finder struct {
	nodes   []graph.Node
	byID    map[string]int32
	byLabel map[string][]int32
}

func newFinder(nodes []graph.Node) *finder {
	f := &finder{nodes: nodes, byID: make(map[string]int32, len(nodes)), byLabel: map[string][]int32{}}
	for v, n := range nodes {
		if _, seen := f.byID[n.ID]; seen { // a receiver that hangs from its own node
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
	var names []string
	labelled := f.byLabel[name]
	if len(labelled) == 1 {
		return labelled[0], nil
	}
	if len(labelled) > 1 {
		for _, v := range labelled[:min(len(labelled), 8)] {
			names = append(names, f.nodes[v].ID)
		}
		return 0, badinput.Errorf("%d nodes are labelled %s; choose one by id, such as %s", len(labelled), badinput.Quote(name), strings.Join(names, ", "))
	}
	for _, n := range f.nodes[:min(len(f.nodes), 10000)] {
		names = append(names, n.ID, cmp.Or(n.Label, n.ID))
	}
	if near := suggest.Nearest(name, names); near != "" && len(name) > 3 {
		return 0, badinput.Errorf("there is no node %s in %s; did you mean %s?", badinput.Quote(name), place, badinput.Quote(near))
	}
	return 0, badinput.Errorf("there is no node %s in %s; give an id or a unique label, such as %s", badinput.Quote(name), place, badinput.Quote(f.nodes[min(1, len(f.nodes)-1)].ID))
}

// rankByID gives each node's place in the order of ids: numbers by value, then text.
func rankByID(nodes []graph.Node) []int32 {
	type key struct {
		value  float64
		isText int8
		node   int32
	}
	keys := make([]key, len(nodes))
	for v, n := range nodes {
		keys[v] = key{isText: 1, node: int32(v)}
		if c := n.ID[0]; c <= '9' {
			if value, unit, ok := units.Split(n.ID); ok && unit == "" {
				keys[v] = key{value: value, node: int32(v)}
			}
		}
	}
	slices.SortFunc(keys, func(a, b key) int {
		if c := cmp.Or(cmp.Compare(a.isText, b.isText), cmp.Compare(a.value, b.value)); c != 0 {
			return c
		}
		return strings.Compare(nodes[a.node].ID, nodes[b.node].ID)
	})
	ranks := make([]int32, len(nodes))
	for rank, k := range keys {
		ranks[k.node] = int32(rank)
	}
	return ranks
}

// source finds the named node. The default is the file's own, or else the first
// node that can send in the largest connected part.
func (g *Graph) source(name string) (int32, error) {
	if name = cmp.Or(name, g.data.Source); name != "" {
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
	best, largest := int32(0), int32(0)
	for v := range int32(len(part)) {
		if sizes[part[v]] > largest && len(out.of(v)) > 0 {
			best, largest = v, sizes[part[v]]
		}
	}
	return best, nil
}
