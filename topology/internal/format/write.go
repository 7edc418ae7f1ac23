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
	switch format {
	case "csv":
		writeCSV(out, g)
	case "graphml":
		writeGraphML(out, g)
	case "dot":
		writeDOT(out, g)
	case "json":
		writeJSON(out, g)
	}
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

func nodePairs(g *graph.Graph, v int, lossName string) (pairs []pair) {
	n := g.Nodes[v]
	if n.Label != "" {
		pairs = append(pairs, pair{name: "label", value: n.Label, isText: true})
	}
	if n.Receives {
		pairs = append(pairs, pair{name: "pgmsim_receives", value: "true"})
	}
	if loss, ok := g.NodeLoss[int32(v)]; ok {
		pairs = appendKnown(pairs, lossName, loss)
	}
	pairs = appendKnown(pairs, "latitude", n.Latitude)
	return appendKnown(pairs, "longitude", n.Longitude)
}

// linkPairs says which way a link goes only if its graph says otherwise.
func linkPairs(l graph.Link, directed bool) []pair {
	const mostPairs = 5
	pairs := make([]pair, 0, mostPairs)
	pairs = appendKnown(pairs, "delay_ms", l.DelayMs)
	pairs = appendKnown(pairs, "loss", l.Loss)
	pairs = appendKnown(pairs, "bandwidth_bps", l.BandwidthBps)
	pairs = appendKnown(pairs, "weight", l.Weight)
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

// nodeLossKey differs from the key of an edge's loss, as GraphML's keys must.
const nodeLossKey = "node_loss"

func writeGraphML(w *bufio.Writer, g *graph.Graph) {
	escape := func(text string) string {
		var escaped strings.Builder
		_ = xml.EscapeText(&escaped, []byte(text))
		return escaped.String()
	}
	fmt.Fprint(w, xml.Header, "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n")
	declare := func(scope, kind string, names ...string) {
		for _, name := range names {
			fmt.Fprintf(w, "  <key id=%q attr.name=%[1]q for=%q attr.type=%q/>\n", name, scope, kind)
		}
	}
	declare("graph", "string", "pgmsim_source")
	declare("node", "string", "label")
	declare("node", "boolean", "pgmsim_receives")
	declare("node", "double", "latitude", "longitude")
	if len(g.NodeLoss) > 0 {
		fmt.Fprintf(w, "  <key id=%q attr.name=\"loss\" for=\"node\" attr.type=\"double\"/>\n", nodeLossKey)
	}
	declare("edge", "double", "delay_ms", "loss", "bandwidth_bps", "weight")
	declare("edge", "boolean", "one_way")
	const data = `<data key="%s">%s</data>`
	directed := isDirected(g)
	edges := "undirected"
	if directed {
		edges = "directed"
	}
	fmt.Fprintf(w, "  <graph edgedefault=%q>\n    "+data+"\n", edges, "pgmsim_source", escape(g.Source))
	for v, n := range g.Nodes {
		pairs := nodePairs(g, v, nodeLossKey)
		fmt.Fprintf(w, "    <node id=\"%s\">%s</node>\n", escape(n.ID), joinPairs(pairs, data, escape))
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
		return " [" + strings.TrimPrefix(joinPairs(pairs, ", %s=%s", quote), ", ") + "]"
	}
	directed := isDirected(g)
	kind := "graph"
	arrow := "--"
	if directed {
		kind = "digraph"
		arrow = "->"
	}
	fmt.Fprintf(w, "%s {\n  pgmsim_source=%s;\n", kind, quote(g.Source))
	for v, n := range g.Nodes {
		fmt.Fprintf(w, "  %s%s;\n", quote(n.ID), list(nodePairs(g, v, "loss")))
	}
	for _, l := range g.Links {
		from := quote(g.Nodes[l.From].ID)
		to := quote(g.Nodes[l.To].ID)
		fmt.Fprintf(w, "  %s %s %s%s;\n", from, arrow, to, list(linkPairs(l, directed)))
	}
	fmt.Fprint(w, "}\n")
}

func writeJSON(w *bufio.Writer, g *graph.Graph) {
	quote := func(text string) string {
		quoted, _ := json.Marshal(text)
		return string(quoted)
	}
	const member = `, "%s": %s`
	directed := isDirected(g)
	comma := ""
	fmt.Fprintf(w, `{"directed": %t, "multigraph": true, "graph": {"pgmsim_source": %s},`, directed, quote(g.Source))
	fmt.Fprint(w, "\n\"nodes\": [")
	for v, n := range g.Nodes {
		fmt.Fprintf(w, "%s\n  {\"id\": %s%s}", comma, quote(n.ID), joinPairs(nodePairs(g, v, "loss"), member, quote))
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
