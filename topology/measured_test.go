package topology

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// checkRead wants a tree, and each of the notices. A link with no delay gets 77 ms.
func checkRead(t *testing.T, text, want string, notices ...string) *Tree {
	t.Helper()
	tree, err := treeFrom("f", text, ReadOptions{}, Values{DelayMs: &Range{Low: 77, High: 77}}, TreeOptions{})
	if err != nil {
		t.Fatalf("%.70q: %v", text, err)
	}
	if rows(tree) != want {
		t.Errorf("%.70q: got %q, want %q", text, rows(tree), want)
	}
	for _, notice := range notices {
		if !strings.Contains(tree.Note(), notice) {
			t.Errorf("%.70q: %q lacks %q", text, tree.Note(), notice)
		}
	}
	checkReadsBack(t, Must(Parse("f", []byte(text), ReadOptions{})))
	return tree
}

func TestPingTables(t *testing.T) {
	tree := checkRead(t, "time,src_host,dst_host,src_ip,dst_ip,sent,received,rtt_min_ms,rtt_avg_ms,rtt_max_ms\n"+
		"1,a,b,x,y,100,98,9,10,15\n1,b,a,y,x,100,99,9,12,15\n1,b,c,y,z,100,0,,,\n",
		"a>b 5 0.02", "rtt_max_ms", "rtt_min_ms", "1 measurement with no answer", `left out: "c"`)
	checkUpLink(t, tree, "b", Link{DelayMs: 6, Loss: 0.01, BandwidthBps: 100e6}, true)
	checkRead(t, "source,target,min,avg,max,% loss\na,b,1,4,9,2\n", "a>b 2 0.02", `round trip in "avg"`)
	checkRead(t, "from,to,latency_min,latency_avg\na,b,1,4\n", "a>b 2 0", "latency_min")
	checkRead(t, "from,to,Round-trip time (us),delay_ms\na,b,8000,\nb,c,8000,3\n", "a>b 4 0; b>c 3 0")
	checkRead(t, "from,to,rtt,loss\n,,us,%\na,b,8000,2\nb,c,timeout,100\n", "a>b 4 0.02", "no answer")
	checkRead(t, "from,to,delay_ms\na,b,3\na,b,2\na,b,4\nb,b,1\n", "a>b 2 0", "leaves out 2", "1 link from a node")
	checkRead(t, "| from | to | delay_ms |\n|---|---|---|\n| a | b | 3 |\n", "a>b 3 0")
	checkRead(t, "src dst day latency\na b Monday 3\n", "a>b 3 0", `"day"`)
	checkRead(t, `{"src": "a", "dst": "b", "rtt": {"min": 1, "avg": 8}}`+"\n"+`{"src": "b", "dst": "a", "rtt": 2}`,
		"a>b 4 0", "rtt.min")
	checkRefused(t, "from,to,rtt_max\na,b,3\n", `if "rtt_max" holds the delays`)
	checkRefused(t, "from,to,rtt\na,b,*\nb,a,3\n", "no link leads away")
}

func TestOppositeRecordsStayParallelWhereTheFileSaysUndirected(t *testing.T) {
	checkRead(t, "graph { a -- b [delay_ms=5]; b -- a [delay_ms=4] }", "a>b 4 0", "parallel links")
	checkRead(t, "from,to,delay_ms,one_way\na,b,5,no\nb,a,4,no\n", "a>b 4 0", "parallel links")
	checkRead(t, "a b {'delay': 5}\nb a {'delay': 4}\n", "a>b 5 0")
	checkRead(t, "a b 5\nb a 4\nc b 1\n", "a>b 77 0; b>c 77 0", "going both ways")
}

