package config

import (
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

func TestSweptValues(t *testing.T) {
	for sweep, want := range map[string]string{
		"seed: 5":                                 "5",
		"seed: 5..5":                              "5",
		"seed: [1..3, 9]":                         "1 2 3 9",
		"seed: 1..6 step 2":                       "1 3 5",
		"seed: [2, 1], traffic.packets: 7..9":     "2/7 2/8 2/9 1/7 1/8 1/9",
		"traffic.drain: 10ms..30ms step 10ms":     "10ms 20ms 30ms",
		"traffic.drain: 1..2s step 0.5":           "1s 1.5s 2s",
		"topology.loss: 0..0.3 step 0.1":          "0 0.1 0.2 0.3",
		"topology.loss: [0..1, 1..2% step 1]":     "0..1 1% 2%",
		"topology.file: [../a.csv, b..c]":         "../a.csv b..c",
		"placement.nodes: [[], [a, b]]":           "[] [a, b]",
		"failures: [[], [{node: a, at: 1s}]]":     "[] [{node: a, at: 1s}]",
		"topology: {nodes: [5, 6], fanout: 2..3}": "5/2 5/3 6/2 6/3",
	} {
		expect(t, sweep, sweptValues(Must(parse("sweep: {"+sweep+"}"))), want)
	}
}

func TestBadSweeps(t *testing.T) {
	for _, sweep := range []string{
		"traffic.drain: 1s..5s", "traffic.drain: 1ms..5s step 1s", "traffic.drain: 1s..5s step 1ms",
		"seed: 3..1", "seed: 1..3 step 0", "seed: 1..3 step x", "seed: 0..x", "seed: 1..2.5", "seed: 1.5..3",
		"topology.loss: 0..1",
	} {
		refuses(t, "sweep: {"+sweep+"}", "is not a range to sweep")
	}
	refuses(t, "sweep: {repeat: [1, 2]}", "cannot be swept")
	refuses(t, "sweep: {traffic.drain: [1s, 1000ms]}", `sweeps "1000ms" twice`)
	refuses(t, "sweep: {seed: []}", "empty list")
	refuses(t, "sweep:\n  seed:\n  - 1\n  - x", `c.yaml:4: seed: "x" is not a seed`)
	refuses(t, "sweep: {protocol.nak_list: 62..64}", `"64" is not allowed`)
}

func TestASweepHasAtMostAMillionRuns(t *testing.T) {
	expect(t, "points", Must(parse("{repeat: 250000, sweep: {seed: [1, 2], traffic.packets: 1..2}}")).Points(), 4)
	refuses(t, "{repeat: 9901, sweep: {seed: [0, 1..100]}}", "with seed it makes 1000001 runs")
	refuses(t, "sweep: {seed: 1..1e18}", "the limit is 1,000,000")
	refuses(t, "repeat: 2\nsweep: {seed: 1..1000, placement.servers: 1..1000}", "2000000 runs")
}

func TestTheSweepWinsOverAPlainValue(t *testing.T) {
	for _, text := range []string{"{seed: 9, sweep.seed: [1, 2]}", "{sweep.seed: [1, 2], seed: 9}"} {
		expect(t, text, sweptValues(Must(parse(text))), "1 2")
	}
}

func TestPointsShareTheirStreams(t *testing.T) {
	c := Must(parse("{seed: 7, sweep.traffic.packets: [1, 2]}"))
	for i := range 2 {
		expect(t, "seed", c.Point(i).SeedFor(3, "loss"), uint64(sim.NewStream(7).At(3).Named("loss")))
	}
}

func TestRespellChangesOneParameterOfOnePoint(t *testing.T) {
	c := Must(parse("{}"))
	p, want := c.Point(0), c.Point(0)
	p.Respell("simulate", "maybe")
	want.Parameters[1].Value = "maybe"
	expect(t, "point", p, want)
}

func TestSet(t *testing.T) {
	const text = "sweep: {placement.method: [none, all], seed: 1..2}"
	for _, c := range []struct {
		sets []string
		want string
	}{
		{[]string{"placement.method=optimal"}, "optimal/1 optimal/2"},
		{[]string{"sweep.seed=[5]", " sweep.traffic.rate = [1Mbps]"}, "none/5/1Mbps all/5/1Mbps"},
		{[]string{"sweep="}, ""},
		{[]string{"sweep={traffic.packets: 3..4}"}, "3 4"},
		{[]string{"seed=null"}, "none all"},
		{[]string{"sweep.seed= "}, "none all"},
		{[]string{"placement.nodes=[1, 2]"}, "1 2"},
		{[]string{"sweep.placement.nodes=[a]"}, "1/a 2/a"},
		{[]string{"placement.nodes=", "seed=3"}, "none/3 all/3"},
	} {
		expect(t, c.sets[0], sweptValues(Must(parse(text, c.sets...))), c.want)
	}
	for set, want := range map[string]string{
		"name=a: b #1": "a: b #1", "name='[a]'": "[a]", `name="null"`: "null", "name=a=b": "a=b", "name=a[": "a[",
		"name=": "c",
	} {
		expect(t, set, Must(parse("name: old", set)).Point(0).Name, want)
	}
	for _, set := range []string{"seed", "=1", "experiments=a"} {
		refuses(t, "{}", "write KEY=VALUE", set)
	}
	refuses(t, "{}", "--set seed: not valid YAML", "seed=[1")
	refuses(t, "{}", `--set: seed: "x" is not a seed`, "seed=x")
}

func TestAValueKnowsWhereItCameFrom(t *testing.T) {
	const text = "copies: {a.csv: inputs/1.csv}\ntopology:\n  file:\n    a.csv\nsweep.seed: [1]"
	c := Must(parse(text, "traffic.file=a.csv"))
	for key, want := range map[string]string{
		"topology.file": "c.yaml:3", "seed": "c.yaml:5", "traffic.file": "--set", "hosts": "", "repeat": "",
	} {
		expect(t, key, c.Where(key), want)
	}
	expect(t, "the copy", c.CopyOf("a.csv"), "inputs/1.csv")
	if copied, bySet := c.Locate("topology.file", "a.csv"); copied != "inputs/1.csv" || bySet {
		t.Errorf("the config's file: got %q, %v", copied, bySet)
	}
	if copied, bySet := c.Locate("traffic.file", "a.csv"); copied != "" || !bySet {
		t.Errorf("the file of --set: got %q, %v", copied, bySet)
	}
}

func TestNarrowKeepsOnePoint(t *testing.T) {
	const text = `{paper: fig6, baseline: 1s, sweep: {seed: 1..2, traffic.drain: [1s, 2s, 3s]},
plot: {x: seed, title: t, panels: traffic.drain, names: {1s: short}}}`
	for x, plot := range map[string]Plot{"seed": {}, "seq": {X: "seq", Title: "t"}} {
		c := Must(parse(text, "plot.x="+x, "sweep.topology.file=[a]"))
		for i := range 6 {
			narrow := Must(c.Narrow(i, "best", "why"))
			want := c.Point(i)
			want.Values, want.Plot = []string{}, plot
			want.Name, want.Description, want.Paper, want.Baseline = "best", "why", "", ""
			expect(t, "point", narrow.Point(0), want)
			if _, bySet := narrow.Locate("topology.file", "a"); !bySet || narrow.Baseline() != nil {
				t.Errorf("by --set: %v; baseline %v", bySet, narrow.Baseline())
			}
		}
		expect(t, "the whole config's points", c.Points(), 6)
	}
	expect(t, "points without a plot", Must(Must(parse("sweep.seed: 1..2")).Narrow(1, "a", "b")).Points(), 1)
}
