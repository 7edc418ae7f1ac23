package format

import (
	"cmp"

	"pgmsim/topology/internal/graph"
)

// gexfParser reads Gephi's format.
type gexfParser struct {
	*builder
	way       direction
	class     *gexfClass // whose attributes are being declared
	attribute string     // the title of the one in hand
	nodes     gexfClass
	edges     gexfClass
	open      openElements
}

// A gexfClass holds what the file declares of its nodes' or its edges' attributes.
type gexfClass struct {
	titles   map[string]string // by id
	defaults []attr
}

func parseGEXF(b *builder, text string) {
	b.refuseManyNodeTags(text)
	b.mustDeclare = true
	p := &gexfParser{builder: b}
	p.nodes.titles = map[string]string{}
	p.edges.titles = map[string]string{}
	for t := range b.xmlTags(text, &b.line) {
		p.see(t)
	}
}

func gexfDirection(kind string, otherwise direction) direction {
	if kind == "" {
		return otherwise
	}
	return directedIf(isWordOf(kind, "directed"))
}

func (p *gexfParser) classOf(name string) *gexfClass {
	if name == "edge" {
		return &p.edges
	}
	return &p.nodes
}

func (p *gexfParser) see(t *xmlTag) {
	switch {
	case t.opens("gexf", "graph"):
		p.way = gexfDirection(t.attr("defaultedgetype"), bothWays)
	case t.opens("attributes"):
		p.class = p.classOf(t.attr("class"))
	case t.opens("attributes", "attribute"):
		p.attribute = cmp.Or(t.attr("title"), t.attr("id"))
		p.class.titles[t.attr("id")] = p.attribute
	case t.opens("nodes") && numberOrUnknown(t.attr("count")) > graph.MaxNodes:
		p.fail(graph.TooManyNodes())
	case t.opens("edges") && numberOrUnknown(t.attr("count")) > graph.MaxLinks:
		p.fail(graph.TooManyLinks())
	case t.opens("nodes", "node"), t.opens("edges", "edge"):
		p.open.push(p.builder, t.xmlElement, p.classOf(t.Name.Local).defaults)
	case t.opens("attvalue") && len(p.open) > 0:
		element := p.open.top()
		id := cmp.Or(t.attr("for"), t.attr("id"))
		title := cmp.Or(p.classOf(element.Name.Local).titles[id], id)
		element.attrs = append(element.attrs, p.attr(title, t.attr("value")))
	case t.closes("attributes", "attribute", "default"):
		p.class.defaults = withDefault(p.class.defaults, p.attr(p.attribute, string(t.text)))
	case t.closes("nodes", "node"):
		n := p.open.pop()
		p.node(n.attr("id"), n.attrs...)
	case t.closes("edges", "edge"):
		l := p.open.pop()
		way := gexfDirection(l.attr("type"), p.way)
		p.link(l.attr("source"), l.attr("target"), way, l.attrs...)
	}
}
