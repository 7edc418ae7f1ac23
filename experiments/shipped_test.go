package experiments

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	. "pgmsim/internal/dev/testkit"
)

func TestThePapersExperimentsRunAndPlot(t *testing.T) {
	Long(t)
	parts := Must(Load("paper")).Parts()
	if len(parts) != 7 {
		t.Fatalf("%d parts", len(parts))
	}
	for _, part := range parts {
		dir := t.TempDir()
		runIn(t, part.Name(), Options{Dir: dir}, "repeat=1")
		files := outputsOf(dir)
		runs := Table(t, filepath.Join(dir, "runs.csv"))
		if len(files["plot.png"]) < 10000 || len(files["plot.svg"]) < 5000 || len(runs) < 10 {
			t.Errorf("%s: an output is missing or empty", part.Name())
		}
	}
}

// Each description names a failure and its cure. The rows are those of summary.csv.
func TestTheCuresWork(t *testing.T) {
	Long(t)
	for _, c := range []struct {
		name, column string
		ill, cured   int
		factor       float64
		repeat       string
	}{
		{name: "nak-storm", column: "queue_drops", ill: 0, cured: 2, factor: 1000, repeat: "1"},
		{name: "crying-baby", column: "repair_traffic_bytes", ill: 0, cured: 2, factor: 5, repeat: "2"},
		{name: "tail-loss", column: "max_makespan_ms", ill: 0, cured: 1, factor: 10, repeat: "30"},
		{name: "small-window", column: "lost_window", ill: 1, cured: 6, factor: 10, repeat: "2"},
		{name: "burst-loss", column: "incomplete_packets", ill: 4, cured: 9, factor: 10, repeat: "2"},
		// rmtp2: here more is better.
		{name: "throughput", column: "throughput_kbps", ill: 7, cured: 4, factor: 1.2, repeat: "1"},
	} {
		dir := t.TempDir()
		runIn(t, c.name, Options{Dir: dir}, "repeat="+c.repeat, "output.report=false")
		rows := Table(t, filepath.Join(dir, "summary.csv"))
		ill := rows[c.ill].Float(c.column)
		cured := rows[c.cured].Float(c.column)
		if ill <= c.factor*cured {
			t.Errorf("%s: %s goes from %v to %v", c.name, c.column, ill, cured)
		}
	}
}

func TestServersOrParityIsAsItsDescriptionSays(t *testing.T) {
	Long(t)
	dir := t.TempDir()
	runIn(t, "servers-or-parity", Options{Dir: dir}, "repeat=4", "output.report=false", "protocol.fec_group=8")
	rows := Table(t, filepath.Join(dir, "summary.csv"))
	const ( // rows
		plain      = 0
		parity     = 1
		servers    = 3
		withBursts = 6
	)
	for _, c := range []struct {
		column      string
		row, over   int
		least, most float64
	}{
		{column: "mean_makespan_ms", row: parity, over: plain, least: 0.6, most: 0.9},
		{column: "mean_makespan_ms", row: servers, over: plain, least: 0.6, most: 0.9},
		{column: "carried_bytes", row: parity, over: plain, least: 1, most: 1.125},
		{column: "carried_bytes", row: servers, over: plain, least: 0.6, most: 0.95},
		{column: "mean_makespan_ms", row: withBursts + parity, over: withBursts + plain, least: 0.99, most: 1.01},
	} {
		ratio := rows[c.row].Float(c.column) / rows[c.over].Float(c.column)
		if ratio < c.least || ratio > c.most {
			t.Errorf("%+v: the ratio is %v", c, ratio)
		}
	}
	// The ticks of the x axis are in millions of bytes.
	for _, words := range []string{"Traffic over all links", "0M<", "Independent losses", "each mark: parity packets"} {
		if !strings.Contains(Text(dir, "plot.svg"), words) {
			t.Errorf("the plot lacks %q", words)
		}
	}
}

func TestScalingMeetsTheClosedForms(t *testing.T) {
	Long(t)
	const (
		loss   = 0.01
		enough = 50
	)
	dir := t.TempDir()
	runIn(t, "scaling", Options{Dir: dir}, "topology={nodes: 1001}", "sweep.topology.receivers=[10, 1000]",
		"traffic.packets=1600", "output.report=false")
	rows := Table(t, filepath.Join(dir, "runs.csv"))
	for _, row := range rows {
		group := map[string]float64{"false": 1, "true": 16}[row["protocol.fec_on_demand"]]
		want := 1.0
		for n := range enough {
			needsAtMostN := distuv.Binomial{N: group + float64(n), P: loss}.CDF(float64(n))
			want += (1 - math.Pow(needsAtMostN, row.Float("receivers"))) / group
		}
		got := row.Float("transmissions_per_packet")
		if math.Abs(got/want-1) > 0.03 {
			t.Errorf("%s receivers, groups of %v: %v transmissions, want %v", row["receivers"], group, got, want)
		}
	}
	if len(rows) != 4 {
		t.Errorf("%d runs", len(rows))
	}
}

func TestAPlotAgainstAColumnGoesWithItsSweep(t *testing.T) {
	if Must(Load("servers-or-parity", "sweep=")).first.Plot.X != "" {
		t.Error("the plot has outlived the sweep")
	}
	_, err := Load("feed", "sweep=", "plot.x=carried_byte")
	if err == nil || !strings.Contains(err.Error(), "or a column") {
		t.Errorf("a misspelt column gives %v", err)
	}
	_, err = Load(Write(t, t.TempDir(), "c.yaml", "plot: {x: carried_bytes}"))
	if err == nil || !strings.Contains(err.Error(), "add a sweep") {
		t.Errorf("a config without a sweep gives %v", err)
	}
}

func TestAGroupWithoutParityGetsANotice(t *testing.T) {
	for set, want := range map[string]bool{
		"protocol.fec_group=8":                      true,
		"protocol.fec_group=none":                   false,
		"protocol={fec_group: 8, fec_proactive: 1}": false,
	} {
		isNotice := func(note string) bool { return strings.Contains(note, "sends no parity") }
		if slices.ContainsFunc(Must(Load("table4", set)).notes, isNotice) != want {
			t.Errorf("%s: a notice is wanted: %v", set, want)
		}
	}
}

func TestEveryShippedConfigLoads(t *testing.T) {
	for _, name := range Shipped() {
		e, err := Load(name)
		if err != nil || e.Name() != name {
			t.Errorf("%s: %v", name, err)
		}
	}
}
