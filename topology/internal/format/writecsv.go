package format

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/topology/internal/graph"
)

type csvColumn struct {
	name string
	cell func(graph.Link) string
}

// writeCSV writes the four native columns, and any other that has a value.
func writeCSV(w *bufio.Writer, g *graph.Graph) {
	number := func(value float64) string {
		if !graph.Known(value) {
			return ""
		}
		return units.Format(value)
	}
	flag := map[bool]string{true: "true"}
	links := csvLinks(g)
	nodeLoss := func(v int32) string { return number(cmp.Or(g.NodeLoss[v], graph.Unknown)) }
	columns := []csvColumn{
		{name: "from", cell: func(l graph.Link) string { return g.Nodes[l.From].ID }},
		{name: "to", cell: func(l graph.Link) string { return g.Nodes[l.To].ID }},
		{name: "delay_ms", cell: func(l graph.Link) string { return number(l.DelayMs) }},
		{name: "loss", cell: func(l graph.Link) string { return number(l.Loss) }},
	}
	for _, c := range []csvColumn{
		{name: "bandwidth_bps", cell: func(l graph.Link) string { return number(l.BandwidthBps) }},
		{name: "weight", cell: func(l graph.Link) string { return number(l.Weight) }},
		{name: "one_way", cell: oneWayCell(g.Nodes, links)},
		{name: "from_label", cell: func(l graph.Link) string { return g.Nodes[l.From].Label }},
		{name: "to_label", cell: func(l graph.Link) string { return g.Nodes[l.To].Label }},
		{name: "from_node_loss", cell: func(l graph.Link) string { return nodeLoss(l.From) }},
		{name: "to_node_loss", cell: func(l graph.Link) string { return nodeLoss(l.To) }},
		{name: "to_receives", cell: func(l graph.Link) string { return flag[g.Nodes[l.To].Receives] }},
	} {
		if slices.ContainsFunc(links, func(l graph.Link) bool { return c.cell(l) != "" }) {
			columns = append(columns, c)
		}
	}
	cells := lists.Map(columns, func(c csvColumn) string { return c.name })
	fmt.Fprint(w, csvtext.Row(cells...))
	for _, l := range links {
		for i, c := range columns {
			cells[i] = c.cell(l)
		}
		fmt.Fprint(w, csvtext.Row(cells...))
	}
}

// oneWayCell says "false" only where a reader would take parallel links for the two directions of one.
func oneWayCell(nodes []graph.Node, links []graph.Link) func(graph.Link) string {
	written := graph.Graph{Nodes: nodes, Links: links}
	inBothOrders := map[graph.Pair]bool{}
	for group := range written.Repeats() {
		inBothOrders[links[group[0]].Pair()] = written.HasBothOrders(group)
	}
	return func(l graph.Link) string {
		if l.OneWay || inBothOrders[l.Pair()] {
			return strconv.FormatBool(l.OneWay)
		}
		return ""
	}
}

// csvLinks starts at the source, as the first "from" is the default one. A node
// that no row could describe gets a self-loop.
func csvLinks(g *graph.Graph) []graph.Link {
	links := slices.Clone(g.Links)
	source, _ := g.Find(g.Source)
	leavesSource := func(l graph.Link) bool { return l.From == source || l.To == source && !l.OneWay }
	first := slices.IndexFunc(links, leavesSource)
	if first < 0 {
		first = len(links)
		links = append(links, graph.NewLink(source, source))
	}
	opening := links[first]
	opening.To = opening.Other(source)
	opening.From = source
	copy(links[1:], links[:first])
	links[0] = opening

	isFrom := make([]bool, len(g.Nodes))
	isTo := make([]bool, len(g.Nodes))
	for _, l := range links {
		isFrom[l.From] = true
		isTo[l.To] = true
	}
	for v, n := range g.Nodes {
		if !isTo[v] && (!isFrom[v] || n.Receives) {
			links = append(links, graph.NewLink(int32(v), int32(v)))
		}
	}
	return links
}
