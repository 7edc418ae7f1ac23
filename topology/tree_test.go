package topology

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/csvtext"
	. "pgmsim/internal/dev/testkit"
)

const linkHeader = "from,to,delay_ms,loss,one_way\n"

// randomRows have parallel links, self-loops, one-way links, zeros and many ties.
func randomRows(rng *rand.Rand, name func(int) string) []string {
	n := 2 + rng.IntN(30)
	lines := []string{csvtext.Row(name(0), name(1), "1", "0", "")}
	for range rng.IntN(3 * n) {
		from := name(rng.IntN(n))
		to := name(rng.IntN(n))
		delay := fmt.Sprint(float64(rng.IntN(4)) / 10)
		loss := fmt.Sprint(rng.IntN(3), "%")
		oneWay := fmt.Sprint(rng.IntN(4) == 0)
		lines = append(lines, csvtext.Row(from, to, delay, loss, oneWay))
	}
	return lines
}

func graphOf(lines []string) *Graph {
	return Must(Parse("f", []byte(linkHeader+strings.Join(lines, "")), ReadOptions{}))
}

func TestTreeHasGonumsShortestDelaysInAnyFileOrder(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		lines := randomRows(rng, strconv.Itoa)
		g := graphOf(lines)
		oracle := simple.NewWeightedDirectedGraph(0, math.Inf(1))
		add := func(from, to int32, ms float64) {
			known, _ := oracle.Weight(int64(from), int64(to))
			if from != to && ms < known {
				oracle.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(from), T: simple.Node(to), W: ms})
			}
		}
		for _, l := range g.data.Links {
			add(l.From, l.To, l.DelayMs)
			if !l.OneWay {
				add(l.To, l.From, l.DelayMs)
			}
		}
		shortest := path.DijkstraFrom(simple.Node(0), oracle)
		tree := Must(g.Tree(TreeOptions{}))
		for at, n := range g.data.Nodes {
			got := math.Inf(1)
			if v, err := tree.Find(n.ID); err == nil {
				got = 0
				for u := range tree.Up(v) {
					got += tree.Link(u).DelayMs
				}
			}
			want := shortest.WeightTo(int64(at))
			if got != want && !(math.Abs(got-want) < 1e-9) {
				t.Fatalf("seed %d: node %s is %v ms away, want %v", seed, n.ID, got, want)
			}
		}
		rng.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
		again := Must(graphOf(lines).Tree(TreeOptions{Source: "0"}))
		if rows(again) != rows(tree) {
			t.Fatalf("seed %d: the order of the file changed the tree", seed)
		}
	}
}

