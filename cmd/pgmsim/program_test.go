//go:build unix

package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"syscall"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

const (
	programNetwork = "from,to,delay_ms,loss\ns,a,1,0.1\na,New York,2,0\na,c,3,0\na,d,1,0\n" +
		"New York,r1,4,0.2\nc,r2,5,0\nd,r3,1,0\n"
	programConfig = `topology: {file: net.csv, receivers: [r1, r2, r3, c]}
traffic: {packets: 10}
output: {report: false}
placement:
  servers: 3
  fixed: [a]
  forbidden: [d]
  programs: {mine: sh mine.sh}
sweep: {placement.method: [longpath, mine]}
`
	allow = "--allow-programs"
)

// withProgram puts the config in a folder other than the working one.
func withProgram(t *testing.T, script string) {
	t.Chdir(t.TempDir())
	Must(0, os.Mkdir("study", 0o777))
	Write(t, "study", "net.csv", programNetwork)
	Write(t, "study", "c.yaml", programConfig)
	Write(t, "study", "mine.sh", script)
}

func isThere(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func refuses(t *testing.T, want string, args ...string) {
	t.Helper()
	code, _, stderr := call(t, args...)
	if code != exitBadInput || !strings.Contains(stderr, want) {
		t.Errorf("%v: exit %d, %q; want %q", args, code, stderr, want)
	}
}

func TestAProgramRunsOnlyWhenAllowed(t *testing.T) {
	mark := filepath.Join(t.TempDir(), "ran")
	withProgram(t, "touch '"+mark+"'; echo c")
	Write(t, "", "suite.yaml", "experiments: [study/c.yaml]")
	for _, line := range []string{"run study/c.yaml", "run suite.yaml", "slurm study/c.yaml"} {
		refuses(t, `["sh", "mine.sh"]`, strings.Fields(line)...)
	}
	for _, line := range []string{"trace study/c.yaml", "export ns2 study/c.yaml"} {
		refuses(t, allow, append(strings.Fields(line), "--set", "placement.method=mine")...)
	}
	succeed(t, "run", "study/c.yaml", "--dry-run")
	succeed(t, "run", "study/c.yaml", "--dry-run", allow)
	if isThere("out") {
		t.Error("a folder was written")
	}
	succeed(t, "slurm", "study/c.yaml", "--set", "placement.method=longpath", "--out", "plain")
	succeed(t, "slurm", "study/c.yaml", "--shards", "1", allow)
	if isThere(mark) || strings.Contains(Text("plain/slurm/shard.sh"), allow) {
		t.Fatal("the program has run, or could")
	}

	Must(0, os.Rename("study", "gone"))
	shard := process(t, "sh", "out/c/slurm/shard.sh")
	shard.Env = append(shard.Env, "SLURM_ARRAY_TASK_ID=0")
	if out, err := shard.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	Must(0, os.Remove(mark))
	succeed(t, "report", "out/c", "--require-all")
	succeed(t, "run", "out/c")
	if isThere(mark) {
		t.Error("the program has run again")
	}
	succeed(t, "export", "ns2", "out/c", "--set", "placement.method=mine", allow)
	succeed(t, "trace", "out/c", "--set", "placement.method=mine", allow)
	Must(0, os.Rename("gone", "study"))
	succeed(t, "run", "suite.yaml", allow)
}

func TestWhatAProgramIsTold(t *testing.T) {
	told := filepath.Join(t.TempDir(), "told.json")
	withProgram(t, "cat > '"+told+"'; echo c")
	succeed(t, "run", "study/c.yaml", allow)
	var got, want map[string]any
	Must(0, json.Unmarshal([]byte(Text(told)), &got))
	Must(0, json.Unmarshal([]byte(`{"k": 3, "choose": 1, "interval_ms": 16, "sender": "s",
		"candidates": ["New York", "c"], "fixed": ["a"], "forbidden": ["d"],
		"nodes": {"id": "c", "parent": "a", "children": ["r2"], "delay_ms": 3, "loss": 0, "bandwidth_bps": 1e8,
			"receiver": true, "candidate": true}}`), &want))
	nodes := got["nodes"].([]any)
	got["nodes"] = nodes[3]
	want["seed"] = got["seed"]
	if len(nodes) != 8 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %s", Text(told))
	}
}

