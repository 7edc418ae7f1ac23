package config

import (
	"testing"

	. "pgmsim/internal/dev/testkit"
)

const threeAxes = "sweep: {placement.method: [none, optimal], traffic.drain: [1s, 2s], protocol.window: [2s, 5]}\n"

func TestBaseline(t *testing.T) {
	for _, c := range []struct {
		text string
		sets []string
		want string
	}{
		{"", nil, "="},
		{"baseline: Optimal", nil, "placement.method=optimal"},
		{"baseline: 1000ms", nil, "traffic.drain=1s"},
		{"baseline: protocol.window = 2s", nil, "protocol.window=2s"},
		{"baseline: {traffic.drain: 2s}", nil, "traffic.drain=2s"},
		{"baseline: '[a, b]'", []string{"sweep.placement.routers=[[], [a, b]]"}, "placement.routers=[a, b]"},
		{"baseline: '[a: 1]'", []string{`sweep.topology.source=[b, "[a: 1]"]`}, "topology.source=[a: 1]"},
		{"baseline: optimal", []string{"placement.method=none"}, "="},
		{"baseline: optimal", []string{"placement.method="}, "="},
	} {
		config := Must(parse(threeAxes+c.text, c.sets...))
		baseline := config.Baseline()
		expect(t, c.text, baseline.GetKey()+"="+baseline.GetValue(), c.want)
		expect(t, c.text+" is kept", config.Point(0).Baseline != "", baseline != nil)
	}
	refuses(t, threeAxes+"baseline: 2000ms",
		`traffic.drain and protocol.window both sweep "2000ms"; name the key too, as in traffic.drain=2s`)
	refuses(t, threeAxes+"baseline: optiml", "is not in the sweep; did you mean optimal?")
	refuses(t, threeAxes+"baseline: seed=1", "name a swept value, as in placement.method=none")
	refuses(t, threeAxes+"baseline: optiml", "is not in the sweep", "seed=2")
	refuses(t, threeAxes, "is not in the sweep", "placement.method=none", "baseline=optimal")
	refuses(t, "baseline: none", "add a sweep, or remove the key")
}

func TestPlotNames(t *testing.T) {
	const text = threeAxes + "plot: {x: traffic.drain, names: {none: A, optimal: B}}\nplot.names.mean_makespan_ms: C"
	expect(t, "merged", Must(parse(text, "plot.names.none=D")).Point(0).Plot.Names,
		map[string]string{"none": "D", "optimal": "B", "mean_makespan_ms": "C"})
	expect(t, "removed", Must(parse(text, "plot.names=")).Point(0).Plot.Names, nil)
	resolved := Must(Must(parse(text, "placement.method=none")).YAML(nil))
	expect(t, "outdated", Must(parse(resolved)).Point(0).Plot.Names,
		map[string]string{"none": "A", "mean_makespan_ms": "C"})
	refuses(t, text+"\nplot.names.optiml: E", `"optiml" is neither a swept value nor a column; did you mean optimal?`)
	refuses(t, text, "write it as the sweep or plot.y has it", "placement.method=none", "plot.names.whatever_else=E")
}
