package topology

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/topology/internal/graph"
)

// estimatePoints puts each node without coordinates amid its neighbours. A node
// in a part with no coordinates at all stays at the zero Point.
func (g *Graph) estimatePoints() []graph.Point {
	points := make([]graph.Point, len(g.data.Nodes))
	seen := make([]bool, len(g.data.Nodes))
	var placed []int32
	for v, n := range g.data.Nodes {
		if n.Placed() {
			points[v] = n.Point()
			seen[v] = true
			placed = append(placed, int32(v))
		}
	}
	isElsewhere := func(v int32) bool { return points[v] != points[placed[0]] }
	if !slices.ContainsFunc(placed, isElsewhere) {
		return make([]graph.Point, len(points)) // one place alone gives no distance
	}
	around := g.adjacency(true)
	unplaced := g.spread(around, placed, seen)[len(placed):]
	const rounds = 30 // enough to spread a chain of junctions along its line
	for range rounds {
		for _, v := range unplaced {
			var sum graph.Point
			for _, link := range around.of(v) {
				sum = sum.Plus(points[g.data.Links[link].Other(v)])
			}
			points[v] = sum.Unit()
		}
	}
	return points
}

// warnOfGuesses names the nodes whose estimated places have given some links their delays, if there are any.
func (g *Graph) warnOfGuesses(where string, links iter.Seq[graph.Link]) []string {
	const mostShown = 20
	var guessed []int32
	for l := range links {
		if l.DelayIsGuessed {
			guessed = append(guessed, l.From, l.To)
		}
	}
	guessed = slices.DeleteFunc(lists.Distinct(guessed), func(v int32) bool { return g.data.Nodes[v].Placed() })
	if len(guessed) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("warning: delays on %s are guessed, and may be far too short, as there are no "+
		"coordinates for %s; give their links a delay with topology.delay (--delay)",
		where, g.nameSome(guessed, mostShown))}
}

// warnOfPlaces shows where the file puts a tree's farthest receiver. A file that lacks some coordinates has mostly
// looked the others up by name, which can give another place of that name.
func (g *Graph) warnOfPlaces(t *Tree, found *routes) []string {
	byDelay := func(u, v int) int { return cmp.Compare(found.to[t.origin[u]].delay, found.to[t.origin[v]].delay) }
	farthest := t.origin[slices.MaxFunc(t.Receivers(), byDelay)]
	n := &g.data.Nodes[farthest]
	if !n.Placed() {
		return nil
	}
	return []string{fmt.Sprintf("warning: the file lacks some coordinates, so the others may be guessed from names; "+
		"it puts the farthest receiver, %s, at latitude %.1f and longitude %.1f, %.0f km along the tree",
		g.nameSome([]int32{farthest}, 1), n.Latitude, n.Longitude, found.to[farthest].delay.Ms()*graph.KmPerMs)}
}
