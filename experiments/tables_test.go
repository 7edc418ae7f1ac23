package experiments

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	. "pgmsim/internal/dev/testkit"
)

// delays are those of one run in deliveries.csv, in ms.
type delays struct {
	all        []float64
	bySeq      map[string][]float64
	byReceiver map[string][]float64
}

func delaysByRun(t *testing.T, dir string) map[string]*delays {
	runs := map[string]*delays{}
	for _, row := range Table(t, filepath.Join(dir, "deliveries.csv")) {
		d := runs[row["run_id"]]
		if d == nil {
			d = &delays{bySeq: map[string][]float64{}, byReceiver: map[string][]float64{}}
			runs[row["run_id"]] = d
		}
		ms := row.Float("delay_ms")
		d.all = append(d.all, ms)
		d.bySeq[row["seq"]] = append(d.bySeq[row["seq"]], ms)
		d.byReceiver[row["receiver"]] = append(d.byReceiver[row["receiver"]], ms)
	}
	return runs
}

func checkCell(t *testing.T, row Row, column string, want float64) {
	t.Helper()
	if math.Abs(row.Float(column)-want) > 1e-5 {
		t.Fatalf("%s is %s, want %v, in %v", column, row[column], want, row)
	}
}

// checkPackets returns the makespans of each run's complete packets.
func checkPackets(t *testing.T, dir string, runs map[string]*delays) map[string][]float64 {
	makespans := map[string][]float64{}
	for _, row := range Table(t, filepath.Join(dir, "packets.csv")) {
		id := row["run_id"]
		itsDelays := runs[id].bySeq[row["seq"]]
		missing := len(runs[id].byReceiver) - len(itsDelays)
		checkCell(t, row, "missing_receivers", float64(missing))
		if missing == 0 {
			checkCell(t, row, "makespan_ms", slices.Max(itsDelays))
			makespans[id] = append(makespans[id], slices.Max(itsDelays))
		} else if row["makespan_ms"] != "" {
			t.Fatalf("an incomplete packet has a makespan: %v", row)
		}
	}
	return makespans
}

func TestTheTablesAgreeWithEachOther(t *testing.T) {
	const packets = 60
	dir := t.TempDir()
	runIn(t, Write(t, t.TempDir(), "study.yaml", study), Options{Dir: dir})
	delivered := delaysByRun(t, dir)
	makespans := checkPackets(t, dir, delivered)
	worstMean := map[string]float64{}
	worstModel := map[string]float64{}
	for _, row := range Table(t, filepath.Join(dir, "receivers.csv")) {
		id := row["run_id"]
		checkCell(t, row, "mean_delay_ms", stat.Mean(delivered[id].byReceiver[row["receiver"]], nil))
		worstMean[id] = max(worstMean[id], row.Float("mean_delay_ms"))
		worstModel[id] = max(worstModel[id], row.Float("model_delay_ms"))
	}
	runs := Table(t, filepath.Join(dir, "runs.csv"))
	trees := map[string]bool{}
	for _, row := range runs {
		id := row["run_id"]
		sorted := slices.Sorted(slices.Values(makespans[id]))
		n := len(sorted)
		checkCell(t, row, "mean_makespan_ms", stat.Mean(sorted, nil))
		checkCell(t, row, "median_makespan_ms", (sorted[n/2]+sorted[(n-1)/2])/2)
		checkCell(t, row, "p99_makespan_ms", sorted[int(math.Ceil(0.99*float64(n)))-1])
		checkCell(t, row, "incomplete_packets", float64(packets-n))
		checkCell(t, row, "mean_delay_ms", stat.Mean(delivered[id].all, nil))
		checkCell(t, row, "worst_receiver_mean_ms", worstMean[id])
		checkCell(t, row, "model_makespan_ms", worstModel[id])
		trees[row["repetition"]+" "+row["topology_digest"]] = true
	}
	if len(runs) != 18 || len(trees) != 3 || runs[0]["topology_digest"] == runs[1]["topology_digest"] {
		t.Errorf("%d runs on %d trees, want 18 on one for each repetition", len(runs), len(trees))
	}
	const studentsT = 4.30265272975 // for 2 degrees of freedom
	var firstPoint []float64
	for _, row := range runs[:3] {
		firstPoint = append(firstPoint, row.Float("mean_makespan_ms"))
	}
	summary := Table(t, filepath.Join(dir, "summary.csv"))[0]
	checkCell(t, summary, "mean_makespan_ms", stat.Mean(firstPoint, nil))
	checkCell(t, summary, "mean_makespan_ms_ci95", studentsT*stat.StdDev(firstPoint, nil)/math.Sqrt(3))
}

func TestADeadLinkIsCounted(t *testing.T) {
	const config = `repeat: 2
topology: {file: net.csv}
traffic: {packets: 20}
model: {compare: true}
sweep: {placement.method: [optimal, longpath], protocol.profile: [local, ns2]}
plot: {x: seq}`
	home := t.TempDir()
	dir := t.TempDir()
	Write(t, home, "net.csv", "from,to,delay_ms,loss\ns,a,0,0.1\na,dead,0,1\na,r,0,0\n")
	f := runIn(t, Write(t, home, "c.yaml", config), Options{Dir: dir})
	for _, run := range Table(t, filepath.Join(dir, "runs.csv")) {
		if run["incomplete_packets"] != "20" || run["model_makespan_ms"] != "" || run["mean_makespan_ms"] != "" {
			t.Errorf("got %v", run)
		}
	}
	for name, text := range outputsOf(dir) {
		if name != "plot.png" && (strings.Contains(text, "NaN") || strings.Contains(text, "Inf")) {
			t.Errorf("%s has a number that is none", name)
		}
	}
	if !strings.Contains(strings.Join(f.notes, ""), "loses every packet") {
		t.Errorf("notes: %v", f.notes)
	}
}

func TestBoundsAreAbsentWithoutGLPKAndAddedLater(t *testing.T) {
	glpsol := Tool(t, "glpsol", "glpk-utils")
	dir := t.TempDir()
	sets := []string{"repeat=1", "placement.servers=3", "output.report=false"}
	t.Setenv("PATH", "")
	f := runIn(t, "fig7", Options{Dir: dir}, sets...)
	run := Table(t, filepath.Join(dir, "runs.csv"))[0]
	if run["lp_makespan_ms"] != "" || run["optimal_makespan_ms"] == "" || !strings.Contains(f.notes[0], "glpk-utils") {
		t.Errorf("got %v, noting %v", run, f.notes)
	}
	t.Setenv("PATH", filepath.Dir(glpsol))
	runIn(t, "fig7", Options{Dir: dir}, sets...)
	run = Table(t, filepath.Join(dir, "runs.csv"))[0]
	makespans := []float64{
		run.Float("lp_makespan_ms"), run.Float("optimal_makespan_ms"), run.Float("model_makespan_ms"),
	}
	servers := []float64{run.Float("lp_servers"), run.Float("fewest_servers"), 3}
	if !slices.IsSorted(makespans) || !slices.IsSorted(servers) {
		t.Errorf("got %v", run)
	}
}
