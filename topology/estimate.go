package topology

import (
	"slices"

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
