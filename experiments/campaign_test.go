package experiments

import (
	"context"
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

const study = `repeat: 3
topology: {nodes: 25}
placement: {servers: 3}
traffic: {packets: 60}
sweep:
  placement.method: [none, random, optimal]
  protocol.profile: [local, ns2]
output: {deliveries: true, report: false}
`

type finished struct {
	Outcome
	notes []string
}

func runIn(t *testing.T, config string, o Options, sets ...string) (f finished) {
	t.Helper()
	o.Note = func(note string) { f.notes = append(f.notes, note) }
	f.Outcome = Must(Must(Must(Load(config, sets...)).Prepare(t.Context(), o)).Run(t.Context()))
	Must(results.Build(t.Context(), o.Dir))
	return f
}

func outputsOf(dir string) map[string]string {
	files := map[string]string{}
	for _, pattern := range []string{"*.csv", "*.html", "*.svg", "*.png", "config.yaml"} {
		for _, path := range Must(filepath.Glob(filepath.Join(dir, pattern))) {
			files[filepath.Base(path)] = Text(path)
		}
	}
	return files
}

func TestTheSameBytesWhateverTheWay(t *testing.T) {
	config, first := Write(t, t.TempDir(), "study.yaml", strings.Replace(study, "report: false", "report: true", 1)), t.TempDir()
	runIn(t, config, Options{Dir: first, Workers: 1})
	want := outputsOf(first)
	if len(want) != 8 {
		t.Fatalf("wrote %v", slices.Collect(maps.Keys(want)))
	}
	for name, way := range map[string]func(dir string){
		"many workers":        func(dir string) { runIn(t, config, Options{Dir: dir, Workers: 7}) },
		"the resolved config": func(dir string) { runIn(t, filepath.Join(first, "config.yaml"), Options{Dir: dir}) },
		"grown step by step": func(dir string) {
			runIn(t, config, Options{Dir: dir}, "repeat=1", "placement.method=random", "output.deliveries=false")
			runIn(t, config, Options{Dir: dir}, "placement.method=random")
			if f := runIn(t, config, Options{Dir: dir}); f.Ran != 12 || f.Kept != 6 || f.notes != nil {
				t.Errorf("growing the sweep: %+v", f)
			}
		},
		"shards at the same time": func(dir string) {
			var shards sync.WaitGroup
			for i := range 3 {
				shards.Go(func() {
					if f := runIn(t, config, Options{Dir: dir, Shard: Shard{i, 3}}); f.Ran != 6 {
						t.Errorf("shard %d: %+v", i, f)
					}
				})
			}
			shards.Wait()
		},
		"shards merged": func(dir string) {
			other := t.TempDir()
			runIn(t, config, Options{Dir: other, Shard: Shard{1, 2}})
			runIn(t, config, Options{Dir: dir, Shard: Shard{0, 2}})
			if missing := Must(results.Build(t.Context(), dir)).Missing; len(missing) != 9 || !strings.Contains(Text(other, "runs.csv"), missing[0].ID) {
				t.Errorf("missing: %v", missing)
			}
			Must(results.Merge(t.Context(), dir, other))
			Must(results.Build(t.Context(), dir))
		},
	} {
		dir := t.TempDir()
		if way(dir); !maps.Equal(outputsOf(dir), want) {
			t.Errorf("%s: the outputs differ", name)
		}
	}
}

func TestTheTablesAgreeWithEachOther(t *testing.T) {
	dir := t.TempDir()
	runIn(t, Write(t, t.TempDir(), "study.yaml", study), Options{Dir: dir})
	byPacket, byReceiver := map[string]map[string][]float64{}, map[string]map[string][]float64{}
	for _, row := range Table(t, filepath.Join(dir, "deliveries.csv")) {
		id := row["run_id"]
		if byPacket[id] == nil {
			byPacket[id], byReceiver[id] = map[string][]float64{}, map[string][]float64{}
		}
		byPacket[id][row["seq"]] = append(byPacket[id][row["seq"]], row.Float("delay_ms"))
		byReceiver[id][row["receiver"]] = append(byReceiver[id][row["receiver"]], row.Float("delay_ms"))
	}
	check := func(row Row, column string, want float64) {
		if math.Abs(row.Float(column)-want) > 1e-5 {
			t.Fatalf("%s is %s, want %v, in %v", column, row[column], want, row)
		}
	}
	makespans := map[string][]float64{}
	for _, row := range Table(t, filepath.Join(dir, "packets.csv")) {
		delays := byPacket[row["run_id"]][row["seq"]]
		if check(row, "missing_receivers", float64(len(byReceiver[row["run_id"]])-len(delays))); row["missing_receivers"] == "0" {
			check(row, "makespan_ms", slices.Max(delays))
			makespans[row["run_id"]] = append(makespans[row["run_id"]], slices.Max(delays))
		} else if row["makespan_ms"] != "" {
			t.Fatalf("an incomplete packet has a makespan: %v", row)
		}
	}
	means, models := map[string][]float64{}, map[string][]float64{}
	for _, row := range Table(t, filepath.Join(dir, "receivers.csv")) {
		id := row["run_id"]
		check(row, "mean_delay_ms", stat.Mean(byReceiver[id][row["receiver"]], nil))
		means[id], models[id] = append(means[id], row.Float("mean_delay_ms")), append(models[id], row.Float("model_delay_ms"))
	}
	runs, trees := Table(t, filepath.Join(dir, "runs.csv")), map[[2]string]bool{}
	for _, row := range runs {
		id := row["run_id"]
		sorted := slices.Sorted(slices.Values(makespans[id]))
		check(row, "mean_makespan_ms", stat.Mean(sorted, nil))
		check(row, "median_makespan_ms", (sorted[len(sorted)/2]+sorted[(len(sorted)-1)/2])/2)
		check(row, "p99_makespan_ms", sorted[int(math.Ceil(0.99*float64(len(sorted))))-1])
		check(row, "incomplete_packets", float64(60-len(sorted)))
		check(row, "mean_delay_ms", stat.Mean(slices.Concat(slices.Collect(maps.Values(byPacket[id]))...), nil))
		check(row, "worst_receiver_mean_ms", slices.Max(means[id]))
		check(row, "model_makespan_ms", slices.Max(models[id]))
		trees[[2]string{row["repetition"], row["topology_digest"]}] = true
	}
	if len(runs) != 18 || len(trees) != 3 || runs[0]["topology_digest"] == runs[1]["topology_digest"] {
		t.Errorf("%d runs on %d trees, want 18 on one for each repetition", len(runs), len(trees))
	}
	first := []float64{runs[0].Float("mean_makespan_ms"), runs[1].Float("mean_makespan_ms"), runs[2].Float("mean_makespan_ms")}
	summary := Table(t, filepath.Join(dir, "summary.csv"))[0]
	check(summary, "mean_makespan_ms", stat.Mean(first, nil))
	check(summary, "mean_makespan_ms_ci95", 4.30265272975*stat.StdDev(first, nil)/math.Sqrt(3))
}

func TestDamageIsFoundAndRedone(t *testing.T) {
	config, dir := Write(t, t.TempDir(), "study.yaml", study), t.TempDir()
	runIn(t, config, Options{Dir: dir})
	want, records := outputsOf(dir), Must(filepath.Glob(filepath.Join(dir, "records", "*")))
	flipped := []byte(Text(records[0]))
	flipped[len(flipped)/2] ^= 1
	for i, content := range []string{string(flipped), Text(records[1])[:500], "", Text(records[9])} {
		Write(t, "", records[i], content)
	}
	if s := Must(results.Build(t.Context(), dir)); len(s.Missing) != 4 || s.Finished != 14 || !strings.Contains(s.Missing[0].Why, "damaged") {
		t.Errorf("the report misses %v", s.Missing)
	}
	leftover := Write(t, "", records[0]+".partial-1", "from a killed process")
	if f := runIn(t, config, Options{Dir: dir}); f.Ran != 4 || len(f.notes) != 4 || !maps.Equal(outputsOf(dir), want) {
		t.Errorf("got %+v", f)
	}
	if _, err := os.Stat(leftover); err == nil {
		t.Error("the unfinished record is still there")
	}
}

func TestAChangedFileIsNeitherMixedInNorLost(t *testing.T) {
	home, dir := t.TempDir(), t.TempDir()
	config := Write(t, home, "c.yaml", "topology: {file: net.csv}\ntraffic: {packets: 20}\nplacement: {method: all}\noutput: {report: false}")
	Write(t, home, "net.csv", "from,to,delay_ms,loss\ns,a,10,0.1\na,r,10,0.1\n")
	runIn(t, config, Options{Dir: dir})
	before := outputsOf(dir)
	Write(t, home, "net.csv", "From;To;Delay (ms);Loss\r\ns;a;10;10%\r\na;r;10;10%\r\n")
	if f := runIn(t, config, Options{Dir: dir}); f.Ran != 0 {
		t.Errorf("the same network, saved another way: %+v", f)
	}
	Write(t, home, "net.csv", "from,to,delay_ms,loss\ns,a,50,0.1\na,r,10,0.1\n")
	f, earlier := runIn(t, config, Options{Dir: dir}), filepath.Join(dir, "earlier", "1")
	if runs := Table(t, filepath.Join(dir, "runs.csv")); f.Ran != 1 || len(runs) != 1 || runs[0].Float("floor_ms") < 60 || !strings.Contains(f.notes[0], earlier) {
		t.Errorf("got %+v and %v", f, runs)
	}
	if Text(earlier, "packets.csv") != before["packets.csv"] {
		t.Error("the earlier outputs are gone")
	}
	if f := runIn(t, earlier, Options{Dir: dir}); f.Ran != 0 || Text(dir, "runs.csv") != before["runs.csv"] {
		t.Errorf("going back to the earlier config: %+v", f)
	}
}

func TestAnInterruptKeepsWhatIsFinished(t *testing.T) {
	config, dir := Write(t, t.TempDir(), "study.yaml", study), t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	o := Options{Dir: dir, Workers: 1, Progress: func(done float64, _ int) {
		if done == 5 {
			interrupt()
		}
	}}
	if outcome, err := Must(Must(Load(config)).Prepare(ctx, o)).Run(ctx); !errors.Is(err, context.Canceled) || outcome.Ran != 5 {
		t.Fatalf("got %+v, %v", outcome, err)
	}
	if f := runIn(t, config, Options{Dir: dir}); f.Kept != 5 || f.Ran != 13 {
		t.Errorf("got %+v", f)
	}
}

func TestAnotherConfigTakingTheFolderIsAnError(t *testing.T) {
	config, dir := Write(t, t.TempDir(), "study.yaml", study), t.TempDir()
	o := Options{Dir: dir, Workers: 1, Progress: func(done float64, _ int) {
		if done == 5 {
			runIn(t, config, Options{Dir: dir}, "seed=2", "repeat=1")
		}
	}}
	if _, err := Must(Must(Load(config)).Prepare(t.Context(), o)).Run(t.Context()); err == nil || !strings.Contains(err.Error(), "took over") {
		t.Errorf("got %v", err)
	}
	if f := runIn(t, config, Options{Dir: dir}); f.Kept != 18 {
		t.Errorf("afterwards: %+v", f)
	}
}

func TestADeadLinkIsCounted(t *testing.T) {
	home, dir := t.TempDir(), t.TempDir()
	Write(t, home, "net.csv", "from,to,delay_ms,loss\ns,a,0,0.1\na,dead,0,1\na,r,0,0\n")
	f := runIn(t, Write(t, home, "c.yaml", "repeat: 2\ntopology: {file: net.csv}\ntraffic: {packets: 20}\nmodel: {compare: true}\n"+
		"sweep: {placement.method: [optimal, longpath], protocol.profile: [local, ns2]}\nplot: {x: seq}"), Options{Dir: dir})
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
	glpsol, dir, sets := Tool(t, "glpsol", "glpk-utils"), t.TempDir(), []string{"repeat=1", "placement.servers=3", "output.report=false"}
	t.Setenv("PATH", "")
	f := runIn(t, "fig7", Options{Dir: dir}, sets...)
	if run := Table(t, filepath.Join(dir, "runs.csv"))[0]; run["lp_makespan_ms"] != "" || run["optimal_makespan_ms"] == "" || !strings.Contains(f.notes[0], "glpk-utils") {
		t.Errorf("got %v, noting %v", run, f.notes)
	}
	t.Setenv("PATH", filepath.Dir(glpsol))
	runIn(t, "fig7", Options{Dir: dir}, sets...)
	run := Table(t, filepath.Join(dir, "runs.csv"))[0]
	if !slices.IsSorted([]float64{run.Float("lp_makespan_ms"), run.Float("optimal_makespan_ms"), run.Float("model_makespan_ms")}) ||
		!slices.IsSorted([]float64{run.Float("lp_servers"), run.Float("fewest_servers"), 3}) {
		t.Errorf("got %v", run)
	}
}

func TestWhatShowsOnlyOnTheTreeIsRefusedBeforeWriting(t *testing.T) {
	home := t.TempDir()
	Write(t, home, "net.csv", "from,to,delay_ms,loss\ns,a,1,0.9\na,r,1,0\nx,y,1,0\n")
	for text, want := range map[string]string{
		"placement: {nodes: [r]}":                         "is a leaf",
		"sweep: {placement.nodes: [[a], [nobody]]}":       `(placement.nodes=[nobody]): placement.nodes: there is no node "nobody"`,
		"topology.receivers: [y]":                         "cannot be reached",
		"drops: [{from: s, to: r, kind: ODATA, nth: 1}]":  "no link from",
		"drops: [{from: s, to: a, kind: NAK, nth: 1}]":    "swap from and to",
		"topology.burst_length: 2":                        "raise topology.burst_length to 10",
		"{traffic.control: rmtp2, protocol.profile: ns2}": "would stall",
		"protocol: {ncf_wait: 0ms}":                       "1ms or more",
		"traffic: {rate: 1Gbps, duration: 1h}":            "20 million packets",
	} {
		dir := filepath.Join(home, "out")
		e, err := Load(Write(t, home, "c.yaml", text), "topology.file="+filepath.Join(home, "net.csv"))
		if err == nil {
			_, err = e.Prepare(t.Context(), Options{Dir: dir})
		}
		if _, absent := os.Stat(dir); !badinput.Is(err) || !strings.Contains(err.Error(), want) || absent == nil {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestAUsersOwnFilesAreLeftAlone(t *testing.T) {
	dir := t.TempDir()
	config := Write(t, dir, "config.yaml", study)
	if _, err := Must(Must(Load(config)).Prepare(t.Context(), Options{Dir: dir})).Run(t.Context()); !badinput.Is(err) || Text(config) != study {
		t.Errorf("got %v", err)
	}
}
