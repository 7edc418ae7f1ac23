//go:build unix

package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	. "pgmsim/internal/dev/testkit"
)

const eightyRuns = `repeat: 40
topology: {nodes: 60}
traffic: {duration: 10s}
sweep: {protocol.profile: [local, ns2]}
output: {report: false}
`

// unbroken returns a config, and the runs.csv of running it in one go.
func unbroken(t *testing.T) (config, runs string) {
	text := eightyRuns
	if testing.Short() {
		text = strings.Replace(text, "nodes: 60", "nodes: 12", 1) + "placement: {servers: 2}\n"
	}
	config = Write(t, t.TempDir(), "study.yaml", text)
	out := t.TempDir()
	succeed(t, "run", config, "--out", out)
	return config, Text(out, "runs.csv")
}

func records(out string) int { return len(Must(filepath.Glob(filepath.Join(out, "records", "*.pb")))) }

func awaitRecords(t *testing.T, out string, n int) {
	deadline := time.Now().Add(2 * time.Minute)
	for records(out) < n {
		time.Sleep(time.Millisecond)
		if time.Now().After(deadline) {
			t.Fatalf("only %d of %d records appeared", records(out), n)
		}
	}
}

func TestKilledAtRandomMoments(t *testing.T) {
	config, want := unbroken(t)
	out := t.TempDir()
	rng := rand.New(rand.NewPCG(1, 2))
	for kill := range 14 {
		cmd := process(t, self(), "run", config, "--out", out)
		Must(0, cmd.Start())
		awaitRecords(t, out, min(7*kill, 80)) // the first is killed starting, the last ones exporting
		time.Sleep(time.Duration(rng.IntN(15000)) * time.Microsecond)
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
	succeed(t, "run", config, "--out", out)
	if Text(out, "runs.csv") != want {
		t.Error("runs.csv differs from that of an unbroken run")
	}
}

func TestThreeShardProcessesShareAFolder(t *testing.T) {
	config, want := unbroken(t)
	out := t.TempDir()
	const shards = `for i in 0 1 2; do "$0" run "$1" --out "$2" --shard $i/3 --quiet >/dev/null & done; wait`
	said := Must(process(t, "sh", "-c", shards, self(), config, out).CombinedOutput())
	if len(said) > 0 || Text(out, "runs.csv") != want {
		t.Errorf("runs.csv differs, or the shards said %q", said)
	}
}

// interrupt starts a run, presses Ctrl-C once it has three records, and returns its stderr.
func interrupt(t *testing.T, cmd *exec.Cmd, out string) *strings.Builder {
	said := new(strings.Builder)
	cmd.Stderr = said
	Must(0, cmd.Start())
	awaitRecords(t, out, 3)
	Must(0, cmd.Process.Signal(syscall.SIGINT))
	_ = cmd.Wait()
	return said
}

func TestCtrlCKeepsWhatIsFinished(t *testing.T) {
	out := t.TempDir()
	cmd := process(t, self(), "run", "table4", "--set", "repeat=5000", "--set", "topology.seed=1", "--out", out)
	said := interrupt(t, cmd, out)
	code := cmd.ProcessState.ExitCode()
	stoppedEarly := records(out) >= 3 && records(out) <= 5000
	if code != exitFailure || !strings.Contains(said.String(), "interrupted") || !stoppedEarly {
		t.Errorf("exit %d with %d records: %s", code, records(out), said)
	}
}

func TestAFullDiskIsNamedAndLosesNothing(t *testing.T) {
	config, want := unbroken(t)
	out := t.TempDir()
	// A limit on the size of a file fails a write as a full disk does. The records fit, and packets.csv does not.
	cmd := process(t, "sh", "-c", `ulimit -f 200; exec "$0" run "$1" --out "$2"`, self(), config, out)
	failure, _ := cmd.CombinedOutput()
	code := cmd.ProcessState.ExitCode()
	if code != exitFailure || !strings.Contains(string(failure), "packets.csv: the disk is full") {
		t.Errorf("exit %d: %s", code, failure)
	}
	_, _, said := call(t, "run", config, "--out", out)
	if !strings.Contains(said, "0 done now, 80 kept") || Text(out, "runs.csv") != want {
		t.Errorf("afterwards: %s", said)
	}
}

func TestTenThousandRunsUnderFewOpenFiles(t *testing.T) {
	Long(t)
	const text = "repeat: 100\ntopology: {nodes: 10}\ntraffic: {packets: 5}\nsweep: {seed: 1..100}"
	config := Write(t, t.TempDir(), "c.yaml", text)
	out := t.TempDir()
	cmd := process(t, "sh", "-c", `ulimit -n 256; exec "$0" run "$1" --out "$2"`, self(), config, out)
	if said, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	_, _, said := call(t, "run", config, "--out", out)
	if !strings.Contains(said, "0 done now, 10000 kept") || len(Table(t, filepath.Join(out, "runs.csv"))) != 10000 {
		t.Errorf("the second call: %s", said)
	}
}

func TestADryRunListsWhatIsDoneAndWhatIsMissing(t *testing.T) {
	out := t.TempDir()
	succeed(t, "run", "crying-baby", "--set", "repeat=2", "--set", "traffic.packets=50", "--out", out)
	listed := rowsOf(t, succeed(t, "run", out, "--dry-run", "--set", "repeat=3"))
	if len(listed) != 9 || listed[1]["state"] != "done" || listed[2]["state"] != "missing" {
		t.Errorf("listed %v", listed)
	}
}

func TestTheSameConfigStartedTwiceDoesEachRunOnce(t *testing.T) {
	config, want := unbroken(t)
	out := t.TempDir()
	first := process(t, self(), "run", config, "--out", out, "--jobs", "1")
	Must(0, first.Start())
	awaitRecords(t, out, 1)
	Must(0, first.Process.Signal(syscall.SIGSTOP)) // so that it cannot finish before the second has looked

	second := process(t, self(), "run", config, "--out", out)
	said := bufio.NewReader(Must(second.StderrPipe()))
	Must(0, second.Start())
	notice, _ := said.ReadString('\n')
	Must(0, first.Process.Signal(syscall.SIGCONT))
	rest := string(Must(io.ReadAll(said)))
	Must(0, errors.Join(first.Wait(), second.Wait()))

	checkSaid(t, notice, "already under way", fmt.Sprint("process ", first.Process.Pid))
	checkSaid(t, rest, "0 done now, 80 kept")
	if Text(out, "runs.csv") != want {
		t.Error("runs.csv differs from that of an unbroken run")
	}
}

func TestASecondStartTakesOverFromAKilledFirst(t *testing.T) {
	config, want := unbroken(t)
	out := t.TempDir()
	first := process(t, self(), "run", config, "--out", out, "--jobs", "1")
	Must(0, first.Start())
	awaitRecords(t, out, 1)
	Must(0, first.Process.Signal(syscall.SIGSTOP))

	second := process(t, self(), "run", config, "--out", out)
	said := bufio.NewReader(Must(second.StderrPipe()))
	Must(0, second.Start())
	notice, _ := said.ReadString('\n')
	Must(0, first.Process.Kill())
	_ = first.Wait()
	Must(io.ReadAll(said))
	Must(0, second.Wait())

	checkSaid(t, notice, "already under way")
	left := append(Must(filepath.Glob(out+"/records/*.partial-*")), Must(filepath.Glob(out+"/.claim*"))...)
	if Text(out, "runs.csv") != want || len(left) > 0 {
		t.Errorf("runs.csv differs, or these are left: %v", left)
	}
}

func TestOldOutputsDoNotStandBesideAGrownConfig(t *testing.T) {
	out := runTiny(t, "--set", "repeat=2")
	before := Text(out, "runs.csv")
	cmd := process(t, self(), "run", out, "--set", "repeat=50000")
	said := interrupt(t, cmd, out)

	outdated := filepath.Join(out, "earlier", "outdated")
	if _, err := os.Stat(filepath.Join(out, "runs.csv")); err == nil {
		t.Error("the old runs.csv stands beside the new config")
	}
	if Text(outdated, "runs.csv") != before || !strings.Contains(Text(outdated, "config.yaml"), "repeat: 2\n") {
		t.Error("the old outputs are not kept with their config")
	}
	checkSaid(t, said.String(), outdated)

	succeed(t, "report", out)
	_, err := os.Stat(filepath.Join(out, "earlier"))
	if err == nil || !strings.HasPrefix(Text(out, "runs.csv"), before) {
		t.Error("the new outputs have not taken the place of the old")
	}
}
