package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	. "pgmsim/internal/dev/testkit"
)

// TestMain lets the test binary stand in for the program, for tests that need a process.
func TestMain(m *testing.M) {
	if os.Getenv("PGMSIM_AS_MAIN") != "" {
		main()
	}
	os.Exit(m.Run())
}

func process(t *testing.T, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Env = append(os.Environ(), "PGMSIM_AS_MAIN=1")
	return cmd
}

func self() string { return Must(os.Executable()) }

func call(t *testing.T, args ...string) (code int, stdout, stderr string) {
	var out, errs bytes.Buffer
	code = execute(t.Context(), args, &out, &errs)
	return code, out.String(), errs.String()
}

func succeed(t *testing.T, args ...string) string {
	t.Helper()
	code, stdout, stderr := call(t, args...)
	if code != 0 {
		t.Fatalf("%v: exit %d: %s", args, code, stderr)
	}
	return stdout
}

func rowsOf(t *testing.T, csv string) []Row { return Table(t, Write(t, t.TempDir(), "rows.csv", csv)) }

type placed struct {
	Servers    []string `json:"servers"`
	MakespanMs float64  `json:"makespan_ms"`
	BoundMs    float64  `json:"lp_bound_ms"`
	Search     struct {
		Gains []gain `json:"gains"`
	} `json:"search"`
}

func place(t *testing.T, args ...string) (p placed) {
	t.Helper()
	Must(0, json.Unmarshal([]byte(succeed(t, append([]string{"place", "--format", "json"}, args...)...)), &p))
	return p
}

func TestPlace(t *testing.T) {
	n50 := Path("testdata", "placement", "n50.csv")
	best := place(t, n50, "--method", "optimal", "--servers", "3")
	if math.Abs(best.MakespanMs-85.4056) > 1e-4 || len(best.Servers) != 3 || best.Servers[0] != "0" {
		t.Errorf("got %+v", best)
	}
	if judged := place(t, n50, "--nodes", strings.Join(best.Servers[1:], ",")); judged.MakespanMs != best.MakespanMs {
		t.Errorf("the same servers by name: %+v", judged)
	}
	if fewest := place(t, n50, "--target", "86ms"); len(fewest.Servers) != 3 {
		t.Errorf("for a target: %+v", fewest)
	}
	if other := place(t, n50, "--servers", "3", "--forbid", best.Servers[1]); slices.Contains(other.Servers, best.Servers[1]) {
		t.Errorf("with a forbidden node: %+v", other)
	}
	if searched := place(t, n50, "--method", "search", "--servers", "3", "--budget", "10000"); len(searched.Servers) != 3 || len(searched.Search.Gains) != 4 {
		t.Errorf("by search: %+v", searched)
	}
	if at := rowsOf(t, succeed(t, "place", n50, "--curve", "--format", "csv"))[6]; at["servers"] != "2" || at["method"] != "longpath" || math.Abs(at.Float("gap_pct")-100*(92.9214/86.2757-1)) > 1e-3 {
		t.Errorf("on the curve: %v", at)
	}
	if _, _, stderr := call(t, "place", n50, "--servers", "99"); !strings.Contains(stderr, "every candidate gets one") {
		t.Errorf("too many servers: %q", stderr)
	}
}

func TestBoundsWithAndWithoutGLPK(t *testing.T) {
	Tool(t, "glpsol", "glpk-utils")
	n25 := Path("testdata", "placement", "n25.csv")
	if got := succeed(t, "export", "mip", n25, "--servers", "3", "--solve"); !strings.Contains(got, "61.4256 ms") || !strings.Contains(got, "81.5664 ms") {
		t.Errorf("got %q", got)
	}
	if got := place(t, n25, "--servers", "3", "--bound"); math.Abs(got.BoundMs-61.4256) > 1e-4 {
		t.Errorf("got %+v", got)
	}
	t.Setenv("PATH", "")
	if code, stdout, stderr := call(t, "place", n25, "--bound"); code != 0 || !strings.Contains(stdout, "absent") || !strings.Contains(stderr, "glpk-utils") {
		t.Errorf("exit %d: %s%s", code, stdout, stderr)
	}
}

