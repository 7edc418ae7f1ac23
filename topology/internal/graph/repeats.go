package graph

import (
	"cmp"
	"iter"
	"slices"
)

// Repeats yields, for each pair of nodes with more than one link, the places of those links in the file's order.
func (g *Graph) Repeats() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		places := g.byPair()
		for len(places) > 0 {
			first := &g.Links[places[0]]
			size := 1
			for size < len(places) && g.Links[places[size]].Pair() == first.Pair() {
				size++
			}
			if size > 1 && !first.IsLoop() && !yield(places[:size]) {
				return
			}
			places = places[size:]
		}
	}
}

// byPair sorts the links by counting their higher ends, and then each node's few by comparing.
func (g *Graph) byPair() []int32 {
	next := make([]int32, len(g.Nodes)+1)
	for i := range g.Links {
		next[max(g.Links[i].From, g.Links[i].To)+1]++
	}
	for v := range g.Nodes {
		next[v+1] += next[v]
	}
	places := make([]int32, len(g.Links))
	for i := range g.Links {
		higher := max(g.Links[i].From, g.Links[i].To)
		places[next[higher]] = int32(i)
		next[higher]++
	}
	start := int32(0)
	for _, end := range next[:len(g.Nodes)] {
		slices.SortFunc(places[start:end], func(i, j int32) int {
			return cmp.Or(cmp.Compare(g.Links[i].Pair(), g.Links[j].Pair()), cmp.Compare(i, j))
		})
		start = end
	}
	return places
}

// HasBothOrders reports whether links between two nodes are written from each of them.
func (g *Graph) HasBothOrders(group []int32) bool {
	return slices.ContainsFunc(group, func(i int32) bool { return g.Links[i].From != g.Links[group[0]].From })
}