func TestReceivers(t *testing.T) {
	const text = "from,to,delay_ms,from_label,to_label\ns,a,1,Sender,Twin\na,b,2,Twin,Twin\n" +
		"b,c,3,Twin,Leaf\ns,d,4,Sender,\nx,y,1,,\n"
	choose := func(o TreeOptions) (*Tree, error) { return treeFrom("f", text, ReadOptions{}, Values{}, o) }
	inner := Must(choose(TreeOptions{Source: "Sender", Receivers: []string{"a", "Leaf"}}))
	got := rows(inner)
	if got != "s>a 1 0; a>a 0 0; a>b 2 0; b>c 3 0" || inner.IsReceiver(Must(inner.Find("a"))) {
		t.Errorf("got %q", got)
	}
	if kept, err := inner.FindKept([]string{"d", "Leaf"}); err != nil || !slices.Equal(kept, []int{4}) {
		t.Errorf("of a pruned node and a kept one: %v, %v", kept, err)
	}
	checkReadsBack(t, inner.Graph())
	again := Must(inner.Graph().Tree(TreeOptions{}))
	if rows(again) != rows(inner) {
		t.Errorf("as a graph and back: %q", rows(again))
	}
	drawn := map[string]bool{}
	for seed := range uint64(20) {
		drawn[rows(Must(choose(TreeOptions{ReceiverCount: 1, Seed: seed})))] = true
	}
	if len(drawn) != 2 || !drawn["s>d 4 0"] {
		t.Errorf("one leaf of two gave %v", drawn)
	}
	for want, o := range map[string]TreeOptions{
		"cannot be reached":      {Receivers: []string{"y"}},
		"is the source":          {Receivers: []string{"s"}},
		"2 nodes are labelled":   {Receivers: []string{"Twin"}},
		`did you mean "Sender"?`: {Source: "Sendr"},
		"the tree has 2 leaves":  {ReceiverCount: 3},
	} {
		if _, err := choose(o); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// checkReadsBack compares all that each format can hold: CSV has no coordinates, and no bare nodes.
func checkReadsBack(t testing.TB, g *Graph) {
	t.Helper()
	g = g.expanded()
	describe := func(g *Graph, whole bool) (lines []string) {
		for v, n := range g.data.Nodes {
			lines = append(lines, fmt.Sprintf("%q %q %v %v", n.ID, n.Label, n.Receives, g.data.NodeLoss[int32(v)]))
			if whole {
				lines = append(lines, fmt.Sprint(n))
			}
		}
		for _, l := range g.data.Links {
			ends := []string{g.data.Nodes[l.From].ID, g.data.Nodes[l.To].ID}
			if !l.OneWay {
				slices.Sort(ends)
			}
			if whole || !l.IsLoop() {
				lines = append(lines, fmt.Sprint(ends, l.OneWay, l.DelayMs+0, l.Loss, l.BandwidthBps, l.Weight+0))
			}
		}
		slices.Sort(lines)
		return append(lines, g.data.Nodes[Must(g.source(""))].ID)
	}
	for _, format := range []string{"csv", "graphml", "dot", "json"} {
		var file bytes.Buffer
		if err := g.Write(&file, format, ""); err != nil {
			t.Fatal(err)
		}
		back, err := Parse("f", file.Bytes(), ReadOptions{})
		if err != nil {
			t.Fatalf("%s: %v\n%.500s", format, err, file.String())
		}
		got := describe(back, format != "csv")
		want := describe(g, format != "csv")
		if !slices.Equal(got, want) {
			t.Fatalf("%s: read back %.900q, want %.900q", format, fmt.Sprint(got), fmt.Sprint(want))
		}
	}
}

func TestWhatWeWriteReadsBack(t *testing.T) {
	names := []string{
		"=1+1", "<script>", "$(id)", `a"b\`, "'=x", "#1", "-5", "Perth,+Australia", "a;b",
		"ü 東", "node", "1.0", "from", `\N`, "]]>&amp;", "{",
	}
	for seed := range uint64(60) {
		g := graphOf(randomRows(rand.New(rand.NewPCG(seed, 2)), func(i int) string {
			return names[(i+int(seed))%len(names)] + strings.Repeat("x", i/len(names))
		}))
		checkReadsBack(t, g)
		var file bytes.Buffer
		Must(0, g.Write(&file, "dot", ""))
		parsed, err := dot.ParseBytes(file.Bytes())
		if err != nil || len(parsed.Graphs[0].Stmts) != 1+len(g.data.Nodes)+len(g.data.Links) {
			t.Fatalf("seed %d: gonum reads our DOT differently: %v", seed, err)
		}
	}
}

func TestGenerators(t *testing.T) {
	for _, name := range Generators() {
		for _, nodes := range []int{2, 3, 26, 101, 1000} {
			r := Recipe{Generator: name, Nodes: nodes, Values: Values{Seed: 5}}
			g := Must(Generate(r))
			info := Must(g.Info(""))
			if info.Nodes != nodes || info.Reached != nodes || info.Links != info.LinksWritten {
				t.Errorf("%s, %d: %+v", name, nodes, info)
			}
			for _, l := range g.data.Links {
				if l.DelayMs < 10 || l.DelayMs > 40 || l.Loss < 0.001 || l.Loss > 0.1 {
					t.Fatalf("%s: %+v", name, l)
				}
			}
			same := Must(Generate(r)).Digest()
			r.Seed++
			if same != g.Digest() || Must(Generate(r)).Digest() == same {
				t.Errorf("%s, %d: the seed does not decide the graph", name, nodes)
			}
		}
		checkReadsBack(t, Must(Generate(Recipe{Generator: name, Nodes: 50})))
	}
}

// In a Barabási-Albert graph with two links a node, the share of degree d is 12 / d(d+1)(d+2).
func TestPowerLawDegrees(t *testing.T) {
	const n = 50000
	around := Must(Generate(Recipe{Generator: "powerlaw", Nodes: n})).adjacency(true)
	shares := map[int]float64{}
	for v := range int32(n) {
		shares[len(around.of(v))] += 1.0 / n
	}
	for d := 2; d <= 8; d++ {
		want := 12 / float64(d*(d+1)*(d+2))
		if math.Abs(shares[d]/want-1) > 0.1 {
			t.Errorf("degree %d: %.4f, want %.4f", d, shares[d], want)
		}
	}
}

// BenchmarkTreeOfAMillionNodes is what a large run asks of this package before it simulates.
func BenchmarkTreeOfAMillionNodes(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		g := Must(Generate(Recipe{Generator: "powerlaw", Nodes: 1_000_000}))
		tree := Must(g.Tree(TreeOptions{}))
		tree.Receivers()
		tree.Candidates()
		tree.Graph().Digest()
	}
}

func BenchmarkReadAMillionLinks(b *testing.B) {
	g := Must(Generate(Recipe{Generator: "powerlaw", Nodes: 500002}))
	files := map[string]*bytes.Buffer{"gml": bytes.NewBufferString("graph [\n")}
	for _, n := range g.data.Nodes {
		fmt.Fprintf(files["gml"], "node [ id %s ]\n", n.ID)
	}
	for _, l := range g.data.Links {
		fmt.Fprintf(files["gml"], "edge [ source %d target %d delay_ms %v loss %v ]\n", l.From, l.To, l.DelayMs, l.Loss)
	}
	files["gml"].WriteString("]\n")
	for _, format := range []string{"csv", "gml", "graphml", "dot", "json"} {
		b.Run(format, func(b *testing.B) {
			if files[format] == nil {
				files[format] = new(bytes.Buffer)
				Must(0, g.Write(files[format], format, ""))
			}
			for b.Loop() {
				Must(Parse("f", files[format].Bytes(), ReadOptions{}))
			}
		})
	}
}
