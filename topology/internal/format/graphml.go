package format

import (
	"cmp"

	"pgmsim/internal/base/prose"
	"pgmsim/topology/internal/graph"
)

type graphMLParser struct {
	*builder
	names                      map[string]string // by key id
	key                        xmlElement        // the key or data element in hand
	nodeDefaults, edgeDefaults []attr
	directed                   bool
	open                       openElements
	hyperedges                 int
}

func parseGraphML(b *builder, text string) {
	b.refuseManyNodeTags(text)
	p := graphMLParser{builder: b, names: map[string]string{}}
	b.mustDeclare = true
	for t := range b.xmlTags(text, &b.line) {
		p.see(t)
	}
	if p.hyperedges > 0 {
		b.note("left out %s, as a link has two ends", prose.Counted(p.hyperedges, "hyperedge"))
	}
}

func (p *graphMLParser) see(t *xmlTag) {
	switch {
	case t.opens("key"):
		p.key = t.xmlElement
		p.names[t.attr("id")] = cmp.Or(t.attr("attr.name"), t.attr("id"))
	case t.opens("data"):
		p.key = t.xmlElement
	case t.opens("graphml", "graph"):
		p.directed = t.attr("edgedefault") == "directed"
		if numberOrUnknown(t.attr("parse.nodes")) > graph.MaxNodes {
			p.fail(graph.TooManyNodes())
		}
	case t.opens("graph", "node"):
		p.open.push(p.builder, t.xmlElement, p.nodeDefaults)
	case t.opens("graph", "edge"):
		p.open.push(p.builder, t.xmlElement, p.edgeDefaults)
	case t.opens("graph", "hyperedge"):
		p.hyperedges++
	case t.closes("key", "default"):
		p.addDefault(string(t.text))
	case t.closes("data"):
		key := p.key.attr("key")
		name := cmp.Or(p.names[key], key)
		if len(p.open) == 0 {
			p.graphAttr(name, string(t.text))
		} else if !t.closes("graph", "data") {
			element := p.open.top()
			element.attrs = append(element.attrs, p.attr(name, string(t.text)))
		}
	case t.closes("EdgeLabel"): // yEd's
		p.passOver(p.attr("label", string(t.text)), ofLinks)
	case t.closes("graph", "node"):
		n := p.open.pop()
		p.node(n.attr("id"), n.attrs...)
	case t.closes("graph", "edge"):
		l := p.open.pop()
		p.link(l.attr("source"), l.attr("target"), directedIf(p.directed), l.attrs...)
	}
}

func (p *graphMLParser) addDefault(value string) {
	a := p.attr(p.names[p.key.attr("id")], value)
	switch p.key.attr("for") {
	case "graph":
		p.graphAttr(a.name, value)
	case "node":
		p.nodeDefaults = withDefault(p.nodeDefaults, a)
	case "edge":
		p.edgeDefaults = withDefault(p.edgeDefaults, a)
	default:
		p.edgeDefaults = withDefault(p.edgeDefaults, a)
		if !a.isQuantity() { // a loss for everything is not meant twice over
			p.nodeDefaults = withDefault(p.nodeDefaults, a)
		}
	}
}
