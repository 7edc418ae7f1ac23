package pgm

import (
	"math"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/bounds"
	"pgmsim/pgm/internal/role"
	"pgmsim/topology"
)

// nodes checks what shows only on the tree.
func (c *checker) nodes(s *Scenario) {
	for _, v := range s.Routers {
		if isNode(s.Tree, v) {
			c.refuse(s.Tree.IsReceiver(v), "placement.routers: %s is a receiver; name a node with children",
				badinput.Quote(s.Tree.ID(v)))
		}
	}
	for _, v := range slices.Concat(s.Servers, s.Routers) {
		c.refuse(!isNode(s.Tree, v) || s.Tree.IsReceiver(v),
			"node number %d cannot be a server; choose among the tree's candidates", v)
	}
	for _, v := range s.Repairers {
		c.refuse(!isNode(s.Tree, v), "placement.repairers: the tree has no node number %d", v)
	}
	for _, d := range s.Drops {
		c.drop(s, d)
	}
	for v := 1; v < s.Tree.Len() && s.Links.BurstLength > 0; v++ {
		c.burst(s.Tree, v, s.Links.BurstLength)
	}
	links := map[int]bool{}
	for _, link := range s.LinkSettings {
		c.link(s.Tree, link, links[link.Node])
		links[link.Node] = true
	}
	hosts := map[int]bool{}
	for _, host := range s.Hosts {
		c.host(s.Tree, host, hosts[host.Node])
		hosts[host.Node] = true
	}
}

func isNode(tree *topology.Tree, v int) bool { return v >= 0 && v < tree.Len() }

func (c *checker) drop(s *Scenario, d Drop) {
	tree := s.Tree
	c.refuse(!isNode(tree, d.From) || !isNode(tree, d.To) || d.Kind >= role.Kinds || d.Nth < 1,
		"drops: %+v needs two nodes of the tree, a kind, and an nth of 1 or more", d)
	if c.err != nil {
		return
	}
	from := badinput.Quote(tree.ID(d.From))
	to := badinput.Quote(tree.ID(d.To))
	up := tree.Parent(d.From) == d.To
	c.refuse(!up && tree.Parent(d.To) != d.From,
		"drops: the tree has no link from %s to %s; name a node and its child", from, to)
	// Between a router and its off-tree repairer, these go the other way too.
	turns := len(s.Repairers) > 0 && slices.Contains([]Kind{NAK, NCF, RDATA, Parity}, d.Kind)
	c.refuse(up != d.Kind.goesUp() && !turns,
		"drops: no %s goes from %s to %s; swap from and to", d.Kind, from, to)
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

func (c *checker) link(tree *topology.Tree, link LinkSetting, isRepeated bool) {
	c.refuse(!isNode(tree, link.Node) || link.Node == 0, "links: name the lower end of a link, which the sender is not")
	if c.err != nil {
		return
	}
	to := badinput.Quote(tree.ID(link.Node))
	c.refuse(isRepeated, "links: the link to %s is given twice; merge the two", to)
	field, isBroken := bounds.Broken(&Links{BurstLength: link.BurstLength})
	c.refuse(isBroken, "links: the burst_length of the link to %s must be %s packets", to, field.Bounds)
	if link.BurstLength > 0 {
		c.burst(tree, link.Node, link.BurstLength)
	}
	for _, o := range link.Outages {
		c.refuse(o.From < 0 || o.Until <= o.From,
			"links: an outage of the link to %s does not end after it starts; write one such as 2s..2.5s", to)
	}
}

func (c *checker) host(tree *topology.Tree, h Host, isRepeated bool) {
	c.refuse(!isNode(tree, h.Node), "hosts: the tree has no node number %d", h.Node)
	if c.err != nil {
		return
	}
	name := badinput.Quote(tree.ID(h.Node))
	c.refuse(!tree.IsReceiver(h.Node), "hosts: %s is no receiver; name a leaf, or add it to topology.receivers", name)
	c.refuse(isRepeated, "hosts: %s is given twice; merge the two", name)
	c.refuse(outside(h.ReadsPerSecond, 0, math.MaxFloat64) || outside(h.ReadBps, 0, math.MaxFloat64) ||
		h.ReadsPerSecond > 0 && h.ReadBps > 0, "hosts: %s needs one read_rate, above 0", name)
	c.refuse(h.Buffer != (Capacity{}) && h.ReadsPerSecond+h.ReadBps == 0,
		"hosts: the buffer of %s never fills; give it a read_rate, or remove the buffer", name)
}
