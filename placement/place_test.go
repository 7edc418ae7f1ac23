package placement

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/topology"
)

func modelOf(rows string) *Model {
	g := Must(topology.Parse("tree.csv", []byte("from,to,delay_ms,loss\n"+rows), topology.ReadOptions{}))
	return NewModel(Must(g.Tree(topology.TreeOptions{})), 16)
}

func recordedModel(name string) *Model {
	_, rows, _ := strings.Cut(Text(Path("testdata", "placement", name)), "\n")
	return modelOf(rows)
}

func makespanOf(m *Model, r Request) float64 {
	ms, _ := m.MakespanMs(Must(m.Place(r)))
	return ms
}

func ids(m *Model, nodes []int) string {
	var names []string
	for _, v := range nodes {
		names = append(names, m.tree.ID(v))
	}
	return strings.Join(names, " ")
}

func TestRecordedMakespans(t *testing.T) {
	for _, row := range Table(t, Path("testdata", "placement", "expected.csv")) {
		m := recordedModel(row["tree"])
		for _, method := range []Method{Optimal, LongPath, MaxDelay, MaxDegree} {
			r := Request{Method: method, Servers: row.Int("servers")}
			curve := Must(m.Curve(r))
			want := row.Float(string(method) + "_ms")
			if got, last := makespanOf(m, r), curve[len(curve)-1].MakespanMs; math.Abs(got-want) > 6e-5 || math.Abs(last-want) > 6e-5 {
				t.Errorf("%s, %s, k=%d: %.4f placed and %.4f on the curve, want %.4f", row["tree"], method, r.Servers, got, last, want)
			}
		}
	}
}

// plainMakespan is the model as the paper writes it, one receiver at a time.
func plainMakespan(tree *topology.Tree, servers []int) (worst float64) {
	for _, receiver := range tree.Receivers() {
		total, delay, survives := 0.0, 0.0, 1.0
		for v := range tree.Up(receiver) {
			delay, survives = delay+tree.Link(v).DelayMs, survives*(1-tree.Link(v).Loss)
			if parent := tree.Parent(v); parent == 0 || slices.Contains(servers, parent) {
				r := (1 - survives) / survives
				total, delay, survives = total+delay+r*(r*16+delay), 0, 1
			}
		}
		worst = max(worst, total)
	}
	return worst
}

// randomProblem has many zeros and ties, and now and then a dead link.
func randomProblem(rng *rand.Rand, nodes int, deadLinks bool) (*Model, Request) {
	var rows strings.Builder
	reach, coarse := 1+rng.IntN(nodes), rng.IntN(2) == 0
	for v := 1; v < nodes; v++ {
		delay, loss := 40*rng.Float64(), 0.3*rng.Float64()
		if coarse {
			delay, loss = float64(10*rng.IntN(3)), 0.1*float64(rng.IntN(3))
		}
		if deadLinks && rng.IntN(200) == 0 {
			loss = 1
		}
		fmt.Fprintf(&rows, "%d,%d,%v,%v\n", v-1-rng.IntN(min(v, reach)), v, delay, loss)
	}
	m, r := modelOf(rows.String()), Request{Method: Optimal}
	for _, v := range m.tree.Candidates() {
		switch rng.IntN(8) {
		case 0:
			r.Fixed = append(r.Fixed, v)
		case 1:
			r.Forbidden = append(r.Forbidden, v)
		}
	}
	return m, r
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-9*min(a, b) }

func TestOptimalEqualsExhaustiveSearch(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 2))
		m, r := randomProblem(rng, 2+rng.IntN(13), true)
		free := slices.DeleteFunc(m.tree.Candidates(), func(v int) bool { return slices.Contains(r.Fixed, v) || slices.Contains(r.Forbidden, v) })
		best := slices.Repeat([]float64{math.Inf(1)}, len(free)+1)
		for set := range uint(1) << len(free) {
			servers := slices.Clone(r.Fixed)
			for i, v := range free {
				if set>>i&1 == 1 {
					servers = append(servers, v)
				}
			}
			best[bits.OnesCount(set)] = min(best[bits.OnesCount(set)], plainMakespan(m.tree, servers))
		}
		r.Servers = m.tree.Len()
		curve := Must(m.Curve(r))
		for spent, want := range best {
			r.Servers = 1 + len(r.Fixed) + spent
			servers := Must(m.Place(r))
			if got := plainMakespan(m.tree, servers); !near(got, want) || !near(curve[spent].MakespanMs, want) {
				t.Fatalf("seed %d, k=%d: placed %v, curve %v, want %v", seed, r.Servers, got, curve[spent], want)
			}
			checkRules(t, r, servers)
			fewest := 1 + len(r.Fixed) + slices.IndexFunc(best, func(ms float64) bool { return near(ms, want) })
			if got := Must(m.Fewest(r, want)); got != fewest {
				t.Fatalf("seed %d: %d servers for %v ms, want %d", seed, got, want, fewest)
			}
		}
	}
}

