package format

import (
	"strings"
)

func position(lon, lat string) []attr {
	return []attr{attrAs(longitude, lon), attrAs(latitude, lat)}
}

// parseSNDlib reads the native text. Only NODES and LINKS matter: demands look like links.
func parseSNDlib(b *builder, text string) {
	b.mustDeclare = true
	section := ""
	spaced := strings.NewReplacer("(", " ( ", ")", " ) ", ",", " ")
	for line := range b.lines(text) {
		line, _, _ = strings.Cut(line, "#")
		w := strings.Fields(spaced.Replace(line))
		switch {
		case len(w) == 0:
		case len(w) == 2 && w[1] == "(" && section == "":
			section = w[0]
		case len(w) == 1 && w[0] == ")":
			section = ""
		case section == "NODES" && len(w) >= 5:
			b.node(w[0], position(w[2], w[3])...)
		case section == "NODES":
			b.node(w[0])
		case section == "LINKS" && len(w) >= 5 && w[1] == "(" && w[4] == ")":
			b.link(w[2], w[3], bothWays)
			if len(w) > 5 {
				b.setAside("capacity", ofLinks)
			}
		case section == "LINKS":
			b.failf("not a link; write: id ( source target ) ...")
		}
	}
	if section == "NODES" || section == "LINKS" {
		b.failf("the file ends inside %s; fetch it again", section)
	}
}

func parseSNDlibXML(b *builder, text string) {
	b.mustDeclare = true
	pixels := false
	var id, x, y, source, target string // of the node or link in hand
	for t := range b.xmlTags(text, &b.line) {
		switch {
		case t.opens("nodes"):
			pixels = t.attr("coordinatesType") == "pixel"
		case t.opens("nodes", "node"), t.opens("links", "link"):
			id = t.attr("id")
			x, y, source, target = "", "", "", ""
		case t.closes("coordinates", "x") && !pixels:
			x = string(t.text)
		case t.closes("coordinates", "y") && !pixels:
			y = string(t.text)
		case t.closes("capacity"):
			b.setAside("capacity", ofLinks)
		case t.closes("link", "source"):
			source = string(t.text)
		case t.closes("link", "target"):
			target = string(t.text)
		case t.closes("nodes", "node"):
			b.node(id, position(x, y)...)
		case t.closes("links", "link"):
			b.link(source, target, bothWays)
		}
	}
}
