package format

import (
	"cmp"
	"encoding/xml"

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

func parseGEXF(b *builder, text string) error {
	if err := refuseManyNodeTags(text); err != nil {
		return err
	}
	b.mustDeclare = true
	p := &gexfParser{builder: b}
	p.nodes.titles = map[string]string{}
	p.edges.titles = map[string]string{}
	return walkXML(&b.line, text, p)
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

func (p *gexfParser) start(path []string, e xml.StartElement) error {
	switch {
	case endsWith(path, "gexf", "graph"):
		p.way = gexfDirection(xmlAttr(e, "defaultedgetype"), bothWays)
	case endsWith(path, "attributes"):
		p.class = p.classOf(xmlAttr(e, "class"))
	case endsWith(path, "attributes", "attribute"):
		p.attribute = cmp.Or(xmlAttr(e, "title"), xmlAttr(e, "id"))
		p.class.titles[xmlAttr(e, "id")] = p.attribute
	case endsWith(path, "nodes") && numberOrUnknown(xmlAttr(e, "count")) > graph.MaxNodes:
		return graph.TooManyNodes()
	case endsWith(path, "edges") && numberOrUnknown(xmlAttr(e, "count")) > graph.MaxLinks:
		return graph.TooManyLinks()
	case endsWith(path, "nodes", "node"), endsWith(path, "edges", "edge"):
		p.open.push(p.builder, e, p.classOf(e.Name.Local).defaults)
	case endsWith(path, "attvalue") && p.open.depth > 0:
		element := p.open.top()
		id := cmp.Or(xmlAttr(e, "for"), xmlAttr(e, "id"))
		title := cmp.Or(p.classOf(element.tag.Name.Local).titles[id], id)
		element.attrs = append(element.attrs, p.attr(title, xmlAttr(e, "value")))
	}
	return nil
}

func (p *gexfParser) end(path []string, text []byte) error {
	switch {
	case endsWith(path, "attributes", "attribute", "default"):
		p.class.defaults = withDefault(p.class.defaults, p.attr(p.attribute, string(text)))
	case endsWith(path, "nodes", "node"):
		n := p.open.pop()
		return p.node(xmlAttr(n.tag, "id"), n.attrs...)
	case endsWith(path, "edges", "edge"):
		l := p.open.pop()
		way := gexfDirection(xmlAttr(l.tag, "type"), p.way)
		return p.link(xmlAttr(l.tag, "source"), xmlAttr(l.tag, "target"), way, l.attrs...)
	}
	return nil
}
