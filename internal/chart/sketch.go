package chart

import (
	"cmp"
	"slices"

	"pgmsim/internal/record/pb"
	"pgmsim/topology"
)

// The most that a drawing shows.
const (
	mostReceivers = 120
	mostServers   = 50
	mostNodes     = 2000
)

// Sketch picks what to draw of a tree: all of it, or the paths to its first servers and to some receivers.
func Sketch(tree *topology.Tree, servers []int, delaysMs []float64) *pb.Drawing {
	receivers := tree.Receivers()
	slices.SortStableFunc(receivers, func(u, v int) int { return cmp.Compare(delaysMs[v], delaysMs[u]) })
	name := func(v int) string { return cmp.Or(tree.Label(v), tree.ID(v)) }
	nodes := make([]*pb.Drawing_Node, tree.Len())
	nodes[0] = &pb.Drawing_Node{Name: name(0), OnSlowestPath: true}
	shown := 1
	firstServers := servers[:min(len(servers), mostServers)]
	ends := slices.Concat(receivers[:1], firstServers, sample(receivers))
	for i := 0; i < len(ends) && shown < mostNodes; i++ {
		for v := range tree.Up(ends[i]) {
			if nodes[v] != nil {
				break
			}
			nodes[v] = &pb.Drawing_Node{Name: name(v), LinkDelayMs: tree.Link(v).DelayMs, OnSlowestPath: i == 0}
			shown++
		}
	}
	for _, v := range servers {
		if nodes[v] != nil {
			nodes[v].IsServer = true
		}
	}
	d := &pb.Drawing{NodesLeftOut: uint32(tree.Len() - shown)}
	position := make([]uint32, tree.Len())
	for v, n := range nodes {
		if n != nil {
			position[v] = uint32(len(d.Nodes))
			n.Parent = position[max(tree.Parent(v), 0)]
			d.Nodes = append(d.Nodes, n)
		}
	}
	return d
}

// sample takes the slowest receivers, and as many from all over the rest, so that each part of the tree shows.
func sample(slowestFirst []int) []int {
	const half = mostReceivers / 2
	if len(slowestFirst) <= mostReceivers {
		return slowestFirst
	}
	picked := slices.Clone(slowestFirst[:half])
	rest := slowestFirst[half:]
	for i := range half {
		picked = append(picked, rest[(i+1)*len(rest)/half-1])
	}
	return picked
}
