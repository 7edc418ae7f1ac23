package infer

import (
	"math"
	"slices"

	"pgmsim/cmd/pgmsim/internal/tomography"
	"pgmsim/internal/base/lists"
)

// A network is a tree with a loss and a delay on each link.
type network struct {
	nodes          []*node // the publisher first, and each after its parent
	sampledPackets int     // that the losses come from
	isSampled      bool    // those are not all that could be used
	isRefuted      bool    // another shape than the given one fits the losses far better
}

// A node has the link above it.
type node struct {
	name, label string
	parent      *node
	children    []*node
	witness     *witness // nil for a router, and for a leaf of which nothing is known

	weight float64 // of the link, in the split of a path's delay
	awayMs float64 // from the publisher

	loss       float64
	estimate   *tomography.Estimate // nil if no witness is below the link
	chainLinks int                  // that cannot be told apart, with this one
	mayShare   float64              // the loss of a link above it that the search may have missed
}

func (v *node) add(child *node) *node {
	child.parent = v
	v.children = append(v.children, child)
	return child
}

func (v *node) isLeaf() bool { return len(v.children) == 0 }

func (v *node) delayMs() float64 { return v.awayMs - v.parent.awayMs }

func (v *node) isMeasured() bool { return v.witness != nil && v.witness.delay.source != unmeasured }

// pathLoss is from the publisher.
func (v *node) pathLoss() float64 {
	if v.parent == nil {
		return 0
	}
	return 1 - (1-v.parent.pathLoss())*(1-v.loss)
}

func (net *network) links() []*node { return net.nodes[1:] }

func (net *network) leaves() []*node { return lists.Filter(net.links(), (*node).isLeaf) }

// splitDelays shares out each receiver's delay over its path, by the links' weights. A link that several share gets
// the least that any would give it. With areDelays, a link that leads to no measured receiver keeps its weight.
func (net *network) splitDelays(areDelays bool) {
	measured := lists.Filter(net.links(), (*node).isMeasured)
	usualMs := lists.Sum(measured, func(v *node) float64 { return v.witness.delay.ms }) / float64(len(measured))
	for _, v := range net.links() {
		delayMs := math.Inf(1)
		v.eachLeaf(v.weight, func(leaf *node, weight float64) {
			share := 1.0
			if weight > 0 {
				share = v.weight / weight
			}
			if leaf.isMeasured() {
				delayMs = min(delayMs, share*(leaf.witness.delay.ms-v.parent.awayMs))
			}
		})
		switch {
		case !math.IsInf(delayMs, 1):
		case areDelays:
			delayMs = v.weight
		default:
			delayMs = (usualMs - v.parent.awayMs) / float64(v.height()+1)
		}
		v.awayMs = v.parent.awayMs + max(delayMs, 0)
	}
}

// eachLeaf adds to a weight those of the links down to the leaf.
func (v *node) eachLeaf(weight float64, visit func(leaf *node, weight float64)) {
	if v.isLeaf() {
		visit(v, weight)
	}
	for _, child := range v.children {
		child.eachLeaf(weight+child.weight, visit)
	}
}

func (v *node) height() int {
	if v.isLeaf() {
		return 0
	}
	return 1 + slices.Max(lists.Map(v.children, (*node).height))
}

func (v *node) depth() int {
	if v.parent == nil {
		return 0
	}
	return 1 + v.parent.depth()
}

// weightFromTop is the sum of the weights down to the node.
func (v *node) weightFromTop() float64 {
	if v.parent == nil {
		return 0
	}
	return v.weight + v.parent.weightFromTop()
}