func TestBadUsageGetsOneLineAndExit2(t *testing.T) {
	t.Chdir(t.TempDir())
	net, dead := Write(t, "", "net.csv", "from,to,delay_ms,loss\ns,a,1,0.1\na,r,1,0\n"), Write(t, "", "dead.csv", "from,to,delay_ms,loss\ns,r,1,1\n")
	for line, want := range map[string]string{
		"rnu": "Did you mean this? run", "run": "CONFIG is missing", "run tabel4": "did you mean table4?", "topo": "needs one of info",
		"topo infos": "unknown command", "run table4 --jbos 2": "unknown flag", "run table4 --shard 3/3": "I from 0",
		"run table4 --set traffic.rate=500": "has no unit", "run table4 --out net.csv": "is a file", "run table4 --set nonsense": "KEY=VALUE",
		"place absent.csv": "no such file", "place " + net + " --method longpth": "did you mean longpath?",
		"place " + net + " --interval 16": "has no unit", "place " + net + " --servers 0": "1 or more", "place " + net + " --fixed r": "is a leaf",
		"place " + net + " --target 1ms": "the floor", "place " + net + " --target 9ms --servers 2": "contradicts", "place " + dead: "loses everything",
		"place " + net + " --budget 50000": "--method search", "topo convert " + net + " " + dead: "exists already", "topo generate --nodes 1000000000": "2 million",
		"report .": "output folder", "trace table4 r123": "has no run", "trace table4 --pcap x.pcap": "--link", "export ns2 paper": "is a suite",
		"export ns2 nak-storm": "remove topology.queue", "export ns2 throughput": "no congestion control", "slurm table4 --shards 0": "--shards",
	} {
		code, stdout, stderr := call(t, strings.Fields(line)...)
		if lines := strings.Split(strings.TrimSpace(stderr), "\n"); code != 2 || stdout != "" || !strings.Contains(lines[len(lines)-1], want) || len(lines) > 1 && !strings.HasPrefix(line, "export") {
			t.Errorf("%s: exit %d, %q; want %q", line, code, stderr, want)
		}
	}
	if left := Must(os.ReadDir(".")); len(left) != 2 {
		t.Errorf("the folder now holds %v", left)
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for open := []*cobra.Command{newRoot()}; len(open) > 0; open = append(open[1:], open[0].Commands()...) {
		if !strings.Contains(open[0].Example, open[0].CommandPath()) {
			t.Errorf("%s has none", open[0].CommandPath())
		}
	}
}

func TestPublicFilesRunWithFlagsOnlyForWhatTheyLack(t *testing.T) {
	dir := PublicTopologies(t)
	for _, file := range Table(t, filepath.Join(dir, "expected.tsv")) {
		path, out := filepath.Join(dir, file["file"]), t.TempDir()
		flags, sets := []string{path}, []string{"--set", "topology.file=" + path}
		if file["delay_from"] == "none" {
			flags, sets = append(flags, "--delay-per-weight", "1ms"), append(sets, "--set", "topology.delay_per_weight=1ms")
		}
		succeed(t, append([]string{"run", Write(t, t.TempDir(), "c.yaml", "traffic: {packets: 5}\nplacement: {method: optimal}\noutput: {report: false}"), "--out", out}, sets...)...)
		if got, want := Table(t, filepath.Join(out, "runs.csv"))[0].Float("model_makespan_ms"), place(t, flags...).MakespanMs; math.Abs(got-want) > 1e-5 {
			t.Errorf("%s: run has %v ms and place %v", file["file"], got, want)
		}
	}
}

func TestASuitesFolderResumesAndReports(t *testing.T) {
	out := t.TempDir()
	succeed(t, "run", Write(t, t.TempDir(), "both.yaml", "experiments: [crying-baby, tail-loss]"), "--set", "repeat=2", "--set", "output.report=false", "--out", out, "--shard", "0/2")
	if code, _, said := call(t, "report", out, "--require-all"); code != 1 || strings.Count(said, "missing run r") != 6 {
		t.Errorf("exit %d: %s", code, said)
	}
	if _, _, said := call(t, "run", out); strings.Count(said, "3 done now, 3 kept") != 2 {
		t.Errorf("resuming: %s", said)
	}
	succeed(t, "report", out, "--require-all")
}

func TestATraceExplainsTheSlowestPacket(t *testing.T) {
	out := t.TempDir()
	succeed(t, "run", "crying-baby", "--set", "repeat=2", "--set", "traffic.packets=50", "--out", out)
	slowest := slices.MaxFunc(Table(t, filepath.Join(out, "packets.csv")), func(a, b Row) int { return int(a.Float("makespan_ms") - b.Float("makespan_ms")) })
	var story []string
	for _, e := range rowsOf(t, succeed(t, "trace", out, slowest["run_id"], "--packet", slowest["seq"], "--receiver", slowest["slowest_receiver"])) {
		story = append(story, e["event"]+" "+e["packet"])
		if e["seq"] != slowest["seq"] || e["event"] == "delivered" && math.Abs(e.Float("time_ms")-slowest.Float("sent_ms")-slowest.Float("makespan_ms")) > 1e-6 {
			t.Errorf("%v does not fit %v", e, slowest)
		}
	}
	for _, step := range []string{"lost ODATA", "missed ", "sent NAK", "sent RDATA", "delivered "} {
		at := slices.Index(story, step)
		if at < 0 {
			t.Fatalf("no %q in %v", step, story)
		}
		story = story[at:]
	}
	listed := rowsOf(t, succeed(t, "run", out, "--dry-run", "--set", "repeat=3"))
	if len(listed) != 9 || listed[1]["state"] != "done" || listed[2]["state"] != "missing" {
		t.Errorf("listed %v", listed)
	}
}