func TestLossIsAPercentageOnlyInMininetsShape(t *testing.T) {
	checkRead(t, "a b {'delay': '5ms', 'bw': 10, 'loss': 2}\n", "a>b 5 0.02 1e+07", "as in Mininet")
	checkRead(t, "from,to,loss,max_queue_size\na,b,0.5,10\n", "a>b 77 0.005", "as in Mininet")
	checkRead(t, `{"application": {}, "hosts": [{"opts": {"hostname": "h"}}], "switches": [{"opts": {"hostname": "s"}}],
		"links": [{"src": "h", "dest": "s", "opts": {"delay": "500", "loss": 1}}]}`, "h>s 0.5 0.01", "microseconds")
	checkRead(t, "from,to,delay,bw,loss\na,b,5,10,0.5\n", "a>b 5 0.5 1e+07", "0.5 is 50%", "--loss-unit")
	checkRead(t, "from,to,delay,bw,loss\na,b,5ms,10,1%\nb,c,5ms,10,0.5\n", "a>b 5 0.01 1e+07; b>c 5 0.5 1e+07")
	checkRead(t, "from,to,latency,loss\na,b,5,1\n", "a>b 5 1", "1 is 100%")
	const mininet = "node1,node2,delay,bw,loss\na,b,5ms,10,0.5\n"
	asTold := Must(treeFrom("f", mininet, ReadOptions{LossUnit: "fraction"}, Values{}, TreeOptions{}))
	if rows(asTold) != "a>b 5 0.5 1e+07" {
		t.Errorf("with the unit given: %s", rows(asTold))
	}
	for losses, wantNotice := range map[[2]string]bool{
		{"0.1", "0.02"}: false, {"0.2", "0.0005"}: false, {"1", "0"}: false, {"0.5", "0.1"}: true, {"1", "0.5"}: true,
	} {
		text := fmt.Sprintf("from,to,delay_ms,loss\na,b,5,%s\nb,c,5,%s\n", losses[0], losses[1])
		note := Must(Parse("f", []byte(text), ReadOptions{})).Note()
		if strings.Contains(note, "--loss-unit") != wantNotice {
			t.Errorf("losses of %v got the notice %q", losses, note)
		}
	}
}

func TestAPathMeetsTheLossOfEachOfItsNodesOnce(t *testing.T) {
	const text = "graph { s [loss=0.01]; a [loss=0.1]; r [loss=\"5%\"]; s -- a -- r [delay=1 loss=0.02] }"
	checkRead(t, text, "s>a 1 0.12682; a>r 1 0.069", "the loss at 3 nodes")
	for source, receiver := range map[string]string{"s": "r", "r": "s"} {
		tree := Must(treeFrom("f", text, ReadOptions{}, Values{}, TreeOptions{Source: source}))
		arrives := 1.0
		for v := range tree.Up(Must(tree.Find(receiver))) {
			arrives *= 1 - tree.Link(v).Loss
		}
		if math.Abs(arrives-0.99*0.9*0.95*0.98*0.98) > 1e-12 {
			t.Errorf("from %s, %v arrives", source, arrives)
		}
	}
	lossless := Must(Parse("f", []byte(strings.Replace(text, "a [loss=0.1]", "a", 1)), ReadOptions{}))
	if lossless.Digest() == Must(Parse("f", []byte(text), ReadOptions{})).Digest() {
		t.Error("the digest leaves out the loss at a node")
	}
}

func TestNoRowIsTakenForAHeaderWithoutAWord(t *testing.T) {
	checkRead(t, "a b\nb c\n", "a>b 77 0; b>c 77 0")
	checkRead(t, "source,target\ntarget,x\n", "source>target 77 0; target>x 77 0")
	checkRead(t, "start,end,5\nend,x,6\n", "start>end 5 0; end>x 6 0")
	checkRead(t, "u v\nx y\n", "x>y 77 0", `the row "u,v" is read as a header`)
	checkRead(t, "x,y,1\nfrom,to,delay_ms\na,b,2\n", "a>b 2 0", `1 line above the table: "x y 1"`)
	checkRead(t, "from,to,delay_ms,\na,b,2,7\n", "a>b 2 0", "no name: number 4")
}

