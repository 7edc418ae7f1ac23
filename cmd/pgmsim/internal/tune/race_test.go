package tune

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgmsim/experiments"
	. "pgmsim/internal/dev/testkit"
)

// lossless delivers each packet a little after the link's delay, so the course of a race can be worked out. Its
// stages are 3 runs of 64 packets, 3 of 256, and then 1 and 3 full ones. A run of 64 comes before the race.
func lossless(t *testing.T, delays string, sets ...string) *experiments.Experiment {
	t.Helper()
	const config = "repeat: 3\ntopology: {generator: balanced, nodes: 2, loss: 0}\ntraffic: {packets: 4096}\n"
	return load(t, config, append(sets, "sweep.topology.delay="+delays)...)
}

func prepared(t *testing.T, e *experiments.Experiment, goals ...string) *tuner {
	t.Helper()
	tuner := Must(newTuner(e, Request{Goals: goals, Minimize: "servers"}))
	Must(0, tuner.prepare(t.Context()))
	return tuner
}

func TestTheRaceDoesOnlyTheRunsThatItNeeds(t *testing.T) {
	const first, second, full = 3 * 64, 3 * 256, 4096
	type course struct {
		Met     bool
		Delay   string
		Runs    int
		Packets int64
	}
	for _, c := range []struct {
		why, delays, minimize, goal string
		want                        course
	}{
		{
			"dearer settings are never run", "[30ms, 10ms, 20ms]", "topology.delay", "app_mean_ms<=99",
			course{true, "10ms", 5, first + second + (3+5)*full},
		},
		{
			"to lose nothing takes twice the fresh seeds", "[30ms, 10ms, 20ms]", "topology.delay", "app_lost=0",
			course{true, "10ms", 10, first + second + (3+10)*full},
		},
		{
			"a lower bound is missed only in a full run", "[10ms, 40ms, 50ms]", "topology.delay", "app_mean_ms>=35",
			course{true, "40ms", 5, 2*(first+second) + (1+3+5)*full},
		},
		{
			"two points get a full run at once", "[30ms, 10ms, 20ms]", "app_mean_ms", "app_lost<=1",
			course{true, "10ms", 5, 3*(first+second) + (2+2+5)*full},
		},
		{
			"the first of them goes on if the second is out", "[10ms, 40ms]", "servers", "app_mean_ms>=35",
			course{true, "40ms", 5, 2*(first+second) + (2+2+5)*full},
		},
		{
			"six and then three may be the nearest", "10ms..23ms step 1ms", "servers", "app_mean_ms<=5",
			course{false, "10ms", 3, 14*first + 6*second + 3*3*full},
		},
	} {
		a := ask(t, lossless(t, c.delays), c.minimize, c.goal)
		same(t, c.why, course{a.Met, a.Settings["topology.delay"], a.Runs, a.SimulatedPackets - 64}, c.want)
		same(t, c.why+": the sweep's packets", a.SweepPackets, int64(a.Points)*3*full)
	}
}

func TestProgressCountsRunsAndTheRaceCountsPoints(t *testing.T) {
	var steps []string
	Must(Run(t.Context(), lossless(t, "[10ms, 20ms]", "repeat=1", "traffic.packets=100"), Request{
		Goals: []string{"app_mean_ms>=15"}, Minimize: "servers", Workers: 2,
		Progress: func(step string, share float64) { steps = append(steps, fmt.Sprint(step, " ", share)) },
	}))
	same(t, "the steps", strings.Join(steps, ", "), "screening 0.5, screening 1, racing 0, "+
		"confirming 0.2, confirming 0.4, confirming 0.6, confirming 0.8, confirming 1")

	steps = nil
	tuner := prepared(t, lossless(t, "[10ms, 11ms, 12ms, 13ms]"), "app_mean_ms>=99")
	Must(0, tuner.screen(t.Context(), tuner.points))
	tuner.progress = func(step string, share float64) { steps = append(steps, fmt.Sprint(step, " ", share)) }
	Must(0, tuner.race(t.Context(), tuner.points))
	same(t, "two full runs drop two points", steps, []string{"racing 0", "racing 0", "racing 0.5"})
}

func TestARaceCanBeInterruptedAtAnyStep(t *testing.T) {
	e := lossless(t, "[10ms, 20ms]")
	for step, goal := range map[string]string{
		"screening": "app_lost=0", "racing": "app_lost=0", "confirming": "app_lost=0", "nearest": "app_mean_ms<1",
	} {
		ctx, cancel := context.WithCancel(t.Context())
		interrupt := func(now string, _ float64) {
			if now == step {
				cancel()
			}
		}
		_, err := Run(ctx, e, Request{Goals: []string{goal}, Minimize: "servers", Progress: interrupt})
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("while %s: got %v", step, err)
		}
	}
}

func TestTheSeedThatRuledOnePointOutComesSecondForTheNext(t *testing.T) {
	tuner := prepared(t, lossless(t, "[1ms, 90ms, 91ms, 5ms]"), "app_mean_ms<=20")
	steps := func(p *point, count int) []int {
		for range count {
			Must(0, tuner.step(t.Context(), []*point{p}))
		}
		return slices.Sorted(maps.Keys(p.full))
	}
	near, far, farther, next := tuner.points[0], tuner.points[1], tuner.points[2], tuner.points[3]
	same(t, "a point that no run rules out", steps(near, 4), []int{0, 1, 2})
	same(t, "a point that each does", steps(far, 4), []int{0, 1, 2})
	same(t, "the first seed, which all get anyway", steps(farther, 3), []int{0})
	same(t, "short runs", steps(next, 2), nil)
	same(t, "the first full run", steps(next, 1), []int{0})
	same(t, "the second", steps(next, 1), []int{0, 2})
	same(t, "the rest", steps(next, 1), []int{0, 1, 2})

	tuner = prepared(t, lossless(t, "[90ms]", "repeat=2"), "app_mean_ms<=20")
	steps(tuner.points[0], len(tuner.stages))
	same(t, "the later of two seeds", tuner.failingRepetition, 1)
}

