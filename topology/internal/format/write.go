package format

import (
	"bufio"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/units"
	"pgmsim/topology/internal/graph"
)

// Write writes g as csv, graphml, dot or json. g.Source must name a node.
func Write(w io.Writer, g *graph.Graph, format string) error {
	format, err := suggest.OneOf(format, "csv", "graphml", "dot", "json")
	if err != nil {
		return err
	}
	// A bufio.Writer keeps its first error for Flush, so the writers need not check.
	out := bufio.NewWriter(w)
	map[string]func(*bufio.Writer, *graph.Graph){
		"csv": writeCSV, "graphml": writeGraphML, "dot": writeDOT, "json": writeJSON,
	}[format](out, g)
	return out.Flush()
}

// A pair is an attribute to write. Only text needs quoting.
type pair struct {
	name, value string
	isText      bool
}

func appendKnown(pairs []pair, name string, value float64) []pair {
	if !graph.Known(value) {
		return pairs
	}
	return append(pairs, pair{name: name, value: units.Format(value)})
}

func nodePairs(n graph.Node) (pairs []pair) {
	if n.Label != "" {
		pairs = append(pairs, pair{"label", n.Label, true})
	}
	if n.Receives {
		pairs = append(pairs, pair{name: "pgmsim_receives", value: "true"})
	}
	return appendKnown(appendKnown(pairs, "latitude", n.Latitude), "longitude", n.Longitude)
}

// linkPairs says which way a link goes only if its graph says otherwise.
func linkPairs(l graph.Link, directed bool) []pair {
	pairs := appendKnown(appendKnown(make([]pair, 0, 5), "delay_ms", l.DelayMs), "loss", l.Loss)
	pairs = appendKnown(appendKnown(pairs, "bandwidth_bps", l.BandwidthBps), "weight", l.Weight)
	if l.OneWay != directed {
		pairs = append(pairs, pair{name: "one_way", value: strconv.FormatBool(l.OneWay)})
	}
	return pairs
}

func isDirected(g *graph.Graph) bool {
	return slices.ContainsFunc(g.Links, func(l graph.Link) bool { return l.OneWay })
}

func joinPairs(pairs []pair, layout string, quote func(string) string) string {
	var text strings.Builder
	for _, p := range pairs {
		if p.isText {
			p.value = quote(p.value)
		}
		fmt.Fprintf(&text, layout, p.name, p.value)
	}
	return text.String()
}

func writeGraphML(w *bufio.Writer, g *graph.Graph) {
	escape := func(text string) string {
		var escaped strings.Builder
		_ = xml.EscapeText(&escaped, []byte(text))
		return escaped.String()
	}
	fmt.Fprint(w, xml.Header, "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n")
	for _, key := range [][3]string{
		{"pgmsim_source", "graph", "string"}, {"label", "node", "string"}, {"pgmsim_receives", "node", "boolean"},
		{"latitude", "node", "double"}, {"longitude", "node", "double"}, {"delay_ms", "edge", "double"}, {"loss", "edge", "double"},
		{"bandwidth_bps", "edge", "double"}, {"weight", "edge", "double"}, {"one_way", "edge", "boolean"},
	} {
		fmt.Fprintf(w, "  <key id=%q attr.name=%[1]q for=%q attr.type=%q/>\n", key[0], key[1], key[2])
	}
	const data = `<data key="%s">%s</data>`
	directed, edges := isDirected(g), "undirected"
	if directed {
		edges = "directed"
	}
	fmt.Fprintf(w, "  <graph edgedefault=%q>\n    "+data+"\n", edges, "pgmsim_source", escape(g.Source))
	for _, n := range g.Nodes {
		fmt.Fprintf(w, "    <node id=\"%s\">%s</node>\n", escape(n.ID), joinPairs(nodePairs(n), data, escape))
	}
	for _, l := range g.Links {
		fmt.Fprintf(w, "    <edge source=\"%s\" target=\"%s\">%s</edge>\n",
			escape(g.Nodes[l.From].ID), escape(g.Nodes[l.To].ID), joinPairs(linkPairs(l, directed), data, escape))
	}
	fmt.Fprint(w, "  </graph>\n</graphml>\n")
}

func writeDOT(w *bufio.Writer, g *graph.Graph) {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	quote := func(text string) string { return `"` + escape.Replace(text) + `"` }
	list := func(pairs []pair) string {
		if len(pairs) == 0 {
			return ""
		}
		return " [" + joinPairs(pairs, ", %s=%s", quote)[2:] + "]"
	}
	directed, kind, arrow := isDirected(g), "graph", "--"
	if directed {
		kind, arrow = "digraph", "->"
	}
	fmt.Fprintf(w, "%s {\n  pgmsim_source=%s;\n", kind, quote(g.Source))
	for _, n := range g.Nodes {
		fmt.Fprintf(w, "  %s%s;\n", quote(n.ID), list(nodePairs(n)))
	}
	for _, l := range g.Links {
		fmt.Fprintf(w, "  %s %s %s%s;\n", quote(g.Nodes[l.From].ID), arrow, quote(g.Nodes[l.To].ID), list(linkPairs(l, directed)))
	}
	fmt.Fprint(w, "}\n")
}

func writeJSON(w *bufio.Writer, g *graph.Graph) {
	quote := func(text string) string {
		quoted, _ := json.Marshal(text)
		return string(quoted)
	}
	const member = `, "%s": %s`
	directed, comma := isDirected(g), ""
	fmt.Fprintf(w, "{\"directed\": %t, \"multigraph\": true, \"graph\": {\"pgmsim_source\": %s},\n\"nodes\": [", directed, quote(g.Source))
	for _, n := range g.Nodes {
		fmt.Fprintf(w, "%s\n  {\"id\": %s%s}", comma, quote(n.ID), joinPairs(nodePairs(n), member, quote))
		comma = ","
	}
	fmt.Fprint(w, "\n],\n\"edges\": [")
	comma = ""
	for _, l := range g.Links {
		fmt.Fprintf(w, "%s\n  {\"source\": %s, \"target\": %s%s}", comma,
			quote(g.Nodes[l.From].ID), quote(g.Nodes[l.To].ID), joinPairs(linkPairs(l, directed), member, quote))
		comma = ","
	}
	fmt.Fprint(w, "\n]}\n")
}
