package pgm

import (
	"math"

	"pgmsim/internal/base/badinput"
	"pgmsim/topology"
)

// nodes checks what shows only on the tree.
func (c *checker) nodes(s *Scenario) {
	for _, v := range s.Servers {
		c.refuse(!isNode(s.Tree, v) || s.Tree.IsReceiver(v),
			"node number %d cannot be a server; choose among the tree's candidates", v)
	}
	for _, d := range s.Drops {
		c.drop(s.Tree, d)
	}
	for v := 1; v < s.Tree.Len() && s.Links.BurstLength > 0; v++ {
		c.burst(s.Tree, v, s.Links.BurstLength)
	}
}

func isNode(tree *topology.Tree, v int) bool { return v >= 0 && v < tree.Len() }

func (c *checker) drop(tree *topology.Tree, d Drop) {
	c.refuse(!isNode(tree, d.From) || !isNode(tree, d.To) || d.Kind > ACK || d.Nth < 1,
		"drops: %+v needs two nodes of the tree, a kind, and an nth of 1 or more", d)
	if c.err != nil {
		return
	}
	from := badinput.Quote(tree.ID(d.From))
	to := badinput.Quote(tree.ID(d.To))
	up := tree.Parent(d.From) == d.To
	c.refuse(!up && tree.Parent(d.To) != d.From,
		"drops: the tree has no link from %s to %s; name a node and its child", from, to)
	c.refuse(up != d.Kind.goesUp(), "drops: no %s goes from %s to %s; swap from and to", d.Kind, from, to)
}

// burst refuses a link whose good spells would have to be shorter than a packet.
func (c *checker) burst(tree *topology.Tree, v int, length float64) {
	loss := tree.Link(v).Loss
	shortest := loss / (1 - loss)
	if loss < 1 && shortest > length {
		c.refuse(true,
			"the link to %s cannot lose %g of its packets in bursts as short as %g; "+
				"raise topology.burst_length to %.0f or more",
			badinput.Quote(tree.ID(v)), loss, length, math.Ceil(shortest))
	}
}
