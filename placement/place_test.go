package placement

import (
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

func TestRecordedMakespans(t *testing.T) {
	const roundingMs = 6e-5 // the record has four decimals
	for _, row := range Table(t, Path("testdata", "placement", "expected.csv")) {
		m := recordedModel(row["tree"])
		for _, method := range []Method{Optimal, LongPath, MaxDelay, MaxDegree} {
			r := Request{Method: method, Servers: row.Int("servers")}
			want := row.Float(string(method) + "_ms")
			placed := makespanOf(m, r)
			points := Must(m.Curve(r))
			onCurve := points[len(points)-1].MakespanMs
			if math.Abs(placed-want) > roundingMs || math.Abs(onCurve-want) > roundingMs {
				t.Errorf("%s, %s, k=%d: %.4f placed and %.4f on the curve, want %.4f",
					row["tree"], method, r.Servers, placed, onCurve, want)
			}
		}
	}
}

// plainMakespan is the model as the paper writes it, one receiver at a time.
func plainMakespan(tree *topology.Tree, servers []int) (worstMs float64) {
	for _, receiver := range tree.Receivers() {
		var totalMs, delayMs float64
		survives := 1.0
		for v := range tree.Up(receiver) {
			delayMs += tree.Link(v).DelayMs
			survives *= 1 - tree.Link(v).Loss
			parent := tree.Parent(v)
			if parent == 0 || slices.Contains(servers, parent) {
				retries := (1 - survives) / survives
				totalMs += delayMs + retries*(retries*table4IntervalMs+delayMs)
				delayMs = 0
				survives = 1
			}
		}
		worstMs = max(worstMs, totalMs)
	}
	return worstMs
}

// exhaustiveCurve tries every set of free candidates, and returns the least makespan for each size.
func exhaustiveCurve(tree *topology.Tree, r Request) []float64 {
	taken := slices.Concat(r.Fixed, r.Forbidden)
	free := slices.DeleteFunc(tree.Candidates(), func(v int) bool { return slices.Contains(taken, v) })
	best := slices.Repeat([]float64{math.Inf(1)}, len(free)+1)
	for set := range uint(1) << len(free) {
		servers := slices.Clone(r.Fixed)
		for i, v := range free {
			if set&(1<<i) != 0 {
				servers = append(servers, v)
			}
		}
		size := bits.OnesCount(set)
		best[size] = min(best[size], plainMakespan(tree, servers))
	}
	return best
}

func near(a, b float64) bool {
	const rounding = 1e-9
	return a == b || math.Abs(a-b) <= rounding*min(a, b)
}

func TestOptimalEqualsExhaustiveSearch(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 2))
		m := randomModel(rng, 2+rng.IntN(13), true)
		r := randomRequest(rng, m)
		existing := 1 + len(r.Fixed)
		best := exhaustiveCurve(m.tree, r)
		r.Servers = m.tree.Len()
		points := Must(m.Curve(r))
		for spent, want := range best {
			r.Servers = existing + spent
			servers := Must(m.Place(r))
			checkRules(t, r, servers)
			placed := plainMakespan(m.tree, servers)
			if !near(placed, want) || !near(points[spent].MakespanMs, want) {
				t.Fatalf("seed %d, k=%d: placed %v, curve %v, want %v", seed, r.Servers, placed, points[spent], want)
			}
			wantFewest := existing + slices.IndexFunc(best, func(ms float64) bool { return near(ms, want) })
			fewest := Must(m.Fewest(r, want))
			if fewest != wantFewest {
				t.Fatalf("seed %d: %d servers for %v ms, want %d", seed, fewest, want, wantFewest)
			}
		}
	}
}

func checkRules(t *testing.T, r Request, servers []int) {
	t.Helper()
	distinct := slices.Compact(slices.Sorted(slices.Values(servers)))
	if len(servers) != r.Servers || len(distinct) != r.Servers {
		t.Fatalf("%+v gave %v, which is not that many different nodes", r, servers)
	}
	existing := append([]int{0}, r.Fixed...)
	if !slices.Equal(servers[:len(existing)], existing) {
		t.Fatalf("%+v gave %v, which does not start with the sender and the fixed servers", r, servers)
	}
	for _, v := range r.Forbidden {
		if slices.Contains(servers, v) {
			t.Fatalf("%+v gave %v, with the forbidden %d", r, servers, v)
		}
	}
}

func TestHeuristicsKeepTheRulesAndNeverBeatTheOptimum(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 3))
		m := randomModel(rng, 2+rng.IntN(80), true)
		r := randomRequest(rng, m)
		free := len(m.tree.Candidates()) - len(r.Fixed) - len(r.Forbidden)
		r.Servers = 1 + len(r.Fixed) + rng.IntN(1+free)
		optimum := makespanOf(m, r)
		for _, method := range []Method{Random, MaxDelay, MaxDegree, LongPath} {
			r.Method = method
			checkRules(t, r, Must(m.Place(r)))
			got := makespanOf(m, r)
			if got < optimum && !near(got, optimum) {
				t.Fatalf("seed %d: %s gives %v, below the optimum of %v", seed, method, got, optimum)
			}
		}
	}
}

func TestTiesGoToTheLowestID(t *testing.T) {
	m := modelOf(
		"s,b,1,0.1", "b,r4,1,0.1",
		"s,10,1,0.1", "10,r2,1,0.1",
		"s,9,1,0.1", "9,r1,1,0.1",
		"s,a,1,0.1", "a,r3,1,0.1",
	)
	for _, method := range []Method{MaxDelay, MaxDegree, LongPath} {
		got := placedIDs(m, Request{Method: method, Servers: 99})
		if got != "s 9 10 a b" {
			t.Errorf("%s placed %s", method, got)
		}
	}
}

func TestSpareServersHelpTheNextSlowest(t *testing.T) {
	// No server helps "far". Of the others, the one under c is slower, and d splits its losses.
	m := modelOf(
		"s,far,500,0",
		"s,a,10,0.1", "a,r1,10,0.1",
		"s,c,0,0", "c,d,30,0.2", "d,r2,30,0.2",
	)
	got := placedIDs(m, Request{Method: Optimal, Servers: 3})
	if got != "s d a" {
		t.Errorf("placed %s, want s d a", got)
	}
}

func TestRefusals(t *testing.T) {
	refused := func(err error, want string) {
		t.Helper()
		if !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	small := modelOf("s,a,1,0", "a,r,1,0")
	refused(small.Check(Request{Method: "longpth", Servers: 2}), "did you mean longpath")
	refused(small.Check(Request{Method: None, Fixed: []int{2}}), "is a leaf")
	refused(small.Check(Request{Method: All, Fixed: []int{1}, Forbidden: []int{1}}), "take it off one list")
	refused(small.Check(Request{Method: LongPath, Servers: 1, Fixed: []int{1}}), "ask for 2 or more")
	refused(pathModel(30000).Check(Request{Method: Optimal, Servers: 50}), "10 billion; use longpath")

	_, err := small.Fewest(Request{Method: Optimal}, 1)
	refused(err, "ask for 2.0000 ms or more")
	_, err = pathModel(1000).MakespanMIP(Request{Servers: 2})
	refused(err, "the limit is 20 million")
	_, err = modelOf("s,a,1,1").MakespanMIP(Request{Servers: 1})
	refused(err, "has no finite coefficients")
}
