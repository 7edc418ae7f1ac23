package topology

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
)

// rows spells a tree out, for comparing.
func rows(t *Tree) string {
	var out []string
	for v := 1; v < t.Len(); v++ {
		l := t.Link(v)
		row := fmt.Sprintf("%s>%s %v %v", t.ID(t.Parent(v)), t.ID(v), l.DelayMs, l.Loss)
		if l.BandwidthBps != defaultBandwidthBps {
			row += fmt.Sprint(" ", l.BandwidthBps)
		}
		out = append(out, row)
	}
	return strings.Join(out, "; ")
}

func treeFrom(name, text string, o ReadOptions, v Values, to TreeOptions) (*Tree, error) {
	g, err := Parse(name, []byte(text), o)
	if err == nil {
		g, err = g.Fill(v)
	}
	if err != nil {
		return nil, err
	}
	return g.Tree(to)
}

func TestASpreadsheetsCSVEqualsACleanOne(t *testing.T) {
	const clean, want = "from,to,delay_ms,loss\nZürich,b,15,0.02\nb,c,1.5,0\n", "Zürich>b 15 0.02; b>c 1.5 0"
	for name, text := range map[string]string{
		"clean":            clean,
		"byte-order mark":  "\ufeff" + clean,
		"UTF-16":           Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"UTF-16, unmarked": Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)),
		"Windows-1252":     Must(charmap.Windows1252.NewEncoder().String(clean)),
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"tabs":             strings.ReplaceAll(clean, ",", "\t"),
		"spaces":           strings.ReplaceAll(clean, ",", "  "),
		"semicolons":       "sep=;\nfrom;to;delay_ms;loss\nZürich;b;15;0,02\nb;c;1,500;0\n",
		"quoted commas":    "from,to,delay_ms,loss\nZürich,b,15,\"0,02\"\nb,c,\"1,5\",0\n",
		"title, gaps":      "Links from A to B,,,\n,,,\n\nfrom,to,delay_ms,loss,\n,,,\nZürich,b,15,0.02,\n\n b , c ,1.5,0\n,,,\n",
		"names and order":  "Packet Loss,DST,Latency,Src,note\n2%,b,15 ms,Zürich,x\n0 %,c,1500us,b\n",
		"units in names":   "Source,Target,Delay (s),Loss [%]\nZürich,b,0.015,2\nb,c,0.0015,0\n",
		"wrapped header":   "Network graph [2024]\nFrom Site,To Site,\"Delay\n(ms)\",\"Loss\n(%)\",start,end\nZürich,b,15,2,May,June\nb,c,1.5,0,,\n",
		"no header":        "Zürich,b,15,0.02\nb,c,1.5,0\n",
		"comments":         "# made by hand\n# from,to,delay_ms,loss\nZürich,b,15,0.02\n# old\nb,c,1.5,0",
	} {
		if tree, err := treeFrom("net.csv", text, ReadOptions{}, Values{}, TreeOptions{}); err != nil || rows(tree) != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// samples are small files of our own in each format, and the trees that they give.
func samples() [][3]string {
	return [][3]string{
		{"csv", "from,to,delay_ms,loss,bw_mbps\n1,2,5,0.1,10\n2,1,4,0.2,10\n2,2,0,0,\n2,3,0,,\n8,9,1,0,\n", "1>2 4 0.2 1e+07; 2>3 0 0"},
		{"gml", `Creator "x [y]" graph [ Source "http://a" node [ id 0 label "A &amp; B" Latitude 0 Longitude 0 graphics [ x 1 ] ]
			node [ id 1 ] node [ id 2 Latitude 0 Longitude 2 ] edge [ id "e1" source 0 target 1 LinkSpeedRaw 1000000.0 ] edge [ source 1 target 2 ] ]`,
			"0>1 0.555975 0 1e+06; 1>2 0.555975 0"},
		{"gml", `graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 latency "7041 us" packet_loss 0.5 ]
			edge [ source 1 target 0 latency "1ms" ] directed 1 ]`, "0>1 7.041 0.5"},
		{"graphml", `<?xml version="1.0"?><graphml><key id="d0" for="edge" attr.name="latency"><default>3</default></key>
			<key id="d1" for="edge" attr.name="packetloss"/><graph edgedefault="undirected"><edge source="b" target="a"/>
			<node id="a"/><node id="b"/><node id="c"/><edge source="b" target="c"><data key="d0">2</data><data key="d1">0.1</data></edge></graph></graphml>`,
			"b>a 3 0; b>c 2 0.1"},
		{"json", `{"directed": false, "graph": {"delay_unit": "us"}, "nodes": [{"id": 5}, {"id": "x", "pos": [NaN, 1]}], "edges": [{"source": 5, "target": "x", "delay": 250}]}`, "5>x 0.25 0"},
		{"json", `{"graph": [["name", "old"]], "nodes": [{"id": 1}, {"id": 0}, {"id": 2}], "links": [{"source": 0, "target": 2, "delay": 0.01}]}`, "1>2 10 0"},
		{"dot", "/* c */ strict graph \"g\" { rankdir=LR; edge [delay=\"2ms\" loss=\"1%\"]\n a -- {b \"c d\"} -- e:n [weight=3]; subgraph s { edge [delay=0.5] a -- f } }",
			`a>b 2 0.01; a>c d 2 0.01; a>f 500 0.01; b>e 2 0.01`},
		{"dot", "digraph { b; a -> b [delay=10]; b -> c [delay=20 capacity=1000000] }", "b>c 20 0 1e+06"},
		{"brite", "Topology: ( 2 Nodes, 1 Edges )\nModel (1 - RTWaxman): 2\n\nNodes: ( 2 )\n7 1 1 1 1 -1 RT_NODE\n8 2 2 1 1 -1 RT_NODE\n\nEdges: ( 1 ):\n0 8 7 9.0\t\t1.5 10.0 -1 -1 E_RT U\n", "7>8 1.5 0 1e+07"},
		{"rocketfuel-latencies", "Oslo,+Norway1 Bergen,+Norway2 3\nBergen,+Norway2 Oslo,+Norway1 3\n", "Oslo,+Norway1>Bergen,+Norway2 3 0"},
		{"rocketfuel-weights", "a1 b2 2.5\nb2 a1 2.5\n", "a1>b2 25 0"},
		{"rocketfuel-map", "1 @Oslo,+Norway + bb (1) &1 -> <2> {-9} =r1 r0\n2 @? (1) -> <1> =r2 r0\n-9 =x r1\n", "1>2 77 0"},
		{"inet", "3 2\n0 10 10\n1 20 20\n2 5 5\n0 1 14\n0 2 7\n", "0>1 140 0; 0>2 70 0"},
		{"gtitm", "GRAPH (#nodes #edges id):\n2 2 geo(0,{2}) 10 \n\nVERTICES (index name u v):\n0 T:0.0 4 0 \n1 1 2 9 \n\nEDGES (from-node to-node length a b):\n0 1 9 0 \n", "0>1 90 0"},
		{"sndlib", "?SNDlib native format\nMETA (\n origin = x (y)\n)\nNODES (\n a ( 0 0 )\n b ( 0 1 )\n c ( 1 1 )\n)\nLINKS (\n l ( a b ) 0 0 0 0 ( 1 2 )\n)\nDEMANDS (\n d ( a c ) 1 2 UNLIMITED\n)\n", "a>b 0.555975 0"},
		{"sndlib-xml", "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?><network><networkStructure><nodes coordinatesType=\"pixel\"><node id=\"K\xf6ln\"><coordinates><x>1</x><y>2</y></coordinates></node>" +
			"<node id=\"b\"><coordinates><x>5</x><y>2</y></coordinates></node></nodes><links><link id=\"l\"><source>K\xf6ln</source><target>b</target></link></links></networkStructure></network>", "Köln>b 77 0"},
	}
}

func TestFormatsAreKnownByContent(t *testing.T) {
	for _, sample := range samples() {
		g := Must(Parse(map[bool]string{true: "latencies.intra", false: "file"}[sample[0] == "rocketfuel-latencies"], []byte(sample[1]), ReadOptions{}))
		values := Values{MsPerWeight: 10}
		if !strings.HasSuffix(sample[0], "gml") {
			values.DelayMs = &Range{77, 77}
		}
		if got := rows(Must(Must(g.Fill(values)).Tree(TreeOptions{}))); g.format != sample[0] || got != sample[2] {
			t.Errorf("%s: read as %s, got %q, want %q", sample[0], g.format, got, sample[2])
		}
	}
}

func TestBadFilesGetAClearError(t *testing.T) {
	const head = "from,to,delay_ms,loss\n"
	for _, c := range [][2]string{
		{"", "the file is empty"},
		{head, "no nodes or links"},
		{"PK\x03\x04\x00\x00\x01", "not a text file"},
		{"frm,to,delay_ms\na,b,1\n", "no header that names both ends"},
		{head + "a,b,1,2\n", "f:2: a loss of 2 is outside 0 to 1 and, with no unit, ambiguous"},
		{head + "a,b,1,0\n\nb,c,-1,0\n", "f:4: the delay"},
		{head + "a,b,fast,0\n", "f:2: \"fast\" is not a time"},
		{head + "a,b,1,5,0,1\n", "f:2: 6 cells under a header of 4"},
		{head + "a,b,1\n", "f:2: the row ends before column \"loss\""},
		{head + "a,,1,0\n", "f:2: a node's id is empty"},
		{head + "a,b,\"1,234\",0\n", "f:2: \"1,234\" is ambiguous"},
		{"from;to;delay_ms;loss\na;b;1.234;0,5\n", "f:2: \"1.234\" is ambiguous"},
		{head + "a,\"b,1,0\n", "f:2: "},
		{head + "a,b,1e12,0\n", "limit of 1 hour"},
		{"from,to,delay,latency\na,b,1,2\n", "give the same thing"},
		{"from,to\na,b\n", "set topology.delay (--delay)"},
		{"graph [ node [ id 1 Latitude 5 Longitude 5 ] node [ id 2 ] edge [ source 1 target 2 ] ]", "set topology.delay (--delay)"},
		{`{"nodes": [{"id": 0, "pos": [0.1, 0.7]}, {"id": 1, "pos": [0.4, 0.2]}], "links": [{"source": 0, "target": 1}]}`, "set topology.delay (--delay)"},
		{"from,to,weight\na,b,3\n", "topology.delay_per_weight"},
		{head + "a,a,1,0\n", "no link leads away"},
		{"graph [ node [ id 1 ]\nnode [ id 1 ] ]", "f:2: node id \"1\" appears twice"},
		{"graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "does not list"},
		{"graph [ node [ id 1 ", "ends inside a list"},
		{"graph {\n a -- \n}", "f:3: not valid DOT"},
		{"<graphml><graph>\n<node id='a'/>", "f:2: the file ends inside"},
		{"{\"nodes\": [\n{\"id\": 1},]}", "f:2: invalid character"},
		{"3 2\n0 1 1\n1 1 1\n2 1 1\n0 1 5\n", "may be cut short"},
		{"1000000000 5\n0 1 1\n", "limit of 2 million nodes"},
		{"Topology: ( 1000000000 Nodes, 1 Edges )\n", "limit of 2 million nodes"},
		{"graph [ " + strings.Repeat("a [ ", 101), "limit of 100 levels"},
		{"graph " + strings.Repeat("{", 101), "limit of 100 levels"},
		{strings.Repeat("<a>", 101), "limit of 100 levels"},
		{"{\"nodes\":" + strings.Repeat("[", 101), "limit of 100 levels"},
		{"graph { {" + strings.Repeat("a ", 5000) + "} -- {" + strings.Repeat("b ", 5000) + "} }", "limit of 20 million links"},
	} {
		if _, err := treeFrom("f", c[0], ReadOptions{}, Values{}, TreeOptions{}); !badinput.Is(err) || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.50q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestAHugeFileIsRefusedUnread(t *testing.T) {
	path := Write(t, t.TempDir(), "huge.csv", "")
	if err := os.Truncate(path, MaxFileBytes+1); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path, ReadOptions{}); !badinput.Is(err) || !strings.Contains(err.Error(), "512 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestOptionsSettleWhatIsAmbiguous(t *testing.T) {
	text := Must(charmap.Windows1251.NewEncoder().String("src,dst,latency,loss,bandwidth\nМосква,b,2,2,64\n"))
	o := ReadOptions{Encoding: "windows-1251", DelayUnit: "s", LossUnit: "percent", BandwidthUnit: "kbps"}
	tree := Must(treeFrom("f", text, o, Values{}, TreeOptions{}))
	if got := rows(tree); got != "Москва>b 2000 0.02 64000" || tree.Note() != "" {
		t.Errorf("got %q, noting %q", got, tree.Note())
	}
}

func TestAFilesValuesCanBeSetAside(t *testing.T) {
	const text = "from,to,delay_ms,loss,bandwidth,directed\na,b,1,1%,10G,yes\nc,b,2,0.5,OC-192,yes\n"
	asIs := Must(treeFrom("f", text, ReadOptions{}, Values{}, TreeOptions{}))
	for _, want := range []string{"1 bandwidths", "which is ambiguous", "links go one way"} {
		if rows(asIs) != "a>b 1 0.01 1e+10" || !strings.Contains(asIs.Note(), want) {
			t.Errorf("got %q, noting %q; want %q", rows(asIs), asIs.Note(), want)
		}
	}
	if got := rows(Must(treeFrom("f", text, ReadOptions{Ignore: Ignorable()}, Values{DelayMs: &Range{3, 3}}, TreeOptions{}))); got != "a>b 3 0; b>c 3 0" {
		t.Errorf("got %q", got)
	}
}

func TestOneLineSaysWhatWasFilledIn(t *testing.T) {
	tree := Must(treeFrom("f", "from,to,latency,loss\na,b,1,\nb,c,,0.5\nx,y,1,0\n", ReadOptions{}, Values{DelayMs: &Range{3, 3}, Loss: &Range{0.1, 0.1}}, TreeOptions{}))
	if got := rows(tree); got != "a>b 1 0.1; b>c 3 0.5" {
		t.Errorf("got %q", got)
	}
	for _, want := range []string{"read as ms", "delay of 3 ms on 1", "loss of 0.1 on 1", "cannot reach 2 of the 5"} {
		if !strings.Contains(tree.Note(), want) || strings.Contains(tree.Note(), "\n") {
			t.Errorf("%q lacks %q", tree.Note(), want)
		}
	}
}