func TestFreshSeedsDoubleOnlyIfMoreCanChangeTheAnswer(t *testing.T) {
	type confirmation struct {
		Runs, NextSeed, Failures int
		IsBest, IsReference      bool
	}
	// The point has two made-up runs, and each real one gives about 10 ms.
	for _, c := range []struct {
		goals   []string
		earlier values
		want    confirmation
	}{
		{[]string{"app_mean_ms<=12"}, values{10, 10}, confirmation{7, 8, 0, true, true}},
		{[]string{"app_mean_ms<=12"}, values{0, 20}, confirmation{12, 13, 0, true, true}},
		{[]string{"app_mean_ms<=12"}, values{0, 60}, confirmation{12, 13, 1, false, false}},
		{[]string{"app_mean_ms<=5", "app_lost=0"}, values{10, 10}, confirmation{7, 8, 1, false, false}},
		{[]string{"sender_naks=0"}, values{10, 10}, confirmation{7, 8, 0, true, true}},
	} {
		tuner := prepared(t, lossless(t, "[10ms]", "traffic.packets=100"), c.goals...)
		p := tuner.points[0]
		p.fresh = runsOf(1, "app_mean_ms", c.earlier...)
		Must(0, tuner.confirm(t.Context(), p))
		got := confirmation{len(p.fresh), tuner.nextFresh, tuner.unconfirmed, tuner.best == p, tuner.reference == p}
		same(t, fmt.Sprint(c.goals, c.earlier), got, c.want)
		same(t, "fresh runs among the sweep's own", len(p.full), 0)
	}
}

func TestPointsOfEqualCostShareATier(t *testing.T) {
	tuner := madeUpTuner("protocol.nak_backoff")
	tuner.points = pointsAt("1s", "0ms", "20ms", "0ms", "1s")
	var tiers [][]string
	for _, tier := range tuner.tiers() {
		tiers = append(tiers, valuesOf(tier))
	}
	same(t, "the tiers", tiers, [][]string{{"0ms", "0ms"}, {"20ms"}, {"1s", "1s"}})
}

func TestTheQueueGoesByCostAndTheNearestByShortfall(t *testing.T) {
	tuner := madeUpTuner("app_p50_ms", "app_mean_ms<=100")
	var points []*point
	for _, c := range []struct {
		name        string
		cost, delay float64
	}{
		{"no cost", nan, 10}, {"far", 0, 200}, {"dear", 9, 10}, {"tight", 5, 90}, {"roomy", 5, 50},
		{"near", 4, 100.01}, {"as near", 3, 100.09}, {"less near", 2, 100.11},
	} {
		p := tuner.pointThrough(shortStage, "app_mean_ms", c.delay)
		p.latest().with("app_p50_ms", c.cost)
		p.run.Values[0] = c.name
		points = append(points, p)
	}
	same(t, "the queue", valuesOf(tuner.queue(points)),
		[]string{"less near", "as near", "near", "roomy", "tight", "dear", "no cost"})
	same(t, "by shortfall", valuesOf(tuner.byShortfall(points)),
		[]string{"tight", "roomy", "dear", "no cost", "as near", "near", "less near", "far"})
}

func TestABatchIsOfOneStageAndSmallerTheDearerThatIs(t *testing.T) {
	tuner := madeUpTuner("servers")
	for _, c := range []struct {
		stagesDone []int
		want       int
	}{
		{slices.Repeat([]int{0}, 9), 8},
		{[]int{0, 0, 0}, 3},
		{[]int{0, 0, 1, 0}, 2},
		{[]int{1, 1, 1}, 2},
		{[]int{1, 0, 1}, 1},
		{[]int{2, 2}, 1},
		{[]int{4, 4}, 1},
	} {
		var queue []*point
		for _, done := range c.stagesDone {
			queue = append(queue, &point{samples: make([]sample, done)})
		}
		same(t, fmt.Sprint(c.stagesDone), len(tuner.nextBatch(queue)), c.want)
	}
}

func TestACostWithoutSizesGetsANoteBesideTheConfigs(t *testing.T) {
	e := lossless(t, "[10ms]", "traffic.packets=9", "protocol.fec_group=8", "sweep.protocol.profile=[ns2, local]")
	for minimize, want := range map[string]bool{"protocol.profile": true, "topology.delay": false} {
		var notes string
		a := Must(Run(t.Context(), e, Request{
			Goals: []string{"app_lost<=1"}, Minimize: minimize, Note: func(note string) { notes += note },
		}))
		same(t, minimize, strings.Contains(notes, "the first listed counts as the cheapest"), want)
		same(t, "the config's note", strings.Count(notes, "fec_group alone sends no parity"), 1)
		same(t, "the answer", a.Settings["protocol.profile"], "ns2")
	}
}

func TestOnlyTheFirstTenNotesAreSaidAndEachOnce(t *testing.T) {
	var said string
	tuner := &tuner{said: map[string]bool{}, note: func(note string) { said += note }}
	tuner.sayOnce(strings.Split("abacbdefghijkl", ""))
	same(t, "the notes", said, "abcdefghij")
}
