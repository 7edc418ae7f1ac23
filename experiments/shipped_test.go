package experiments

import (
	"path/filepath"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestThePapersExperimentsRunAndPlot(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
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
	if testing.Short() {
		t.Skip("long")
	}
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

func TestEveryShippedConfigLoads(t *testing.T) {
	for _, name := range Shipped() {
		e, err := Load(name)
		if err != nil || e.Name() != name {
			t.Errorf("%s: %v", name, err)
		}
	}
}