// oneLinkIn writes a link from a to b, with these names and values in turn, in each format that has attributes.
func oneLinkIn(pairs ...string) map[string]string {
	each := func(layout string) (text string) {
		for i := 0; i < len(pairs); i += 2 {
			text += strings.NewReplacer("NAME", pairs[i], "VALUE", pairs[i+1]).Replace(layout)
		}
		return text
	}
	return map[string]string{
		"csv":      "from,to" + each(",NAME") + "\na,b" + each(",VALUE"),
		"xlsx":     workbookOf(map[string]string{"S": sheetRows("from|to"+each("|NAME"), "a|b"+each("|VALUE"))}),
		"dot":      "graph { a -- b [" + each(`NAME="VALUE" `) + "] }",
		"gml":      "graph [ node [ id a ] node [ id b ] edge [ source a target b " + each("NAME VALUE ") + "] ]",
		"json":     `{"links": [{"from": "a", "to": "b"` + each(`, "NAME": "VALUE"`) + "}]}",
		"networkx": "a b {" + each("'NAME': 'VALUE', ") + "}",
		"pajek":    "*Vertices 2\n1 a\n2 b\n*Edges\n1 2 " + each("NAME VALUE "),
		"graphml": `<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b">` +
			each(`<data key="NAME">VALUE</data>`) + "</edge></graph></graphml>",
		"gexf": `<gexf><graph><nodes><node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b">` +
			each(`<attvalue for="NAME" value="VALUE"/>`) + "</edge></edges></graph></gexf>",
	}
}

func TestALinkMeansTheSameInEveryFormat(t *testing.T) {
	for format := range oneLinkIn() {
		t.Run(format, func(t *testing.T) {
			check := func(want, notice string, pairs ...string) {
				t.Helper()
				checkRead(t, oneLinkIn(pairs...)[format], want, notice)
			}
			check("a>b 0.4 0.01", "read as ms", "delay", "0.4", "packet_loss", "0.01")
			check("a>b 0.4 0.01", "read as ms", "latency", "0.4", "packet_loss", "0.01")
			check("a>b 40 0.02", "half the round trip", "avg_rtt_ms", "80", "loss_pct", "2")
			check("a>b 5 0.005 1e+07", "Mininet", "delay", "5ms", "bw", "10", "loss", "0.5")
			check("a>b 3 0", `"rtt"`, "rtt", "80", "delay_ms", "3")
			check("a>b 77 0", `"label"`, "label", "10ms")
			for _, name := range []string{"jitter", "queueDelay", "drop_prob", "throughput", "loss_up", "lat"} {
				check("a>b 3 0", `"`+name+`"`, "delay_ms", "3", name, "1")
			}
		})
	}
}

func TestNamesThatLookAlikeAreNamed(t *testing.T) {
	checkRead(t, "from,to,delay_ms\nKöln,b,1\nb,Ko\u0308ln,2\n", "Köln>b 1 0; b>Ko\u0308ln 2 0", "encoding of accents")
}

func TestValuesOfNodesAndOfTheGraphAreNamed(t *testing.T) {
	checkRead(t, "graph { latency=3; a [delay=2]; a -- b }", "a>b 77 0", `"delay" of nodes`, `"latency" of the graph`)
	checkRead(t, "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 qos [ delay 4 ] ] ]", "0>1 77 0",
		`"delay" of links`)
	checkRead(t, `{"links": [["a", "b"]], "latencies": [4]}`, "a>b 77 0", `"latencies" of the graph`)
}

