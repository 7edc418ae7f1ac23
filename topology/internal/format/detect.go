package format

import (
	"encoding/xml"
	"regexp"
	"strings"

	"pgmsim/internal/base/badinput"
)

// headBytes is how much of a file tells its format.
const headBytes = 64 << 10

// A head is the start of a file, from its first visible character.
type head string

// matches compiles its pattern at each call, so that the program's start does not pay for it.
func (h head) matches(pattern string) bool { return regexp.MustCompile(pattern).MatchString(string(h)) }

// opening matches from the start of a file to the end of its first comments.
const opening = `^(\s+|#.*|//.*|/\*(?s:.*?)\*/)*`

func detect(fileName, text string) (string, error) {
	trimmed := strings.TrimSpace(text)
	h := head(trimmed[:min(len(trimmed), headBytes)])
	switch {
	case h == "":
		return "", badinput.Errorf("the file is empty; " +
			"a topology needs a header such as from,to,delay_ms,loss and a row for each link")
	case strings.HasPrefix(trimmed, "from,to,"):
		return "csv", nil
	case h[0] == '<':
		return detectXML(h)
	case isJSON(string(h)):
		return "json", nil
	}
	format := detectBySignature(h)
	if format != "" {
		return format, nil
	}
	if err := refuseForeignText(h); err != nil {
		return "", err
	}
	return detectPlainRows(fileName, h, text), nil
}

func isJSON(text string) bool { return head(text).matches(`^\s*(\{($|[^\\])|\[\s*[{\[\]])`) }

// detectBySignature knows the formats that have words of their own.
func detectBySignature(h head) string {
	switch {
	case h.matches(`^\?SNDlib|(?m)^NODES\s*\(`):
		return "sndlib"
	case h.matches(opening + `Topology:\s*\(`):
		return "brite"
	case h.matches(`(?m)^VERTICES \(`):
		return "gtitm"
	case h.matches(opening + `NODES[ \t]*\d*[ \t]*\n\s*label\s`):
		return "repetita"
	case h.matches(`(?i)^(\s+|[%#].*)*\*(network|vertices)\b`):
		return "pajek"
	case h.matches(opening + `(?i:(strict\s+)?(di)?graph)\b\s*("[^"]*"|[^\s\[{]*)\s*(/\*(?s:.*?)\*/\s*|//.*\s*)*\{`):
		return "dot"
	case h.matches(`(?m)^[^#\n]*(\[new\s+Simulator\b|\$\S+\s+(du|sim)plex-link\s+\S)`):
		return "ns2"
	case h.matches(`^#.*\n# GMT .*\n#`):
		return "networkx-adjlist"
	case h.matches(`^(#.*\n\s*)*[^\s#][^\n{]*[ \t,;|]\{(u?'.*|".*)?\}[ \t]*(#.*)?(\n|$)`):
		return "networkx-edgelist"
	}
	return ""
}

// detectPlainRows tells apart the files that are little more than rows of words.
func detectPlainRows(fileName string, h head, text string) string {
	opensGraph := h.matches(`(?im)^([^,;\n]*\s)?graph\s*\[`)
	switch {
	case opensGraph && h.matches(`(?i)\b(node|edge)\s*\[`):
		return "gml"
	case isMarkedTable(text):
		return "csv"
	case opensGraph:
		return "gml"
	case h.matches(opening + `\d+[ \t]+\d+[ \t]*\n\s*\d+([ \t]+[\d.]+){2}(\s|$)`):
		return "inet"
	case h.matches(`(?m)^\d+ @\S.*->`):
		return "rocketfuel-map"
	case !h.matches(opening + `\S*[^\s,;] +\S*[^\s,;] +[\d.]+ *(\n|$)`):
		return "csv"
	case strings.Contains(strings.ToLower(fileName), "latenc"):
		// Latencies and weights look alike, and a weight must not pass for a delay.
		return "rocketfuel-latencies"
	}
	return "rocketfuel-weights"
}

func detectXML(h head) (string, error) {
	root, depth := xmlOutline(string(h))
	switch {
	case depth > maxNesting:
		return "", tooDeep()
	case root == "gexf":
		return "gexf", nil
	case root == "networkStructure", root == "network" && h.matches(`<(\w+:)?networkStructure`):
		return "sndlib-xml", nil
	case root == "graph" && h.matches(`(?i)xgmml|<att\s`):
		return "", notRead("XGMML", exportAdvice)
	case root == "graphml", root == "graph", root == "": // with no root, the reader says what is broken
		return "graphml", nil
	case strings.EqualFold(root, "html"), strings.EqualFold(root, "table"):
		return "", notRead("a web page", "download the raw file, or save its table as CSV")
	case root == "Workbook", root == "document":
		return "", notRead("a spreadsheet or document in XML", workbookAdvice)
	}
	return "", notRead("XML with the root "+badinput.Quote(root), exportAdvice)
}

// xmlOutline returns the first element, and how deep the text goes before it closes one.
func xmlOutline(text string) (root string, depth int) {
	d := newXMLDecoder(text)
	d.Strict = false
	for {
		token, err := d.RawToken()
		if err != nil {
			return root, depth
		}
		switch token := token.(type) {
		case xml.StartElement:
			if depth == 0 {
				root = token.Name.Local
			}
			depth++
		case xml.EndElement:
			return root, depth
		}
	}
}
