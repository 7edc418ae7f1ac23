package experiments

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
)

const predicting = `topology: {nodes: 50}
placement: {servers: 8}
traffic: {packets: 8000}
model: {predict: true}
memory_limit: 512MiB
output: {packets: false, report: false}
`

func TestPredictedColumnsMeetTheMeasuredOnes(t *testing.T) {
	config := Write(t, t.TempDir(), "c.yaml", predicting)
	dir := t.TempDir()
	runIn(t, config, Options{Dir: dir}, "sweep.placement.method=[longpath, predicted]")
	near := func(row Row, column string, tolerance float64) {
		if math.Abs(row.Float("predicted_"+column)/row.Float(column)-1) > tolerance {
			t.Errorf("%s is %s, and predicted as %s", column, row[column], row["predicted_"+column])
		}
	}
	runs := Table(t, filepath.Join(dir, "runs.csv"))
	for _, row := range runs {
		near(row, "mean_makespan_ms", 0.05)
		near(row, "median_makespan_ms", 0.05)
		near(row, "p99_makespan_ms", 0.15)
		near(row, "repair_traffic_bytes", 0.05)
	}
	for _, row := range Table(t, filepath.Join(dir, "receivers.csv")) {
		near(row, "mean_delay_ms", 0.05)
	}
	if runs[1].Float("mean_makespan_ms") >= runs[0].Float("mean_makespan_ms") {
		t.Error("method predicted does not beat longpath")
	}

	alone := t.TempDir()
	runIn(t, config, Options{Dir: alone}, "simulate=false")
	got := Table(t, filepath.Join(alone, "runs.csv"))[0]
	if got["predicted_p99_makespan_ms"] != runs[0]["predicted_p99_makespan_ms"] || got["p99_makespan_ms"] != "" {
		t.Errorf("without simulation: %v", got)
	}
}

func TestOutsideItsAssumptionsThePredictionIsEmpty(t *testing.T) {
	config := Write(t, t.TempDir(), "c.yaml", predicting)
	for set, reason := range map[string]string{
		"protocol.profile=ns2":                      "routers",
		"topology.queue=10":                         "queues",
		"protocol={fec_group: 8, fec_proactive: 1}": "parity",
		"traffic.arrivals=poisson":                  "even intervals",
	} {
		dir := t.TempDir()
		done := runIn(t, config, Options{Dir: dir}, set, "simulate=false")
		row := Table(t, filepath.Join(dir, "runs.csv"))[0]
		isTold := slices.ContainsFunc(done.notes, func(note string) bool { return strings.Contains(note, reason) })
		if !isTold || row["predicted_mean_makespan_ms"] != "" || row["model_makespan_ms"] == "" {
			t.Errorf("%s: notes %q, and %v", set, done.notes, row)
		}
		_, err := Must(Load(config, set, "placement.method=predicted")).Prepare(t.Context(), Options{Dir: t.TempDir()})
		if !badinput.Is(err) || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: method predicted gives %v", set, err)
		}
	}
}

// The last release predicted these wrongly, so its runs must not be taken for finished.
