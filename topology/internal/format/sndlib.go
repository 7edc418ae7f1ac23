package format

import (
	"encoding/xml"
	"strings"

	"pgmsim/internal/base/badinput"
)

func position(lon, lat string) []attr {
	return []attr{{field{role: longitude}, lon}, {field{role: latitude}, lat}}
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
			err = b.link(w[2], w[3], false)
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

func parseSNDlibXML(b *builder, text string) error {
	b.mustDeclare = true
	var id, first, second string
	pixels := false
	return walkXML(b, text, func(path []string, e xml.StartElement) {
		switch {
		case endsWith(path, "nodes"):
			pixels = xmlAttr(e, "coordinatesType") == "pixel"
		case endsWith(path, "nodes", "node"), endsWith(path, "links", "link"):
			id, first, second = xmlAttr(e, "id"), "", ""
		}
	}, func(path []string, text []byte) error {
		switch {
		case endsWith(path, "coordinates", "x") && !pixels, endsWith(path, "link", "source"):
			first = string(text)
		case endsWith(path, "coordinates", "y") && !pixels, endsWith(path, "link", "target"):
			second = string(text)
		case endsWith(path, "nodes", "node"):
			return b.node(id, position(first, second)...)
		case endsWith(path, "links", "link"):
			return b.link(first, second, false)
		}
		return nil
	})
}
