package config

import (
	"testing"

	"pgmsim/internal/base/units"
	. "pgmsim/internal/dev/testkit"
)

const twoAxes = "sweep: {traffic.drain: [0.5s, 2s], traffic.packets: [1, 2]}\n"

func TestAPlotLosesWhatSetTakesOutOfTheSweep(t *testing.T) {
	const byKey = "plot: {x: traffic.drain, panels: traffic.packets, x_scale: log}"
	const byColumn = "plot: {x: mean_makespan_ms, x_scale: log}"
	for _, c := range []struct {
		text, set string
		want      Plot
	}{
		{byKey, "traffic.drain=1s", Plot{X: "traffic.drain", Panels: "traffic.packets", XScale: "log"}},
		{byKey, "traffic.packets=", Plot{X: "traffic.drain", XScale: "log"}},
		{byKey, "traffic.drain=", Plot{}},
		{byColumn, "traffic.drain=", Plot{X: "mean_makespan_ms", XScale: "log"}},
		{byColumn, "sweep=", Plot{}},
		{"plot: {x: seq, x_scale: log}", "sweep=", Plot{X: "seq", XScale: "log"}},
	} {
		expect(t, c.text+" with "+c.set, Must(parse(twoAxes+c.text, c.set)).Point(0).Plot, c.want)
	}
	expect(t, "a column, and one key removed", Must(parse(byColumn, "seed=")).Point(0).Plot, Plot{})
}

func TestReferenceLinesAreInTheUnitOfThePlot(t *testing.T) {
	for plot, want := range map[string][]float64{
		"x: traffic.drain, y_lines: [2s, 0]":                    {2000, 0},
		"x: traffic.drain, y: [], y_lines: 2s":                  {2000},
		"x: traffic.drain, y: Mean_Makespan_ms, y_lines: 2s":    {2000},
		"x: traffic.drain, y: servers, y_lines: 3":              {3},
		"x: seq, y: servers, y_lines: [2s, 0.5], y_scale: log":  {2000, 0.5},
		"x: traffic.drain, y_lines: -1, y_scale: linear, y: []": {-1},
	} {
		expect(t, plot, Must(parse(twoAxes+"plot: {"+plot+"}")).Point(0).Plot.YLines, want)
	}
	refuses(t, twoAxes+"plot: {x: traffic.drain, y: [servers], y_lines: 2s}", "is not in the unit of servers")
	refuses(t, "plot: {x: seq, y_lines: 1Mbps}", "is not in the unit of mean_makespan_ms")
	refuses(t, "plot: {x: seq, y_lines: [1, 0], y_scale: LOG}", `"0" has no place on a log scale`)
}

func TestBadPlots(t *testing.T) {
	refuses(t, "plot: {x: traffic.rate}", "traffic.rate is not swept; name a key under sweep, or a column")
	refuses(t, "plot: {x: traffic.rate}", "traffic.rate is not swept", "seed=")
	refuses(t, "plot: {x: mean_makespan_ms}", "compares sweep points; add a sweep")
	refuses(t, "plot: {x: seq, panels: seed}", "plot.panels: seed is not swept")
	refuses(t, "plot: {title: a}", "plot.title: needs plot.x")
	for _, values := range []string{"[1ms, 0]", "[1..2ms]", "[1ms..2ms]"} {
		refuses(t, "{plot: {x: topology.delay, x_scale: log}, sweep.topology.delay: "+values+"}", "log needs numbers")
	}
}

func TestAnInchHas72Points(t *testing.T) {
	got := Must(parse("plot: {x: seq, width: 720pt}")).Point(0).Plot.WidthMm
	expect(t, "ten inches in mm", units.Round(got), 254)
}
