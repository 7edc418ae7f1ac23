package pgm

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"sync"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm/internal/fast"
	"pgmsim/sim"
	"pgmsim/topology"
)

var feedSeeds = flag.Uint64("feeds", 400, "how many random feeds the drivers have to agree on")

// campusTree has sites, switches and hosts on links of a few bandwidths, so that many links are alike.
func campusTree(rng *rand.Rand) *topology.Tree {
	bandwidths := oneOf(rng, []float64{1e8}, []float64{1e8, 1e7}, []float64{1e8, 2e7, 5e6})
	worstLoss := oneOf(rng, 0.0005, 0.005, 0.03)
	hasEqualDelays := rng.IntN(2) == 0
	var rows strings.Builder
	nodes := 0
	link := func(parent int, delayMs float64) int {
		if !hasEqualDelays {
			delayMs *= 2 * rng.Float64()
		}
		nodes++
		loss := worstLoss * rng.Float64()
		fmt.Fprintf(&rows, "%d,%d,%v,%v,%v\n", parent, nodes, delayMs, loss, oneOf(rng, bandwidths...))
		return nodes
	}
	for range 1 + rng.IntN(3) {
		site := link(0, oneOf(rng, 1.0, 8))
		for range 1 + rng.IntN(4) {
			edge := link(site, oneOf(rng, 0, 0.5))
			for range 2 + rng.IntN(11) {
				link(edge, 0.25)
			}
		}
	}
	for range rng.IntN(3) {
		link(0, 0.25)
	}
	return treeOf(rows.String())
}

// feedScenario has each feature in some runs and many in most, at rates that leave quiet stretches between them.
func feedScenario(seed uint64) Scenario {
	rng := rand.New(rand.NewPCG(seed, 8))
	s := scenario(campusTree(rng), oneOf(rng, Profiles()...), 150+rng.IntN(250))
	s.Seed = seed
	s.Traffic.RateBps = oneOf(rng, 500e3, 2e6, 4e6)
	s.Traffic.Drain = oneOf(rng, 3*sim.Second, 3*sim.Second, 5*ms)
	s.Settings.RateLimitBps = oneOf(rng, 0, 50e6)
	s.Settings.Routers = rng.IntN(3) == 0
	sometimes := func(mix func(*rand.Rand, *Scenario)) {
		if rng.IntN(3) == 0 {
			mix(rng, &s)
		}
	}
	sometimes(mixRules)
	s.Traffic.Control = CBR
	s.Links.QueuePackets = oneOf(rng, 0, 0, 2, 5, 1000)
	s.Links.BurstLength = oneOf(rng, 0, 0, 3.0)
	for _, v := range s.Tree.Candidates() {
		if rng.IntN(5) == 0 {
			s.Servers = append(s.Servers, v)
		}
	}
	sometimes(mixTraffic)
	sometimes(mixRFCRules)
	sometimes(mixOutages)
	sometimes(mixMembers)
	sometimes(mixFailures)
	sometimes(func(rng *rand.Rand, s *Scenario) { s.Drops = append(s.Drops, randomDrop(rng, s.Tree)) })
	return s
}

// duringSending is often a round time, at which packets leave or arrive too.
func duringSending(rng *rand.Rand, s *Scenario) sim.Time {
	at := sim.Time(rng.Int64N(int64(s.Traffic.Span())))
	return oneOf(rng, at, at-at%(2*ms))
}

func mixOutages(rng *rand.Rand, s *Scenario) {
	for _, v := range rng.Perm(s.Tree.Len() - 1)[:3] {
		from := duringSending(rng, s)
		until := from + oneOf(rng, ms, 20*ms, 300*ms)
		again := until + oneOf(rng, 1, 50*ms)
		outages := []Outage{{From: from, Until: until}, {From: again, Until: again + ms}}
		s.LinkSettings = append(s.LinkSettings, LinkSetting{Node: v + 1, Outages: outages})
	}
}

func mixMembers(rng *rand.Rand, s *Scenario) {
	s.Settings.JoinHistory = oneOf(rng, 0, 5)
	for _, v := range s.Tree.Receivers()[1:] {
		at := duringSending(rng, s)
		hosts := []Host{
			{Node: v, JoinsAt: at},
			{Node: v, LeavesAt: at + 1},
			{Node: v, JoinsAt: at, LeavesAt: at + oneOf(rng, 1, ms, 200*ms)},
			{Node: v, Passive: true},
			{Node: v, ReadsPerSecond: 200, Buffer: Capacity{Packets: 5}},
		}
		if choice := rng.IntN(5 * len(hosts)); choice < len(hosts) {
			s.Hosts = append(s.Hosts, hosts[choice])
		}
	}
}

func mixFailures(rng *rand.Rand, s *Scenario) {
	for _, v := range s.Tree.Receivers() {
		if rng.IntN(10) == 0 {
			s.addIfSound(func(s *Scenario) { s.Repairers = append(s.Repairers, v) })
		}
	}
	for v := range s.Tree.Len() {
		if rng.IntN(2) == 0 {
			failure := Failure{Node: v, At: duringSending(rng, s)}
			s.addIfSound(func(s *Scenario) { s.Failures = append(s.Failures, failure) })
		}
	}
}

// shortcutRuns counts the runs in which each shortcut was taken, by its name.
type shortcutRuns struct {
	sync.Mutex
	seeds map[string]map[uint64]bool
}

func (r *shortcutRuns) add(seed uint64, taken fast.Shortcuts) {
	r.Lock()
	defer r.Unlock()
	for _, field := range reflect.VisibleFields(reflect.TypeOf(taken)) {
		if field.Anonymous {
			continue
		}
		if r.seeds[field.Name] == nil {
			r.seeds[field.Name] = map[uint64]bool{}
		}
		if reflect.ValueOf(taken).FieldByIndex(field.Index).Int() > 0 {
			r.seeds[field.Name][seed] = true
		}
	}
}

func TestTheDriversAgreeOnFeedsAndTakeEveryShortcut(t *testing.T) {
	Long(t)
	runs := shortcutRuns{seeds: map[string]map[uint64]bool{}}
	for seed := range *feedSeeds {
		s := feedScenario(seed)
		if err := s.Check(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		want := Must(newLayout(&s).simulate(t.Context(), true))
		for _, l := range []*layout{newLayout(&s), layoutInZones(s)} {
			l.onShortcuts = func(taken fast.Shortcuts) { runs.add(seed, taken) }
			sameResult(t, seed, fmt.Sprintf("with %+v", l.partitioning), Must(l.simulate(t.Context(), false)), want)
		}
	}
	const leastRuns = 5
	for name, seeds := range runs.seeds {
		t.Logf("%s: %d runs", name, len(seeds))
		if len(seeds) < leastRuns {
			t.Errorf("the shortcut %s was taken in only %d runs", name, len(seeds))
		}
	}
	if len(runs.seeds) == 0 {
		t.Error("the driver told of no shortcuts")
	}
}

func TestTheDriversAgreeOnJoinsLeavesAndFailures(t *testing.T) {
	Long(t)
	for seed := range *feedSeeds {
		s := changingScenario(seed)
		want, wantDelays := simulatePlainly(t, s)
		got, gotDelays := simulate(t, s)
		if !reflect.DeepEqual(gotDelays, wantDelays) {
			t.Fatalf("seed %d: the deliveries differ (%d against %d)", seed, len(gotDelays), len(wantDelays))
		}
		sameResult(t, seed, "fast", got, want)
		sameResult(t, seed, "with no listener", Must(Run(t.Context(), s)), want)
	}
}