func checkRules(t *testing.T, r Request, servers []int) {
	t.Helper()
	distinct := slices.Compact(slices.Sorted(slices.Values(servers)))
	forbidden := slices.ContainsFunc(servers, func(v int) bool { return slices.Contains(r.Forbidden, v) })
	if len(distinct) != r.Servers || len(servers) != r.Servers || servers[0] != 0 || !slices.Equal(servers[1:1+len(r.Fixed)], r.Fixed) || forbidden {
		t.Fatalf("%+v gave %v", r, servers)
	}
}

func TestHeuristicsKeepTheRulesAndNeverBeatTheOptimum(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 3))
		m, r := randomProblem(rng, 2+rng.IntN(80), true)
		r.Servers = 1 + len(r.Fixed) + rng.IntN(1+len(m.tree.Candidates())-len(r.Fixed)-len(r.Forbidden))
		optimum := makespanOf(m, r)
		for _, r.Method = range []Method{Random, MaxDelay, MaxDegree, LongPath} {
			checkRules(t, r, Must(m.Place(r)))
			if got := makespanOf(m, r); got < optimum && !near(got, optimum) {
				t.Fatalf("seed %d: %s gives %v, below the optimum of %v", seed, r.Method, got, optimum)
			}
		}
	}
}

func TestTiesGoToTheLowestID(t *testing.T) {
	m := modelOf("s,b,1,0.1\ns,10,1,0.1\ns,9,1,0.1\ns,a,1,0.1\nb,r4,1,0.1\n10,r2,1,0.1\n9,r1,1,0.1\na,r3,1,0.1\n")
	for _, method := range []Method{MaxDelay, MaxDegree, LongPath} {
		if got := ids(m, Must(m.Place(Request{Method: method, Servers: 99}))); got != "s 9 10 a b" {
			t.Errorf("%s placed %s", method, got)
		}
	}
}

func TestSpareServersHelpTheNextSlowest(t *testing.T) {
	// No server helps "far". Of the others, the one under c is slower, and d splits its losses.
	m := modelOf("s,far,500,0\ns,a,10,0.1\na,r1,10,0.1\ns,c,0,0\nc,d,30,0.2\nd,r2,30,0.2\n")
	if got := ids(m, Must(m.Place(Request{Method: Optimal, Servers: 3}))); got != "s d a" {
		t.Errorf("placed %s, want s d a", got)
	}
}

func pathModel(depth int) *Model {
	var rows strings.Builder
	for v := range depth {
		fmt.Fprintf(&rows, "%d,%d,%d,0.00%d\n", v, v+1, 10+v*7%30, v%10)
	}
	return modelOf(rows.String())
}

func TestRefusals(t *testing.T) {
	small := modelOf("s,a,1,0\na,r,1,0\n")
	for want, err := range map[string]error{
		"did you mean longpath":      small.Check(Request{Method: "longpth", Servers: 2}),
		"is a leaf":                  small.Check(Request{Method: None, Fixed: []int{2}}),
		"take it off one list":       small.Check(Request{Method: All, Fixed: []int{1}, Forbidden: []int{1}}),
		"ask for 2 or more":          small.Check(Request{Method: LongPath, Servers: 1, Fixed: []int{1}}),
		"10 billion; use longpath":   pathModel(30000).Check(Request{Method: Optimal, Servers: 50}),
		"ask for 2.0000 ms or more":  second(small.Fewest(Request{Method: Optimal}, 1)),
		"the limit is 20 million":    second(pathModel(1000).MakespanMIP(Request{Servers: 2})),
		"has no finite coefficients": second(modelOf("s,a,1,1\n").MakespanMIP(Request{Servers: 1})),
	} {
		if !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func second[T any](_ T, err error) error { return err }
