package format

import (
	"cmp"
	"encoding/xml"

	"pgmsim/topology/internal/graph"
)

type graphMLParser struct {
	*builder
	names                      map[string]string // by key id
	key                        xml.StartElement  // the key or data element in hand
	nodeDefaults, edgeDefaults []attr
	directed                   bool
	open                       openElements
	hyperedges                 int
}

func parseGraphML(b *builder, text string) error {
	if err := refuseManyNodeTags(text); err != nil {
		return err
	}
	p := graphMLParser{builder: b, names: map[string]string{}}
	b.mustDeclare = true
	if err := walkXML(&b.line, text, &p); err != nil {
		return err
	}
	if p.hyperedges > 0 {
		b.note("left out %s, as a link has two ends", counted(p.hyperedges, "hyperedge"))
	}
	return nil
}

func (p *graphMLParser) start(path []string, e xml.StartElement) error {
	switch {
	case endsWith(path, "key"):
		p.key = e
		p.names[xmlAttr(e, "id")] = cmp.Or(xmlAttr(e, "attr.name"), xmlAttr(e, "id"))
	case endsWith(path, "data"):
		p.key = e
	case endsWith(path, "graphml", "graph"):
		p.directed = xmlAttr(e, "edgedefault") == "directed"
		if numberOrUnknown(xmlAttr(e, "parse.nodes")) > graph.MaxNodes {
			return graph.TooManyNodes()
		}
	case endsWith(path, "graph", "node"):
		p.open.push(p.builder, e, p.nodeDefaults)
	case endsWith(path, "graph", "edge"):
		p.open.push(p.builder, e, p.edgeDefaults)
	case endsWith(path, "graph", "hyperedge"):
		p.hyperedges++
	}
	return nil
}

func (p *graphMLParser) end(path []string, text []byte) error {
	switch {
	case endsWith(path, "key", "default"):
		p.addDefault(string(text))
	case endsWith(path, "data"):
		key := xmlAttr(p.key, "key")
		name := cmp.Or(p.names[key], key)
		if p.open.depth == 0 {
			p.graphAttr(name, string(text))
		} else if !endsWith(path, "graph", "data") {
			element := p.open.top()
			element.attrs = append(element.attrs, p.attr(name, string(text)))
		}
	case endsWith(path, "EdgeLabel"): // yEd's
		p.passOver(p.attr("label", string(text)), ofLinks)
	case endsWith(path, "graph", "node"):
		n := p.open.pop()
		return p.node(xmlAttr(n.tag, "id"), n.attrs...)
	case endsWith(path, "graph", "edge"):
		l := p.open.pop()
		return p.link(xmlAttr(l.tag, "source"), xmlAttr(l.tag, "target"), directedIf(p.directed), l.attrs...)
	}
	return nil
}

func (p *graphMLParser) addDefault(value string) {
	a := p.attr(p.names[xmlAttr(p.key, "id")], value)
	switch xmlAttr(p.key, "for") {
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