func TestMatrices(t *testing.T) {
	const want = "A>B 12 0; B>C 5 0"
	list := Must(Parse("f", []byte("from,to,delay_ms\nA,B,12\nA,C,30\nB,C,5\n"), ReadOptions{}))
	full := Must(Parse("f", []byte(",A,B,C\nA,0,12,30\nB,12,0,5\nC,30,5,0\n"), ReadOptions{}))
	if full.Digest() != list.Digest() {
		t.Error("a symmetric matrix differs from its list of links")
	}
	checkRead(t, "node,A,B,C\nA,,12,30\nB,,,5\nC,,,\n", want)
	checkRead(t, "\tA\tB\tC\nA\t0\nB\t12\t0\nC\t30\t5\t0\n", want)
	checkRead(t, "\"A\" \"B\" \"C\"\n\"A\" 0 12 30\n\"B\" 12 0 5\n\"C\" 30 5 0\n", want)
	checkRead(t, "A,B,C\n0,12,30\n12,0,5\n30,5,0\n", want)
	checkRead(t, ",A,B,C\nA,0,12,0\nC,-1,5,0\nB,12,0,5\n", want, "2 cells with 0 or less")
	checkRead(t, "RTT (s)\n,A,B,C\nA,0,0.024,0.06\nB,0.024,0,0.01\nC,0.06,0.01,0\n", want, "half the round trip")
	checkRead(t, "src/dst,B,C\nA,12,30\nB,,5\n", want, `only a column for "A", "C"`)
	checkRead(t, ",A,B,C,Mean\nA,0,12,30,1\nB,12,0,5,1\nC,30,5,0,1\nMean,1,1,1,\n", want, `left out "Mean"`)
	checkRead(t, ",A,B,C\n,s,s,s\na,0,0.012,0.03\nb,0.012,0,0.005\nc,0.03,0.005,0\n", want)
	checkRefused(t, "C,B,A,\n30,12,0,A\n5,0,12,B\n0,5,30,C\n", "no known format")
	uneven := checkRead(t, ",A,B\nA,0,12\nB,3,0\n", "A>B 12 0")
	checkUpLink(t, uneven, "B", Link{DelayMs: 3, BandwidthBps: 100e6}, true)
	for name, o := range map[string]ReadOptions{"rtt.csv": {}, "f": {Format: "rtt-matrix"}} {
		tree := Must(treeFrom(name, ",A,B\nA,0,12\nB,12,0\n", o, Values{}, TreeOptions{}))
		if rows(tree) != "A>B 6 0" {
			t.Errorf("%s: got %s", name, rows(tree))
		}
	}
	checkRefused(t, "loss (%),A,B\nA,0,1\nB,1,0\n", "does not hold delays")
	checkRefused(t, ",A,B,C\nA,0,1,2\nB,1,0,slow\nC,2,3,0\n", `f:3: "slow" is not a time`)
	checkRefused(t, ",A,B\nA,0,1\nB,1,0\n\nA,0,2\nB,2,0\n", "f:5: the matrix has two rows")
	checkRefused(t, "A B C\nA 0 1 2\nB 0 3\nC 0\n", "write - for each empty cell")
}

func TestFormatsThatAreNotReadAreToldSo(t *testing.T) {
	for text, what := range map[string]string{
		"\xd0\xcf\x11\xe0\xa1":                             "an xls workbook",
		"\x1f\x8b\x08":                                     "a gzip archive",
		zipOf(map[string]string{"content.xml": ""}):        "an OpenDocument file",
		zipOf(map[string]string{"net.csv": ""}):            "a zip archive",
		"<!DOCTYPE html><html><br></html>":                 "a web page",
		"<topology><link/></topology>":                     `XML with the root "topology"`,
		"<network><nodes/><links/></network>":              `XML with the root "network"`,
		`<graph><node id="1"><att name="x"/></node>`:       "XGMML",
		`{"type": "FeatureCollection", "features": []}`:    "JSON with no list of links",
		"nodedef>name\na\nedgedef>node1,node2\na,b":        "GDF",
		"DL n=2\ndata:\n0 1\n1 0":                          "UCINET DL",
		"%%MatrixMarket matrix\n2 2 1\n1 2 5":              "Matrix Market",
		"c roads\np sp 2 1\na 1 2 5":                       "DIMACS",
		"1 a\n2 b\n#\n1 2\n":                               "Trivial Graph Format",
		"from mininet.topo import Topo\nt.addLink(a, b)\n": "a Python script",
		"# a config\nname: x\ntopology: {file: net.csv}\n": "YAML",
		"PING host (192.0.2.1) 56(84) bytes of data.\n":    "the output of ping",
	} {
		checkRefused(t, text, "this is "+what)
	}
}

func TestACountPastTheLimitIsRefusedBeforeTheNodesAreRead(t *testing.T) {
	const want = "limit of 2 million nodes"
	checkRefused(t, "*Vertices 2000001\n", want)
	checkRefused(t, "NODES 2000001\nlabel x y\n", want)
	checkRefused(t, `<gexf><graph><nodes count="2000001">`, want)
	checkRefused(t, `<graphml><graph parse.nodes="2000001">`, want)
	// Reading these would stop at the first node, for another reason.
	checkRefused(t, "<graphml><graph>"+strings.Repeat("<node />", 2000001), want)
	checkRefused(t, "graph [ "+strings.Repeat("node [] ", 2000001), want)
	checkRefused(t, `{"nodes": [`+strings.Repeat("?,", 2000001), want)
}

