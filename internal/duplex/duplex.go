// Package duplex gives the values of a tree's link in each direction, for the simulator and the prediction alike.
package duplex

import (
	"cmp"
	"slices"

	"pgmsim/topology"
)

// SameAsDown, as an upstream loss, gives each link its own downward loss.
const SameAsDown = -1

// A Link joins a node to its parent.
type Link struct {
	Down, Up topology.Link
	Measured bool // the way up has a record of its own; otherwise only its loss can differ
}

// Above returns the link above node v. upLoss is for a way up to which the topology gives no loss.
func Above(tree *topology.Tree, v int, upLoss float64) Link {
	l := Link{Down: tree.Link(v)}
	l.Up, l.Measured = tree.UpLink(v)
	switch {
	case tree.IsInnerReceiver(v):
		upLoss = 0 // it is at its parent, with no wire between
	case upLoss == SameAsDown:
		upLoss = l.Down.Loss
	}
	l.Up.Loss = cmp.Or(l.Up.Loss, upLoss)
	return l
}

// LongestRoundTripMs is that between the sender and the farthest node, in the links' delays.
func LongestRoundTripMs(tree *topology.Tree) float64 {
	delaysMs := make([]float64, tree.Len())
	for v := 1; v < len(delaysMs); v++ {
		up, _ := tree.UpLink(v)
		delaysMs[v] = delaysMs[tree.Parent(v)] + tree.Link(v).DelayMs + up.DelayMs
	}
	return slices.Max(delaysMs)
}
