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
	const clean = "from,to,delay_ms,loss\nZürich,b,15,0.02\nb,c,1.5,0\n"
	const want = "Zürich>b 15 0.02; b>c 1.5 0"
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
		"title, gaps": "Links from A to B,,,\n,,,\n\nfrom,to,delay_ms,loss,\n" +
			",,,\nZürich,b,15,0.02,\n\n b , c ,1.5,0\n,,,\n",
		"names and order": "Packet Loss,DST,Latency,Src,note\n2%,b,15 ms,Zürich,x\n0 %,c,1500us,b\n",
		"units in names":  "Source,Target,Delay (s),Loss [%]\nZürich,b,0.015,2\nb,c,0.0015,0\n",
		"wrapped header": "Network graph [2024]\nFrom Site,To Site,\"Delay\n(ms)\",\"Loss\n(%)\",start,end\n" +
			"Zürich,b,15,2,May,June\nb,c,1.5,0,,\n",
		"no header": "Zürich,b,15,0.02\nb,c,1.5,0\n",
		"comments":  "# made by hand\n# from,to,delay_ms,loss\nZürich,b,15,0.02\n# old\nb,c,1.5,0",
	} {
		tree, err := treeFrom("net.csv", text, ReadOptions{}, Values{}, TreeOptions{})
		if err != nil || rows(tree) != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// checkRefused wants an error about the input that holds want.
func checkRefused(t *testing.T, text, want string) {
	t.Helper()
	_, err := treeFrom("f", text, ReadOptions{}, Values{}, TreeOptions{})
	if !badinput.Is(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("%.70q: got %v, want %q", text, err, want)
	}
}

func TestBadFilesGetAClearError(t *testing.T) {
	const head = "from,to,delay_ms,loss\n"
	checkRefused(t, "", "the file is empty")
	checkRefused(t, head, "no nodes or links")
	checkRefused(t, "PK\x03\x04\x00\x00\x01", "not a text file")
	checkRefused(t, "frm,to,delay_ms\na,b,1\n", "no header that names both ends")
	checkRefused(t, head+"a,b,1,2\n", "f:2: a loss of 2 is outside 0 to 1 and, with no unit, ambiguous")
	checkRefused(t, head+"a,b,1,0\n\nb,c,-1,0\n", "f:4: the delay")
	checkRefused(t, head+"a,b,fast,0\n", "f:2: \"fast\" is not a time")
	checkRefused(t, head+"a,b,1,5,0,1\n", "f:2: 6 cells under a header of 4")
	checkRefused(t, head+"a,b,1\n", "f:2: the row ends before column \"loss\"")
	checkRefused(t, head+"a,,1,0\n", "f:2: a node's id is empty")
	checkRefused(t, head+"a,b,\"1,234\",0\n", "f:2: \"1,234\" is ambiguous")
	checkRefused(t, "from;to;delay_ms;loss\na;b;1.234;0,5\n", "f:2: \"1.234\" is ambiguous")
	checkRefused(t, head+"a,\"b,1,0\n", "f:2: ")
	checkRefused(t, head+"a,b,1e12,0\n", "limit of 1 hour")
	checkRefused(t, "from,to,delay,latency\na,b,1,2\n", "give the same thing")
	checkRefused(t, "from,to\na,b\n", "set topology.delay (--delay)")
	checkRefused(t, "graph [ node [ id 1 Latitude 5 Longitude 5 ] node [ id 2 ] edge [ source 1 target 2 ] ]",
		"set topology.delay (--delay)")
	checkRefused(t, `{"nodes": [{"id": 0, "pos": [0.1, 0.7]}, {"id": 1, "pos": [0.4, 0.2]}],
"links": [{"source": 0, "target": 1}]}`,
		"set topology.delay (--delay)")
	checkRefused(t, "from,to,weight\na,b,3\n", "topology.delay_per_weight")
	checkRefused(t, head+"a,a,1,0\n", "no link leads away")
	checkRefused(t, "graph [ node [ id 1 ]\nnode [ id 1 ] ]", "f:2: node id \"1\" appears twice")
	checkRefused(t, "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "does not list")
	checkRefused(t, "graph [ node [ id 1 ", "ends inside a list")
	checkRefused(t, "graph {\n a -- \n}", "f:3: not valid DOT")
	checkRefused(t, "<graphml><graph>\n<node id='a'/>", "f:2: the file ends inside")
	checkRefused(t, "{\"nodes\": [\n{\"id\": 1},]}", "f:2: invalid character")
	checkRefused(t, "3 2\n0 1 1\n1 1 1\n2 1 1\n0 1 5\n", "may be cut short")
	checkRefused(t, "1000000000 5\n0 1 1\n", "limit of 2 million nodes")
	checkRefused(t, "Topology: ( 1000000000 Nodes, 1 Edges )\n", "limit of 2 million nodes")
	checkRefused(t, "graph [ "+strings.Repeat("a [ ", 101), "limit of 100 levels")
	checkRefused(t, "graph "+strings.Repeat("{", 101), "limit of 100 levels")
	checkRefused(t, strings.Repeat("<a>", 101), "limit of 100 levels")
	checkRefused(t, "{\"nodes\":"+strings.Repeat("[", 101), "limit of 100 levels")
	checkRefused(t, "graph { {"+strings.Repeat("a ", 5000)+"} -- {"+strings.Repeat("b ", 5000)+"} }",
		"limit of 20 million links")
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
	got := rows(tree)
	if got != "Москва>b 2000 0.02 64000" || tree.Note() != "" {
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
	values := Values{DelayMs: &Range{Low: 3, High: 3}}
	got := rows(Must(treeFrom("f", text, ReadOptions{Ignore: Ignorable()}, values, TreeOptions{})))
	if got != "a>b 3 0; b>c 3 0" {
		t.Errorf("got %q", got)
	}
}

func TestOneLineSaysWhatWasFilledIn(t *testing.T) {
	const text = "from,to,latency,loss\na,b,1,\nb,c,,0.5\nx,y,1,0\n"
	values := Values{DelayMs: &Range{Low: 3, High: 3}, Loss: &Range{Low: 0.1, High: 0.1}}
	tree := Must(treeFrom("f", text, ReadOptions{}, values, TreeOptions{}))
	got := rows(tree)
	if got != "a>b 1 0.1; b>c 3 0.5" {
		t.Errorf("got %q", got)
	}
	for _, want := range []string{"read as ms", "delay of 3 ms on 1", "loss of 0.1 on 1", "cannot reach 2 of the 5"} {
		if !strings.Contains(tree.Note(), want) || strings.Contains(tree.Note(), "\n") {
			t.Errorf("%q lacks %q", tree.Note(), want)
		}
	}
}
