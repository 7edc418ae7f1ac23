package topology

import (
	"fmt"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// The records 1→2 of 10 ms, 2→1 of 4 ms, 1→3 of 50 ms and 3→2 of 1 ms give another tree under each rule.
const (
	directedTree   = "1>2 10 0; 1>3 50 0" // nothing leads from 2 to 3
	undirectedTree = "1>2 4 0; 2>3 1 0"   // the shorter of two parallel links counts
	unsaidTree     = "1>2 10 0; 2>3 1 0"  // only the pair with two records is split
)

// records spells those four out by a pattern that takes the two ends and the delay.
func records(pattern, separator string) string {
	var lines []string
	for _, r := range [][3]int{{1, 2, 10}, {2, 1, 4}, {1, 3, 50}, {3, 2, 1}} {
		lines = append(lines, fmt.Sprintf(pattern, r[0], r[1], r[2]))
	}
	return strings.Join(lines, separator)
}

func gexfWith(ofGraph, ofEdge string) string {
	return `<gexf><graph ` + ofGraph + `><attributes class="edge"><attribute id="0" title="delay"/></attributes>
		<nodes><node id="1"/><node id="2"/><node id="3"/></nodes><edges>` +
		records(`<edge source="%d" target="%d" `+ofEdge+`><attvalues><attvalue for="0" value="%d"/></attvalues></edge>`,
			"") + `</edges></graph></gexf>`
}

func graphMLWith(ofGraph, ofEdge string) string {
	return `<graphml><key id="d" for="edge" attr.name="delay"/><graph ` + ofGraph + `>
		<node id="1"/><node id="2"/><node id="3"/>` +
		records(`<edge source="%d" target="%d" `+ofEdge+`><data key="d">%d</data></edge>`, "") + `</graph></graphml>`
}

func gmlWith(ofGraph string) string {
	return "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] " +
		records("edge [ source %d target %d delay %d ] ", "") + ofGraph + " ]"
}

func jsonWith(ofGraph string) string {
	return `{` + ofGraph + ` "nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "edges": [` +
		records(`{"source": %d, "target": %d, "delay": %d}`, ",") + `]}`
}

func briteWith(way string) string {
	return "Topology: ( 3 Nodes, 4 Edges )\n\nNodes: ( 3 )\n" +
		"1 1 1 1 1 -1 RT_NODE\n2 2 2 1 1 -1 RT_NODE\n3 3 3 1 1 -1 RT_NODE\n\nEdges: ( 4 ):\n" +
		records("0 %d %d 9 %d 100 -1 -1 E_RT "+way, "\n")
}

func ns2With(command string) string {
	return "set ns [new Simulator]\nset 1 [$ns node]\nset 2 [$ns node]\nset 3 [$ns node]\n" +
		records("$ns "+command+" $%d $%d 100Mb %dms DropTail", "\n")
}

// filesByTree has, under each of the three trees, the files that should give it.
func filesByTree() map[string]map[string]string {
	return map[string]map[string]string{
		directedTree: {
			"gexf":          gexfWith(`defaultedgetype="directed"`, ""),
			"gexf edges":    gexfWith(`defaultedgetype="undirected"`, `type="directed"`),
			"graphml":       graphMLWith(`edgedefault="directed"`, ""),
			"graphml edges": graphMLWith(`edgedefault="undirected"`, `directed="true"`),
			"gml":           gmlWith("directed 1"),
			"json":          jsonWith(`"directed": true,`),
			"dot":           "digraph {" + records("%d -> %d [delay=%d]", ";") + "}",
			"csv":           "from,to,delay_ms,one_way\n" + records("%d,%d,%d,true", "\n"),
			"pajek":         "*Vertices 3\n*Arcs\n" + records("%d %d %d", "\n"),
			"pajek matrix":  "*Vertices 3\n*Matrix\n0 10 50\n4 0 0\n0 1 0\n",
			"brite":         briteWith("D"),
			"ns2":           ns2With("simplex-link"),
			"repetita": "NODES 4\nlabel x y\n0 0 0\n1 0 0\n2 0 0\n3 0 0\n\nEDGES 4\nlabel src dest weight bw delay\n" +
				records("e %d %d 1 100000 %d000", "\n"),
		},
		undirectedTree: {
			"gexf":          gexfWith("", ""),
			"gexf mutual":   gexfWith(`defaultedgetype="mutual"`, ""),
			"gexf edges":    gexfWith(`defaultedgetype="directed"`, `type="undirected"`),
			"graphml":       graphMLWith(`edgedefault="undirected"`, ""),
			"graphml edges": graphMLWith(`edgedefault="directed"`, `directed="false"`),
			"gml":           gmlWith(""),
			"json":          jsonWith(`"directed": false,`),
			"dot":           "graph {" + records("%d -- %d [delay=%d]", ";") + "}",
			"dot edges":     "digraph {" + records("%d -> %d [delay=%d dir=both]", ";") + "}",
			"csv":           "from,to,delay_ms,one_way\n" + records("%d,%d,%d,false", "\n"),
			"pajek":         "*Vertices 3\n*Edges\n" + records("%d %d %d", "\n"),
			"brite":         briteWith("U"),
			"ns2":           ns2With("duplex-link"),
		},
		unsaidTree: {
			"json":       jsonWith(""),
			"csv":        "from,to,delay_ms\n" + records("%d,%d,%d", "\n"),
			"networkx":   records("%d %d {'delay': %d}", "\n"),
			"matrix":     "delay,1,2,3\n1,0,10,50\n2,4,0,\n3,,1,0\n",
			"rocketfuel": records("%d %d %d", "\n"),
		},
	}
}

func TestEachFormatKeepsItsDirections(t *testing.T) {
	for want, files := range filesByTree() {
		for name, text := range files {
			tree, err := treeFrom("f", text, ReadOptions{}, Values{MsPerWeight: 1}, TreeOptions{Source: "1"})
			if err != nil {
				t.Errorf("%s, for %q: %v", name, want, err)
				continue
			}
			if rows(tree) != want {
				t.Errorf("%s: got %q, want %q", name, rows(tree), want)
			}
			if up, _ := tree.UpLink(Must(tree.Find("2"))); up.DelayMs != 4 {
				t.Errorf("%s, for %q: the way up from 2 takes %v ms, want 4", name, want, up.DelayMs)
			}
		}
	}
}
