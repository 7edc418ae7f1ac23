package format

import (
	"encoding/xml"
	"strings"

	"pgmsim/internal/base/badinput"
)

func position(lon, lat string) []attr {
	return []attr{attrAs(longitude, lon), attrAs(latitude, lat)}
}

// parseSNDlib reads the native text. Only NODES and LINKS matter: demands look like links.
func parseSNDlib(b *builder, text string) error {
	b.mustDeclare = true
	section := ""
	spaced := strings.NewReplacer("(", " ( ", ")", " ) ", ",", " ")
	for line := range strings.Lines(text) {
		b.line++
		line, _, _ = strings.Cut(line, "#")
		w := strings.Fields(spaced.Replace(line))
		var err error
		switch {
		case len(w) == 0:
		case len(w) == 2 && w[1] == "(" && section == "":
			section = w[0]
		case len(w) == 1 && w[0] == ")":
			section = ""
		case section == "NODES" && len(w) >= 5:
			err = b.node(w[0], position(w[2], w[3])...)
		case section == "NODES":
			err = b.node(w[0])
		case section == "LINKS" && len(w) >= 5 && w[1] == "(" && w[4] == ")":
			err = b.link(w[2], w[3], bothWays)
			if len(w) > 5 {
				b.setAside("capacity", ofLinks)
			}
		case section == "LINKS":
			err = badinput.Errorf("not a link; write: id ( source target ) ...")
		}
		if err != nil {
			return err
		}
	}
	if section == "NODES" || section == "LINKS" {
		return badinput.Errorf("the file ends inside %s; fetch it again", section)
	}
	return nil
}

// sndlibXMLParser holds what it has seen of the node or link in hand.
type sndlibXMLParser struct {
	*builder
	pixels         bool
	id, x, y       string
	source, target string
}

func parseSNDlibXML(b *builder, text string) error {
	b.mustDeclare = true
	return walkXML(&b.line, text, &sndlibXMLParser{builder: b})
}

func (p *sndlibXMLParser) start(path []string, e xml.StartElement) error {
	switch {
	case endsWith(path, "nodes"):
		p.pixels = xmlAttr(e, "coordinatesType") == "pixel"
	case endsWith(path, "nodes", "node"), endsWith(path, "links", "link"):
		*p = sndlibXMLParser{builder: p.builder, pixels: p.pixels, id: xmlAttr(e, "id")}
	}
	return nil
}

func (p *sndlibXMLParser) end(path []string, text []byte) error {
	switch {
	case endsWith(path, "coordinates", "x") && !p.pixels:
		p.x = string(text)
	case endsWith(path, "coordinates", "y") && !p.pixels:
		p.y = string(text)
	case endsWith(path, "capacity"):
		p.setAside("capacity", ofLinks)
	case endsWith(path, "link", "source"):
		p.source = string(text)
	case endsWith(path, "link", "target"):
		p.target = string(text)
	case endsWith(path, "nodes", "node"):
		return p.node(p.id, position(p.x, p.y)...)
	case endsWith(path, "links", "link"):
		return p.link(p.source, p.target, bothWays)
	}
	return nil
}
