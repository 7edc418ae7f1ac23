package predict_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/placement"
	"pgmsim/topology"
)

var objectives = []predict.Objective{predict.MeanMakespan, predict.P99Makespan, predict.RepairTraffic}

// slackPercent allows for the search's rough precision. A quantile feels it most.
func slackPercent(o predict.Objective) float64 {
	if o == predict.P99Makespan {
		return 5
	}
	return 1
}

// smallRequest has 7 candidates or fewer, and now and then fixes or forbids one.
func smallRequest(seed uint64) predict.Request {
	const mostCandidates = 7
	rng := rand.New(rand.NewPCG(seed, 2))
	tree := randomTree(rng, 12)
	for len(tree.Candidates()) > mostCandidates || len(tree.Candidates()) < mostCandidates-2 {
		tree = randomTree(rng, 12)
	}
	r := predict.Request{Scenario: local(tree), Objective: objectives[seed%uint64(len(objectives))]}
	r.Scenario.Settings.RepairToSubgroup = rng.IntN(2) == 0
	candidates := tree.Candidates()
	rng.Shuffle(len(candidates), reflect.Swapper(candidates))
	r.Fixed = candidates[:rng.IntN(2)]
	r.Forbidden = candidates[1 : 1+rng.IntN(2)]
	r.Servers = 3 + len(r.Fixed)
	return r
}

// leastOver tries every placement that keeps the request's rules and passes a test.
func leastOver(t *testing.T, r predict.Request, allowed func(servers []int) bool) float64 {
	taken := slices.Concat(r.Fixed, r.Forbidden)
	free := slices.DeleteFunc(r.Scenario.Tree.Candidates(), func(v int) bool { return slices.Contains(taken, v) })
	least := math.Inf(1)
	for set := range uint(1) << len(free) {
		if 1+len(r.Fixed)+bits.OnesCount(set) != r.Servers {
			continue
		}
		servers := append([]int{0}, r.Fixed...)
		for i, v := range free {
			if set&(1<<i) != 0 {
				servers = append(servers, v)
			}
		}
		if allowed(servers) {
			p := Must(predict.Predict(t.Context(), withServers(r.Scenario, servers)))
			least = min(least, r.Objective.Of(p))
		}
	}
	return least
}

func without(nodes, others []int) []int {
	return slices.DeleteFunc(slices.Clone(nodes), func(v int) bool { return slices.Contains(others, v) })
}

func checkRules(t *testing.T, r predict.Request, placed *predict.Placement) {
	t.Helper()
	servers := placed.Servers
	distinct := slices.Compact(slices.Sorted(slices.Values(servers)))
	given := append([]int{0}, r.Fixed...)
	switch {
	case len(servers) != r.Servers || len(distinct) != r.Servers:
		t.Fatalf("%v are not %d different nodes", servers, r.Servers)
	case !slices.Equal(servers[:len(given)], given):
		t.Fatalf("%v do not start with %v", servers, given)
	case len(without(servers, r.Forbidden)) != len(servers):
		t.Fatalf("%v have one of the forbidden %v", servers, r.Forbidden)
	}
	want := Must(predict.Predict(t.Context(), withServers(r.Scenario, servers)))
	if !reflect.DeepEqual(placed.Prediction, want) {
		t.Fatalf("%v come with %+v, but Predict gives %+v", servers, placed.Prediction, want)
	}
}

func TestPlaceIsNearExhaustiveSearch(t *testing.T) {
	for seed := range uint64(18) {
		r := smallRequest(seed)
		placed := Must(predict.Place(t.Context(), r))
		checkRules(t, r, placed)
		least := leastOver(t, r, func([]int) bool { return true })
		within(t, "the "+string(r.Objective), r.Objective.Of(placed.Prediction), least, slackPercent(r.Objective))
	}
}

func TestChangeIsNearExhaustiveSearch(t *testing.T) {
	for seed := range uint64(24) {
		r := smallRequest(seed)
		r.Scenario.Seed = seed
		// Today's may be one too few or too many, lack the fixed server, and have the forbidden one.
		today := placedBy(r.Scenario, placement.Random, r.Servers-1+int(seed/3%3))
		r.Scenario.Servers = today
		moves := 1 + int(seed%2)
		isNear := func(servers []int) bool {
			return len(without(servers, today)) <= moves && len(without(today, servers)) <= moves
		}
		least := leastOver(t, r, isNear)
		plan, err := predict.Change(t.Context(), r, moves)
		if math.IsInf(least, 1) {
			if !badinput.Is(err) {
				t.Errorf("seed %d: no change of %d moves keeps the rules, but the error is %v", seed, moves, err)
			}
			continue
		}
		after := Must(plan, err).After
		checkRules(t, r, after)
		stepByStep := append(without(today, plan.Removed), plan.Added...)
		if !isNear(after.Servers) || len(stepByStep) != r.Servers || len(without(stepByStep, after.Servers)) > 0 {
			t.Errorf("seed %d: from %v in %d moves to %v, by %+v", seed, today, moves, after.Servers, plan)
		}
		within(t, "the "+string(r.Objective), r.Objective.Of(after.Prediction), least, slackPercent(r.Objective))
	}
}

