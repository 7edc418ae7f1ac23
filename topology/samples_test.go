package topology

import (
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// A sample is a small file of our own, and the tree that it gives.
type sample struct{ format, text, tree string }

func samples() []sample {
	return []sample{{
		format: "csv",
		text:   "from,to,delay_ms,loss,bw_mbps\n1,2,5,0.1,10\n1,2,4,0.2,10\n2,2,0,0,\n2,3,0,,\n8,9,1,0,\n",
		tree:   "1>2 4 0.2 1e+07; 2>3 0 0",
	}, {
		format: "gml",
		text: `Creator "x [y]" graph [ Source "http://a"
			node [ id 0 label "A &amp; B" Latitude 0 Longitude 0 graphics [ x 1 ] ]
			node [ id 1 ] node [ id 2 Latitude 0 Longitude 2 ]
			edge [ id "e1" source 0 target 1 LinkSpeedRaw 1000000.0 ] edge [ source 1 target 2 ] ]`,
		tree: "0>1 0.555975 0 1e+06; 1>2 0.555975 0",
	}, {
		format: "gml",
		text: `graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 latency "7041 us" packet_loss 0.5 ]
			edge [ source 1 target 0 latency "1ms" ] directed 1 ]`,
		tree: "0>1 7.041 0.5",
	}, {
		format: "graphml",
		text: `<?xml version="1.0"?><graphml><key id="d0" for="edge" attr.name="latency"><default>3</default></key>
			<key id="d1" for="edge" attr.name="packetloss"/><graph edgedefault="undirected">
			<edge source="b" target="a"/><node id="a"/><node id="b"/><node id="c"/>
			<edge source="b" target="c"><data key="d0">2</data><data key="d1">0.1</data></edge></graph></graphml>`,
		tree: "b>a 3 0; b>c 2 0.1",
	}, {
		format: "json",
		text: `{"directed": false, "graph": {"delay_unit": "us"}, "nodes": [{"id": 5}, {"id": "x", "pos": [NaN, 1]}],
			"edges": [{"source": 5, "target": "x", "delay": 250}]}`,
		tree: "5>x 0.25 0",
	}, {
		format: "json",
		text: `{"graph": [["name", "old"]], "nodes": [{"id": 1, "ipdests": "10.0.0.0/8"}, {"id": 0}, {"id": 2}],
			"links": [{"source": 0, "target": 2, "delay": 0.01}]}`,
		tree: "1>2 10 0",
	}, {
		format: "dot",
		text: `/* c */ strict graph "g" { rankdir=LR; edge [delay="2ms" loss="1%"]
			a -- {b "c d"} -- e:n [weight=3]; subgraph s { edge [delay="0.5s"] a -- f } }`,
		tree: "a>b 2 0.01; a>c d 2 0.01; a>f 500 0.01; b>e 2 0.01",
	}, {
		format: "dot",
		text:   "digraph { b; a -> b [delay=10]; b -> c [delay=20 capacity=1000000] }",
		tree:   "b>c 20 0 1e+06",
	}, {
		format: "brite",
		text: "Topology: ( 2 Nodes, 1 Edges )\nModel (1 - RTWaxman): 2\n\n" +
			"Nodes: ( 2 )\n7 1 1 1 1 -1 RT_NODE\n8 2 2 1 1 -1 RT_NODE\n\n" +
			"Edges: ( 1 ):\n0 8 7 9.0\t\t1.5 10.0 -1 -1 E_RT U\n",
		tree: "7>8 1.5 0 1e+07",
	}, {
		format: "rocketfuel-latencies",
		text:   "Oslo,+Norway1 Bergen,+Norway2 3\nBergen,+Norway2 Oslo,+Norway1 3\n",
		tree:   "Oslo,+Norway1>Bergen,+Norway2 3 0",
	}, {
		format: "rocketfuel-weights",
		text:   "a1 b2 2.5\nb2 a1 2.5\n",
		tree:   "a1>b2 25 0",
	}, {
		format: "rocketfuel-map",
		text:   "1 @Oslo,+Norway + bb (1) &1 -> <2> {-9} =r1 r0\n2 @? (1) -> <1> =r2 r0\n-9 =x r1\n",
		tree:   "1>2 77 0",
	}, {
		format: "inet",
		text:   "3 2\n0 10 10\n1 20 20\n2 5 5\n0 1 14\n0 2 7\n",
		tree:   "0>1 140 0; 0>2 70 0",
	}, {
		format: "gtitm",
		text: "GRAPH (#nodes #edges id):\n2 2 geo(0,{2}) 10 \n\n" +
			"VERTICES (index name u v):\n0 T:0.0 4 0 \n1 1 2 9 \n\n" +
			"EDGES (from-node to-node length a b):\n0 1 9 0 \n",
		tree: "0>1 90 0",
	}, {
		format: "sndlib",
		text: "?SNDlib native format\nMETA (\n origin = x (y)\n)\nNODES (\n a ( 0 0 )\n b ( 0 1 )\n c ( 1 1 )\n)\n" +
			"LINKS (\n l ( a b ) 0 0 0 0 ( 1 2 )\n)\nDEMANDS (\n d ( a c ) 1 2 UNLIMITED\n)\n",
		tree: "a>b 0.555975 0",
	}, {
		format: "sndlib-xml",
		text: `<?xml version="1.0" encoding="ISO-8859-1"?><network><networkStructure><nodes coordinatesType="pixel">` +
			"<node id='K\xf6ln'><coordinates><x>1</x><y>2</y></coordinates></node>" +
			"<node id='b'><coordinates><x>5</x><y>2</y></coordinates></node></nodes><links>" +
			"<link id='l'><source>K\xf6ln</source><target>b</target></link></links></networkStructure></network>",
		tree: "Köln>b 77 0",
	}, {
		format: "matrix",
		text:   "delay (us),a,b,c\na,0,1500,\nb,1600,0,2000\nc,,2000,0\n",
		tree:   "a>b 1.5 0; b>c 2 0",
	}, {
		format: "matrix",
		text:   "0 4 -1\n4 0 6\n-1 6 0\n",
		tree:   "0>1 4 0; 1>2 6 0",
	}, {
		format: "rtt-matrix",
		text:   "Ping times\nfrom/to;a;b\na;-;12,5\nb;timeout;-\n",
		tree:   "a>b 6.25 0",
	}, {
		format: "xlsx",
		text:   workbookOf(map[string]string{"Links": sheetRows("from|to|delay_ms", "a|b|1.5")}),
		tree:   "a>b 1.5 0",
	}, {
		format: "networkx-edgelist",
		text:   "a b {'delay': np.float64(1.5), 'note': \"it's {x}, y\"}\nb (0, 1) {u'delay': '2ms'} # z\na c {}\n",
		tree:   "a>b 1.5 0; a>c 77 0; b>(0, 1) 2 0",
	}, {
		format: "networkx-adjlist",
		text:   "#make.py\n# GMT Mon Jan  5 10:00:00 2026\n# \n0 1 2\n1 3\n2\n3\n",
		tree:   "0>1 77 0; 0>2 77 0; 1>3 77 0",
	}, {
		format: "networkx-adjlist",
		text:   "#make.py\n# GMT Mon Jan  5 10:00:00 2026\n# \na 2\nb {'delay': 3}\nc {}\nb 0\nc 0\n",
		tree:   "a>b 3 0; a>c 77 0",
	}, {
		format: "gexf",
		text: `<gexf><graph defaultedgetype="directed"><attributes class="edge">
			<attribute id="0" title="latency"><default>3</default></attribute></attributes>
			<attributes class="node"><attribute id="0" title="loss"/></attributes>
			<nodes count="3"><node id="a"/><node id="b"><nodes>
			<node id="c"><attvalues><attvalue for="0" value="0.1"/></attvalues></node></nodes></node></nodes>
			<edges><edge source="a" target="b"/><edge source="c" target="b" type="undirected">
			<attvalues><attvalue for="0" value="2"/></attvalues></edge></edges></graph></gexf>`,
		tree: "a>b 3 0; b>c 2 0.1",
	}, {
		format: "pajek",
		text: "% x\n*Network n\n*Vertices 3\n1 \"a b\" 0.1 0.2 ellipse bw 2\n2 c\n3 d\n" +
			"*Arcs\n1 2 1.0 delay 5ms\n*Edges :1 \"e\"\n3 2 4\n",
		tree: "a b>c 5 0; c>d 40 0",
	}, {
		format: "pajek",
		text:   "*Vertices 3\n*Edgeslist\n2 1\n*Matrix\n0 0 0\n0 0 2\n0 0 0\n",
		tree:   "1>2 77 0; 2>3 20 0",
	}, {
		format: "repetita",
		text: "NODES 2\nlabel x y\nn 0 0\nn 0 0\n\nEDGES 2\nlabel src dest weight bw delay\n" +
			"e0 0 1 9 2000 1500\ne1 1 0 9 2000 1500\n",
		tree: "0>1 1.5 0 2e+06",
	}, {
		format: "ns2",
		text:   ns2Script,
		tree:   "n(0)>n(1) 10 0.02 2e+06; n(1)>n(2) 20 0 8e+06; n(1)>r 3 0 64000",
	}}
}

func TestFormatsAreKnownByContent(t *testing.T) {
	for _, s := range samples() {
		name := "file"
		if s.format == "rocketfuel-latencies" {
			name = "latencies.intra"
		}
		g, err := Parse(name, []byte(s.text), ReadOptions{})
		if err != nil {
			t.Errorf("%s: %v", s.format, err)
			continue
		}
		values := Values{MsPerWeight: 10}
		if !strings.HasSuffix(s.format, "gml") {
			values.DelayMs = &Range{Low: 77, High: 77}
		}
		filled := Must(g.Fill(values))
		got := rows(Must(filled.Tree(TreeOptions{})))
		if g.format != s.format || got != s.tree {
			t.Errorf("%s: read as %s, got %q, want %q", s.format, g.format, got, s.tree)
		}
	}
}
