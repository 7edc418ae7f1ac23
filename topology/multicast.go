package topology

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/sim"
	"pgmsim/topology/internal/graph"
)

// TreeOptions choose the sender and the receivers. By default every leaf receives.
type TreeOptions struct {
	Source        string   // an id or a unique label
	Receivers     []string // likewise; any node but the source
	ReceiverCount int      // or this many leaves, drawn with Seed
	Seed          uint64   // for ReceiverCount
}

// Tree returns the shortest-delay tree, pruned to the paths to receivers.
// Links without a loss lose nothing. Links without a delay need Fill first.
func (g *Graph) Tree(o TreeOptions) (*Tree, error) {
	g = g.expanded()
	found, order, err := g.routesFrom(o.Source)
	if err != nil {
		return nil, err
	}
	if err := g.checkDelays(found); err != nil {
		return nil, err
	}
	receives, err := g.chooseReceivers(o, found, order)
	if err != nil {
		return nil, err
	}
	t := g.prune(found, order, receives)
	t.notes = slices.Concat(g.notes, g.noteUnreached(found))
	if g.hasGuesses {
		t.notes = slices.Concat(t.notes, g.warnOfGuesses("the tree", g.linksOf(t, found)), g.warnOfPlaces(t, found))
	}
	return t, nil
}

// routesFrom refuses a source that reaches no other node.
func (g *Graph) routesFrom(name string) (*routes, idOrder, error) {
	source, err := g.source(name)
	if err != nil {
		return nil, idOrder{}, err
	}
	order := orderByID(g.data.Nodes)
	found := g.shortestRoutes(source, order.rank)
	if found.reached == 1 {
		return nil, idOrder{}, badinput.Errorf("no link leads away from the source %s; "+
			"set topology.source (--source) to another node", g.data.Quoted(source))
	}
	return found, order, nil
}

// linksOf yields those that a tree takes.
func (g *Graph) linksOf(t *Tree, found *routes) iter.Seq[graph.Link] {
	return func(yield func(graph.Link) bool) {
		for v := 1; v < t.Len(); v++ {
			if !yield(g.data.Links[found.to[t.origin[v]].link]) {
				return
			}
		}
	}
}

func (g *Graph) checkDelays(found *routes) error {
	for i := range g.data.Links {
		l := &g.data.Links[i]
		if graph.Known(l.DelayMs) || l.IsLoop() || !found.to[l.From].reached() {
			continue
		}
		remedy := "set topology.delay (--delay) to a value or a range such as 10ms..40ms"
		if graph.Known(l.Weight) {
			remedy = "set topology.delay_per_weight (--delay-per-weight) to scale its weight, or " + remedy
		}
		if len(g.unused) > 0 {
			remedy += "; or if " + badinput.Quote(g.unused[0]) + " holds the delays, rename it delay"
		}
		return badinput.Errorf("the link from %s to %s has no delay and no coordinates; %s",
			g.data.Quoted(l.From), g.data.Quoted(l.To), remedy)
	}
	return nil
}

// chooseReceivers marks the nodes that receive.
func (g *Graph) chooseReceivers(o TreeOptions, found *routes, order idOrder) ([]bool, error) {
	if len(o.Receivers) > 0 {
		return g.findReceivers(o.Receivers, found)
	}
	isLeaf := g.leaves(found)
	if o.ReceiverCount == 0 {
		return isLeaf, nil
	}
	leaves := lists.Filter(order.nodes, func(v int32) bool { return isLeaf[v] })
	if o.ReceiverCount < 0 || o.ReceiverCount > len(leaves) {
		return nil, badinput.Errorf("%d receivers are asked for, but the tree has %d leaves; "+
			"lower topology.receivers (--receivers), or set it to all", o.ReceiverCount, len(leaves))
	}
	shuffled := sim.NewStream(o.Seed).Named("receivers").Perm(len(leaves))
	receives := make([]bool, len(isLeaf))
	for _, pick := range shuffled[:o.ReceiverCount] {
		receives[leaves[pick]] = true
	}
	return receives, nil
}

// leaves marks the nodes that no route passes through, and those that the file says receive.
// If receivers were attached, it marks those alone.
func (g *Graph) leaves(found *routes) []bool {
	inner := make([]bool, len(found.to))
	for v, way := range found.to {
		if way.reached() && int32(v) != found.source {
			inner[found.parent[v]] = true
		}
	}
	isLeaf := make([]bool, len(found.to))
	for v, way := range found.to {
		isLeaf[v] = way.reached() && (!inner[v] || g.data.Nodes[v].Receives)
	}
	isLeaf[found.source] = false
	if g.hosts > 0 {
		clear(isLeaf[:len(isLeaf)-g.hosts])
	}
	return isLeaf
}

func (g *Graph) findReceivers(names []string, found *routes) ([]bool, error) {
	f := newFinder(g.data.Nodes)
	receives := make([]bool, len(found.to))
	for _, name := range names {
		v, err := f.find(name, "the network")
		switch {
		case err != nil:
			return nil, badinput.Errorf("receivers: %w", err)
		case v == found.source:
			return nil, badinput.Errorf("receivers: %s is the source; take it off the list, or choose another source",
				badinput.Quote(name))
		case !found.to[v].reached():
			return nil, badinput.Errorf("receivers: %s cannot be reached from the source %s; "+
				"add a link, or take it off the list", badinput.Quote(name), g.data.Quoted(found.source))
		}
		receives[v] = true
	}
	return receives, nil
}

// noteUnreached has a note if the source cannot reach all of the graph.
func (g *Graph) noteUnreached(found *routes) []string {
	const mostShown = 5
	if found.reached == len(found.to) {
		return nil
	}
	var unreached []int32
	for v, way := range found.to {
		if !way.reached() {
			unreached = append(unreached, int32(v))
		}
	}
	note := fmt.Sprintf("the source cannot reach %d of the %d nodes, which are left out: %s",
		len(unreached), len(found.to), g.nameSome(unreached, mostShown))
	leadsIn := func(l graph.Link) bool { return found.to[l.To].reached() && !found.to[l.From].reached() }
	if slices.ContainsFunc(g.data.Links, leadsIn) {
		note += " (links go one way, unless topology.ignore or --ignore has direction)"
	}
	return []string{note}
}

// nameSome names the first few of some nodes, with their labels.
func (g *Graph) nameSome(nodes []int32, most int) string {
	names := lists.Map(nodes[:min(len(nodes), most)], func(v int32) string {
		if n := &g.data.Nodes[v]; n.Label != "" && n.Label != n.ID {
			return g.data.Quoted(v) + " (" + badinput.Quote(n.Label) + ")"
		}
		return g.data.Quoted(v)
	})
	if len(nodes) > most {
		return strings.Join(names, ", ") + " and more"
	}
	return strings.Join(names, ", ")
}