func TestChangeLeavesGoodServersAlone(t *testing.T) {
	s := local(generated("powerlaw", 100, table4Loss, 4))
	s.Servers = Must(predict.Place(t.Context(), predict.Request{Scenario: s, Servers: 5})).Servers
	for _, moves := range []int{0, 3} {
		plan := Must(predict.Change(t.Context(), predict.Request{Scenario: s}, moves))
		if len(plan.Added)+len(plan.Removed) > 0 || !reflect.DeepEqual(plan.Before, plan.After) {
			t.Errorf("with %d moves: %+v", moves, plan)
		}
	}
}

func TestFewestIsWhereTheCurveReachesTheTarget(t *testing.T) {
	r := predict.Request{Scenario: local(generated("waxman", 80, table4Loss, 5)), Servers: math.MaxInt}
	var points []*predict.Placement
	for _, count := range Must(predict.Counts(r)) {
		points = append(points, Must(predict.Place(t.Context(), predict.Request{Scenario: r.Scenario, Servers: count})))
	}
	if len(points) != 1+len(r.Scenario.Tree.Candidates()) {
		t.Fatalf("%d points", len(points))
	}
	leastMs := math.Inf(1)
	for i, point := range points {
		if len(point.Servers) != i+1 {
			t.Fatalf("point %d has %d servers", i, len(point.Servers))
		}
		leastMs = min(leastMs, point.Prediction.MeanMs)
	}
	for _, i := range []int{0, 3, 11} {
		fewest := Must(predict.Fewest(t.Context(), r, points[i].Prediction.MeanMs))
		if !reflect.DeepEqual(fewest, points[i]) {
			t.Errorf("got %v, want %v", fewest.Servers, points[i].Servers)
		}
	}
	_, err := predict.Fewest(t.Context(), r, leastMs-1)
	if !badinput.Is(err) || !strings.Contains(err.Error(), "ms or more") {
		t.Errorf("under the curve: %v", err)
	}
}

func TestCountsThinOutOnLargeTrees(t *testing.T) {
	r := predict.Request{Scenario: local(generated("balanced", 5000, table4Loss, 6)), Servers: 1000}
	counts := Must(predict.Counts(r))
	if counts[0] != 1 || counts[255] != 256 || counts[len(counts)-1] != 1000 || len(counts) > 300 {
		t.Errorf("got %v", counts)
	}
}

func TestPlacedServersBeatLongPathInSimulation(t *testing.T) {
	const (
		servers = 50
		packets = 1500
	)
	s := local(generated("powerlaw", 1000, table4Loss, 7))
	placed := Must(predict.Place(t.Context(), predict.Request{Scenario: s, Servers: servers}))
	measured := measure(t, withServers(s, placed.Servers), packets)
	longPath := measure(t, withServers(s, placedBy(s, placement.LongPath, servers)), packets)
	if measured.MeanMs > 0.8*longPath.MeanMs {
		t.Errorf("%.1f ms, and longpath has %.1f", measured.MeanMs, longPath.MeanMs)
	}
	within(t, "the mean", placed.Prediction.MeanMs, measured.MeanMs, localMeanPercent)
}

func TestServersFirstRelieveABusyLink(t *testing.T) {
	slow := topology.Values{BandwidthBps: &topology.Range{Low: 3e6, High: 3e6}}
	tree := treeFrom(topology.Recipe{Generator: "balanced", Nodes: table4Nodes, Values: slow})
	r := predict.Request{Scenario: local(tree), Servers: 2}
	tooFew := Must(predict.Place(t.Context(), r))
	if len(tooFew.Servers) != 2 || tooFew.Prediction != nil || !strings.Contains(tooFew.Reason, "queue") {
		t.Errorf("got %+v", tooFew)
	}
	r.Servers = table4Servers
	enough := Must(predict.Place(t.Context(), r))
	if enough.Prediction == nil {
		t.Fatal(enough.Reason)
	}
	measured := measure(t, withServers(r.Scenario, enough.Servers), 5000)
	within(t, "the mean", enough.Prediction.MeanMs, measured.MeanMs, localMeanPercent)
}

func TestServersSplitALongLine(t *testing.T) {
	// Without servers, one packet in 7 million would reach the end. The best is to space them evenly.
	const links = 150
	r := predict.Request{Scenario: local(treeOf(line(links, 0.1)...)), Servers: 15}
	placed := Must(predict.Place(t.Context(), r))
	var even []int
	for v := 0; v < links; v += links / r.Servers {
		even = append(even, v)
	}
	want := Must(predict.Predict(t.Context(), withServers(r.Scenario, even)))
	within(t, "the mean", placed.Prediction.MeanMs, want.MeanMs, 3)
}

func TestBadRequests(t *testing.T) {
	s := local(treeOf("s,a,1,0.1", "a,b,1,0.1", "b,r,1,0.1"))
	routers := s
	routers.Settings = Must(pgm.Profile("ns2"))
	requests := map[string]predict.Request{
		"did you mean traffic": {Scenario: s, Servers: 2, Objective: "traffik"},
		"is a leaf":            {Scenario: s, Servers: 2, Fixed: []int{3}},
		"take it off one list": {Scenario: s, Servers: 2, Fixed: []int{1}, Forbidden: []int{1}},
		"ask for 1 or more":    {Scenario: s},
		"PGM routers":          {Scenario: routers, Servers: 2},
	}
	for want, r := range requests {
		_, err := predict.Place(t.Context(), r)
		if !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
