//go:build unix

package main

import (
	"math/rand/v2"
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
	config = Write(t, t.TempDir(), "study.yaml", eightyRuns)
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

func TestCtrlCKeepsWhatIsFinished(t *testing.T) {
	out := t.TempDir()
	cmd := process(t, self(), "run", "table4", "--set", "repeat=5000", "--set", "topology.seed=1", "--out", out)
	said := new(strings.Builder)
	cmd.Stderr = said
	Must(0, cmd.Start())
	awaitRecords(t, out, 3)
	Must(0, cmd.Process.Signal(syscall.SIGINT))
	_ = cmd.Wait()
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
	if testing.Short() {
		t.Skip("long")
	}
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