func TestAnswersInEveryFormPlaceTheSameServers(t *testing.T) {
	withProgram(t, "")
	succeed(t, "run", "study/c.yaml", "--set", "placement.nodes=[a, New York]", "--out", "named")
	want := Table(t, "named/runs.csv")[0]["model_makespan_ms"]
	for _, answer := range []string{`New York`, `["New York"]`, `['New York']`, "s, a\r\n\r\nNew York\r"} {
		Write(t, "study", "mine.sh", "echo thinking >&2; cat <<END\n"+answer+"\nEND\n")
		succeed(t, "run", "study/c.yaml", allow)
		got := Table(t, "out/c/runs.csv")[1]["model_makespan_ms"]
		if got != want {
			t.Errorf("%q gave %s ms, not %s", answer, got, want)
		}
	}
}

func TestAChangedProgramRedoesOnlyItsOwnRuns(t *testing.T) {
	withProgram(t, "#!/bin/sh\n. ./lib/helper.sh\n")
	Must(0, os.Chmod("study/mine.sh", 0o700))
	Must(0, os.Mkdir("study/lib", 0o777))
	Write(t, "study/lib", "helper.sh", "echo c")
	refuses(t, "under the program's files", "run", "study/c.yaml", allow)
	Write(t, "study", "c.yaml",
		strings.Replace(programConfig, "sh mine.sh", "{command: ./mine.sh, files: [lib/helper.sh]}", 1))
	for file, text := range map[string]string{"mine.sh": "#!/bin/sh\n. lib/helper.sh\n", "lib/helper.sh": "echo c\n"} {
		succeed(t, "run", "study/c.yaml", allow)
		Write(t, "study", file, text)
		states := cells(rowsOf(t, succeed(t, "run", "study/c.yaml", "--dry-run")), "state")
		if !reflect.DeepEqual(states, []string{"done", "missing"}) {
			t.Errorf("after a change to %s, the runs are %v", file, states)
		}
	}
	Must(0, os.RemoveAll("study"))
	succeed(t, "export", "ns2", "out/c", "--set", "placement.method=mine", allow)
	succeed(t, "run", "out/c", "--out", "again", allow)
	if Text("again/runs.csv") != Text("out/c/runs.csv") || Text("again/config.yaml") != Text("out/c/config.yaml") {
		t.Error("the copies give something else")
	}
}

func TestABadProgramGetsAClearError(t *testing.T) {
	withProgram(t, "")
	for script, want := range map[string]string{
		"":                      "it chose 0 servers",
		"echo c; echo New York": "it chose 2 servers",
		"echo c c":              `"c" twice`,
		"echo r1":               "is a leaf",
		"echo d":                "is forbidden",
		"echo Done":             "must print only ids",
		"echo oops >&2; exit 3": "(exit status 3), and its stderr ends with: oops",
		"yes":                   "more than 16 MiB",
	} {
		Write(t, "study", "mine.sh", script)
		refuses(t, want, "run", "study/c.yaml", allow)
	}
	for set, want := range map[string]string{
		"placement.programs.mine=absent-program": "is not on PATH",
		"placement.programs.mine=study/mine.sh":  "is not executable",
		"placement.programs.mine=sh a.sh | sort": "no shell",
		"placement.programs.mine=[]":             "is empty",
		"placement.programs.optimal=sh":          "built-in",
		"placement.method=mien":                  "did you mean mine?",
		"placement.time_limit=0":                 "above 0",
	} {
		refuses(t, want, "run", "study/c.yaml", allow, "--set", set)
	}
}

func TestAHungProgramIsKilledWithItsChildren(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	Must(0, syscall.Mkfifo(pipe, 0o600))
	withProgram(t, "(echo started; sleep 20; echo survived) > '"+pipe+"' & wait")
	heard := make(chan string)
	go func() { heard <- Text(pipe) }() // which ends when the last writer does
	refuses(t, "no answer within 1s", "run", "study/c.yaml", allow, "--set", "placement.time_limit=1s")
	got := <-heard
	if got != "started\n" {
		t.Errorf("the child said %q", got)
	}
}

func TestThePythonExample(t *testing.T) {
	Long(t)
	Tool(t, "python3", "python3")
	t.Chdir(t.TempDir())
	succeed(t, "run", Path("examples/program/compare.yaml"), allow, "--set", "repeat=2", "--set", "output.report=false")
	if len(Table(t, "out/compare/runs.csv")) != 12 || !isThere("out/compare/plot.pdf") {
		t.Error("the comparison is not whole")
	}
	if !strings.Contains(Text(Path("docs/walkthroughs/heuristic.md")), Text(Path("examples/program/heaviest.py"))) {
		t.Error("the docs show another script")
	}
}
