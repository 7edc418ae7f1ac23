package format

import (
	"bufio"
	"fmt"
	"slices"

	"pgmsim/internal/base/csvtext"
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
	columns := []csvColumn{
		{"from", func(l graph.Link) string { return g.Nodes[l.From].ID }},
		{"to", func(l graph.Link) string { return g.Nodes[l.To].ID }},
		{"delay_ms", func(l graph.Link) string { return number(l.DelayMs) }},
		{"loss", func(l graph.Link) string { return number(l.Loss) }},
	}
	for _, c := range []csvColumn{
		{"bandwidth_bps", func(l graph.Link) string { return number(l.BandwidthBps) }},
		{"weight", func(l graph.Link) string { return number(l.Weight) }},
		{"one_way", func(l graph.Link) string { return flag[l.OneWay] }},
		{"from_label", func(l graph.Link) string { return g.Nodes[l.From].Label }},
		{"to_label", func(l graph.Link) string { return g.Nodes[l.To].Label }},
		{"to_receives", func(l graph.Link) string { return flag[g.Nodes[l.To].Receives] }},
	} {
		if slices.ContainsFunc(links, func(l graph.Link) bool { return c.cell(l) != "" }) {
			columns = append(columns, c)
		}
	}
	cells := make([]string, len(columns))
	for i, c := range columns {
		cells[i] = c.name
	}
	fmt.Fprint(w, csvtext.Row(cells...))
	for _, l := range links {
		for i, c := range columns {
			cells[i] = c.cell(l)
		}
		fmt.Fprint(w, csvtext.Row(cells...))
	}
}

// csvLinks starts at the source, as the first "from" is the default one. A node
// that no row could describe gets a self-loop.
func csvLinks(g *graph.Graph) []graph.Link {
	links := slices.Clone(g.Links)
	isFrom, isTo := make([]bool, len(g.Nodes)), make([]bool, len(g.Nodes))
	source, _ := g.Find(g.Source)
	first := slices.IndexFunc(links, func(l graph.Link) bool { return l.From == source || l.To == source && !l.OneWay })
	if first < 0 {
		links, first = append(links, graph.NewLink(source, source)), len(links)
	}
	l := links[first]
	if l.From != source {
		l.From, l.To = l.To, l.From
	}
	copy(links[1:], links[:first])
	links[0] = l
	for _, l := range links {
		isFrom[l.From], isTo[l.To] = true, true
	}
	for v, n := range g.Nodes {
		if !isTo[v] && (!isFrom[v] || n.Receives) {
			links = append(links, graph.NewLink(int32(v), int32(v)))
		}
	}
	return links
}