func TestBrokenFilesOfTheNumberedFormats(t *testing.T) {
	const repetita = "NODES 2\nlabel x y\na 0 0\nb 0 0\nEDGES 2\nlabel src dest weight bw delay\ne 0 1 1 1 1\n"
	checkRefused(t, repetita, "may be cut short")
	checkRefused(t, repetita+"e 1 2 1 1 1\n", `f:8: "2" is not the number of a node`)
	checkRefused(t, "*Vertices 2\n*Edges\n1 3\n", `f:3: "3" is not the number of a node`)
	checkRefused(t, "*Vertices 2\n*Matrix\n0 1\n", "2 numbers for 2 vertices")
	checkRefused(t, "a b {}\nNew York b {}\n", "f:2: not a link")
}

// randomDOT has lists of nodes, subgraphs, defaults, chains and repeated edges.
func randomDOT(rng *rand.Rand) string {
	node := func() string { return fmt.Sprint("n", rng.IntN(5)) }
	end := func() string {
		layouts := []string{"%[1]s", "%[1]s:p", "%[1]s, %[2]s", "{%[1]s %[2]s}"}
		return fmt.Sprintf(layouts[rng.IntN(len(layouts))], node(), node())
	}
	value := func() string {
		lists := []string{"[delay=%d]", "[weight=%d]", "[loss=0.0%d]"}
		return fmt.Sprintf(lists[rng.IntN(len(lists))], 1+rng.IntN(9))
	}
	openings := []string{"graph", "strict graph", "digraph", "strict digraph"}
	opening := openings[rng.IntN(len(openings))]
	arrow := " -- "
	if strings.HasSuffix(opening, "digraph") {
		arrow = " -> "
	}
	text := opening + " {\n"
	for range 6 {
		switch rng.IntN(4) {
		case 0:
			text += "edge " + value() + "\n"
		case 1:
			text += end() + arrow + end() + arrow + end() + ";\n"
		default:
			text += end() + arrow + end() + value() + ";\n"
		}
	}
	return text + "n0" + arrow + "n1 }\n"
}

func TestDOTIsReadAsGraphvizReadsIt(t *testing.T) {
	const listEdges = `E { printf("%s,%s,%s,%s,%s\n", $.tail.name, $.head.name, aget($, "delay"), aget($, "loss"),
		aget($, "weight")) } END_G { printf("=\n") }`
	var texts []string
	for seed := range uint64(100) {
		texts = append(texts, randomDOT(rand.New(rand.NewPCG(seed, 3))))
	}
	gvpr := exec.CommandContext(t.Context(), Tool(t, "gvpr", "graphviz"), "-q", listEdges)
	gvpr.Stdin = strings.NewReader(strings.Join(texts, ""))
	lists := strings.Split(string(Must(gvpr.Output())), "=\n")
	for i, text := range texts {
		isDirected := strings.Contains(text, "digraph")
		got := edgesOf(Must(Parse("f", []byte(text), ReadOptions{})), isDirected)
		want := edgesOf(Must(Parse("f", []byte("from,to,delay,loss,weight\n"+lists[i]), ReadOptions{})), isDirected)
		if got != want {
			t.Fatalf("%s\ngot  %s\nwant %s", text, got, want)
		}
	}
}

// edgesOf counts the links by their ends and values.
func edgesOf(g *Graph, isDirected bool) string {
	counts := map[string]int{}
	for _, l := range g.data.Links {
		from := g.data.Nodes[l.From].ID
		to := g.data.Nodes[l.To].ID
		ends := from + to
		if !isDirected {
			ends = min(from, to) + max(from, to)
		}
		counts[fmt.Sprint(ends, " ", l.DelayMs, l.Loss, l.Weight)]++
	}
	return fmt.Sprint(counts)
}
