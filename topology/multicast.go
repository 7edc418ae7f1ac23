package topology

import (
	"fmt"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/sim"
	"pgmsim/topology/internal/graph"
)

// TreeOptions choose the sender and the receivers. By default every leaf receives.
type TreeOptions struct {
	Source        string   // an id or a unique label
	Receivers     []string // likewise; any node but the source
	ReceiverCount int      // or this many leaves, drawn with Seed
	Seed          uint64
}

// Tree returns the shortest-delay tree, pruned to the paths to receivers.
// Links without a loss lose nothing. Links without a delay need Fill first.
func (g *Graph) Tree(o TreeOptions) (*Tree, error) {
	source, err := g.source(o.Source)
	if err != nil {
		return nil, err
	}
	rank := rankByID(g.data.Nodes)
	routes, order := g.shortestRoutes(source, rank)
	if len(order) == 1 {
		return nil, badinput.Errorf("no link leads away from the source %s; set topology.source (--source) to another node", badinput.Quote(g.data.Nodes[source].ID))
	}
	if err := g.checkDelays(routes); err != nil {
		return nil, err
	}
	slices.SortFunc(order, func(u, v int32) int { return int(rank[u] - rank[v]) })
	receivers, err := g.chooseReceivers(o, source, routes, order)
	if err != nil {
		return nil, err
	}
	return g.prune(source, routes, order, rank, receivers), nil
}

func (g *Graph) checkDelays(routes []route) error {
	for _, l := range g.data.Links {
		if graph.Known(l.DelayMs) || l.IsLoop() || !routes[l.From].reached {
			continue
		}
		remedy := "set topology.delay (--delay) to a value or a range such as 10ms..40ms"
		if graph.Known(l.Weight) {
			remedy = "set topology.delay_per_weight (--delay-per-weight) to scale its weight, or " + remedy
		}
		return badinput.Errorf("the link from %s to %s has no delay and no coordinates; %s",
			badinput.Quote(g.data.Nodes[l.From].ID), badinput.Quote(g.data.Nodes[l.To].ID), remedy)
	}
	return nil
}

func (g *Graph) chooseReceivers(o TreeOptions, source int32, routes []route, byID []int32) ([]int32, error) {
	if len(o.Receivers) > 0 {
		return g.findReceivers(o.Receivers, source, routes)
	}
	inner := make([]bool, len(routes))
	for _, v := range byID {
		if v != source {
			inner[routes[v].parent] = true
		}
	}
	var leaves []int32
	for _, v := range byID {
		if v != source && (!inner[v] || g.data.Nodes[v].Receives) {
			leaves = append(leaves, v)
		}
	}
	if o.ReceiverCount == 0 {
		return leaves, nil
	}
	if o.ReceiverCount < 0 || o.ReceiverCount > len(leaves) {
		return nil, badinput.Errorf("%d receivers are asked for, but the tree has %d leaves; lower topology.receivers (--receivers), or set it to all", o.ReceiverCount, len(leaves))
	}
	drawn := make([]int32, o.ReceiverCount)
	for i, pick := range sim.NewStream(o.Seed).Named("receivers").Perm(len(leaves))[:len(drawn)] {
		drawn[i] = leaves[pick]
	}
	return drawn, nil
}

func (g *Graph) findReceivers(names []string, source int32, routes []route) (receivers []int32, err error) {
	f := newFinder(g.data.Nodes)
	for _, name := range names {
		switch v, err := f.find(name, "the network"); {
		case err != nil:
			return nil, badinput.Errorf("receivers: %w", err)
		case v == source:
			return nil, badinput.Errorf("receivers: %s is the source; take it off the list, or choose another source", badinput.Quote(name))
		case !routes[v].reached:
			return nil, badinput.Errorf("receivers: %s cannot be reached from the source %s; add a link, or take it off the list",
				badinput.Quote(name), badinput.Quote(g.data.Nodes[source].ID))
		default:
			receivers = append(receivers, v)
		}
	}
	return receivers, nil
}

func (g *Graph) prune(source int32, routes []route, byID, rank, receivers []int32) *Tree {
	kept, receives := make([]bool, len(routes)), make([]bool, len(routes))
	size := 1
	for _, v := range receivers {
		for receives[v] = true; v != source && !kept[v]; v = routes[v].parent {
			kept[v] = true
			size++
		}
	}
	const none = -1
	firstChild, sibling := slices.Repeat([]int32{none}, len(routes)), make([]int32, len(routes))
	for _, v := range slices.Backward(byID) {
		if parent := routes[v].parent; kept[v] {
			sibling[v], firstChild[parent] = firstChild[parent], v
		}
	}
	t := newTree(size, g.data.Nodes)
	if t.notes = slices.Clip(g.notes); len(byID) < len(routes) {
		note := fmt.Sprintf("the source cannot reach %d of the %d nodes, which are left out", len(routes)-len(byID), len(routes))
		if slices.ContainsFunc(g.data.Links, func(l graph.Link) bool { return routes[l.To].reached && !routes[l.From].reached }) {
			note += " (links go one way, unless topology.ignore or --ignore has direction)"
		}
		t.notes = append(t.notes, note)
	}
	t.add(g.data.Nodes[source], -1, Link{}, rank[source])
	origin := append(make([]int32, 0, size), source) // in the graph, of each node of the tree
	for i := 0; i < t.Len(); i++ {
		t.firstChild = append(t.firstChild, int32(t.Len()))
		v := origin[i]
		if v == none || firstChild[v] == none {
			continue
		}
		if receives[v] {
			t.add(g.data.Nodes[v], i, Link{BandwidthBps: t.links[i].BandwidthBps}, rank[v])
			origin = append(origin, none)
		}
		for child := firstChild[v]; child != none; child = sibling[child] {
			t.add(g.data.Nodes[child], i, treeLink(g.data.Links[routes[child].link]), rank[child])
			origin = append(origin, child)
		}
	}
	t.firstChild = append(t.firstChild, int32(t.Len()))
	return t
}

func treeLink(l graph.Link) Link {
	link := Link{DelayMs: l.DelayMs, BandwidthBps: defaultBandwidthBps}
	if graph.Known(l.Loss) {
		link.Loss = l.Loss
	}
	if graph.Known(l.BandwidthBps) {
		link.BandwidthBps = l.BandwidthBps
	}
	return link
}
