package format

import (
	"cmp"
	"encoding/xml"
)

type graphMLParser struct {
	*builder
	names                      map[string]string // by key id
	key                        xml.StartElement  // the key or data element in hand
	nodeDefaults, edgeDefaults [roles]attr
	directed                   bool
	open                       []graphMLElement // nodes may hold whole graphs
	depth                      int
}

type graphMLElement struct {
	tag   xml.StartElement
	attrs []attr
}

func parseGraphML(b *builder, text string) error {
	p := graphMLParser{builder: b, names: map[string]string{}}
	b.mustDeclare = true
	return walkXML(b, text, &p)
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
	case endsWith(path, "graph", "node"), endsWith(path, "graph", "edge"):
		if p.depth == len(p.open) {
			p.open = append(p.open, graphMLElement{})
		}
		element := &p.open[p.depth]
		defaults := &p.edgeDefaults
		if e.Name.Local == "node" {
			defaults = &p.nodeDefaults
		}
		element.tag = e
		element.attrs = element.attrs[:0]
		for _, a := range defaults {
			if a.role != ignored {
				element.attrs = append(element.attrs, a)
			}
		}
		p.depth++
	}
	return nil
}

func (p *graphMLParser) end(path []string, text []byte) error {
	switch {
	case endsWith(path, "key", "default"):
		a := p.attr(p.names[xmlAttr(p.key, "id")], string(text))
		scope := xmlAttr(p.key, "for")
		if scope != "edge" && scope != "graph" {
			p.nodeDefaults[a.role] = a
		}
		if scope != "node" && scope != "graph" {
			p.edgeDefaults[a.role] = a
		}
	case endsWith(path, "data"):
		key := xmlAttr(p.key, "key")
		name := cmp.Or(p.names[key], key)
		if p.depth == 0 {
			p.graphAttr(name, string(text))
		} else if !endsWith(path, "graph", "data") {
			element := &p.open[p.depth-1]
			element.attrs = append(element.attrs, p.attr(name, string(text)))
		}
	case endsWith(path, "graph", "node"):
		p.depth--
		return p.node(xmlAttr(p.open[p.depth].tag, "id"), p.open[p.depth].attrs...)
	case endsWith(path, "graph", "edge"):
		p.depth--
		tag := p.open[p.depth].tag
		directed := p.directed
		own := xmlAttr(tag, "directed")
		if own != "" {
			directed = isTrue(own)
		}
		return p.link(xmlAttr(tag, "source"), xmlAttr(tag, "target"), directed, p.open[p.depth].attrs...)
	}
	return nil
}
