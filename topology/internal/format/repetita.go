package format

import (
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/units"
	"pgmsim/topology/internal/graph"
)

// repetitaParser reads two tables, NODES and EDGES. Each has a count, a header and rows.
// An edge is one direction between two nodes' places in the first table.
type repetitaParser struct {
	*builder
	nodes   numbering
	section string
	header  []string
}

func parseRepetita(b *builder, text string) {
	b.fileFactor[delay] = msPerMicrosecond
	b.fileFactor[bandwidth] = units.BitsPerKbit
	p := repetitaParser{builder: b, nodes: numbering{builder: b, attrs: map[int][]attr{}}}
	for words := range b.rows(text) {
		p.row(words)
	}
	if p.section != "EDGES" {
		p.failf("the file ends before EDGES; it may be cut short, so fetch it again")
	}
}

func (p *repetitaParser) row(words []string) {
	opensNodes := words[0] == "NODES" && p.section == ""
	opensEdges := words[0] == "EDGES" && p.section == "NODES"
	switch {
	case len(words) <= 2 && (opensNodes || opensEdges):
		p.startSection(words)
	case p.section == "":
		p.failf("not a REPETITA graph; start with NODES and their number")
	case p.header == nil && words[0] == "label":
		p.header = slices.Clone(words)
	case p.header == nil:
		p.failf("%s has no header; start it with a line that begins with label", p.section)
	case len(words) != len(p.header):
		p.failf("%d words under a header of %d; write: %s",
			len(words), len(p.header), strings.Join(p.header, " "))
	case p.section == "NODES":
		p.addNode(words)
	default:
		p.addEdge(words)
	}
}

func (p *repetitaParser) startSection(words []string) {
	p.section = words[0]
	p.header = nil
	count := "0"
	if len(words) == 2 {
		count = words[1]
	}
	if p.section == "NODES" {
		p.readCounts(count, "0")
		return
	}
	p.readCounts(strconv.Itoa(p.counts.nodes), count)
	p.nodes.declare()
}

// addNode passes over x and y, which give no delay that an edge lacks.
func (p *repetitaParser) addNode(words []string) {
	if len(p.nodes.labels) == graph.MaxNodes {
		p.fail(graph.TooManyNodes())
	}
	place := len(p.nodes.labels)
	p.nodes.labels = append(p.nodes.labels, words[0])
	for i, name := range p.header[1:] {
		if name != "x" && name != "y" {
			p.nodes.attrs[place] = append(p.nodes.attrs[place], p.attr(name, words[1+i]))
		}
	}
}

func (p *repetitaParser) addEdge(words []string) {
	var from, to string
	attrs := make([]attr, 0, len(words))
	for i, name := range p.header[1:] {
		a := p.attr(name, words[1+i])
		switch a.meaning {
		case fromNode:
			from = a.value
		case toNode:
			to = a.value
		default:
			attrs = append(attrs, a)
		}
	}
	p.link(p.nodes.id(from), p.nodes.id(to), forwardOnly, attrs...)
}
