//go:build unix

package main

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	. "pgmsim/internal/dev/testkit"
)

const study = "repeat: 40\ntopology: {nodes: 60}\ntraffic: {duration: 10s}\nsweep: {protocol.profile: [local, ns2]}\noutput: {report: false}\n"

// unbroken returns a config, and the runs.csv of running it in one go.
func unbroken(t *testing.T) (config, runs string) {
	config, out := Write(t, t.TempDir(), "study.yaml", study), t.TempDir()
	succeed(t, "run", config, "--out", out)
	return config, Text(out, "runs.csv")
}

func records(out string) int { return len(Must(filepath.Glob(filepath.Join(out, "records", "*.pb")))) }

func awaitRecords(t *testing.T, out string, n int) {
	for deadline := time.Now().Add(2 * time.Minute); records(out) < n; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("only %d of %d records appeared", records(out), n)
		}
	}
}

func TestKilledAtRandomMoments(t *testing.T) {
	config, want := unbroken(t)
	out, rng := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	for kill := range 14 {
		cmd := process(t, self(), "run", config, "--out", out)
		Must(0, cmd.Start())
		awaitRecords(t, out, min(7*kill, 80)) // the first is killed starting, the last ones exporting
		time.Sleep(time.Duration(rng.IntN(15000)) * time.Microsecond)
		_, _ = cmd.Process.Kill(), cmd.Wait()
	}
	if succeed(t, "run", config, "--out", out); Text(out, "runs.csv") != want {
		t.Error("runs.csv differs from that of an unbroken run")
	}
}

func TestThreeShardProcessesShareAFolder(t *testing.T) {
	config, want := unbroken(t)
	out := t.TempDir()
	shards := process(t, "sh", "-c", `for i in 0 1 2; do "$0" run "$1" --out "$2" --shard $i/3 --quiet >/dev/null & done; wait`, self(), config, out)
	if said := Must(shards.CombinedOutput()); len(said) > 0 || Text(out, "runs.csv") != want {
		t.Errorf("runs.csv differs, or the shards said %q", said)
	}
}

func TestCtrlCKeepsWhatIsFinished(t *testing.T) {
	out := t.TempDir()
	cmd, said := process(t, self(), "run", "table4", "--set", "repeat=5000", "--set", "topology.seed=1", "--out", out), new(strings.Builder)
	cmd.Stderr = said
	Must(0, cmd.Start())
	awaitRecords(t, out, 3)
	Must(0, cmd.Process.Signal(syscall.SIGINT))
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(said.String(), "interrupted") || records(out) < 3 || records(out) > 5000 {
		t.Errorf("exit %d with %d records: %s", cmd.ProcessState.ExitCode(), records(out), said)
	}
}

func TestAFullDiskIsNamedAndLosesNothing(t *testing.T) {
	config, want := unbroken(t)
	out := t.TempDir()
	// A limit on the size of a file fails a write as a full disk does. The records fit, and packets.csv does not.
	cmd := process(t, "sh", "-c", `ulimit -f 200; exec "$0" run "$1" --out "$2"`, self(), config, out)
	if said, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(said), "packets.csv: the disk is full") {
		t.Errorf("exit %d: %s", cmd.ProcessState.ExitCode(), said)
	}
	if _, _, said := call(t, "run", config, "--out", out); !strings.Contains(said, "0 done now, 80 kept") || Text(out, "runs.csv") != want {
		t.Errorf("afterwards: %s", said)
	}
}

func TestTenThousandRunsUnderFewOpenFiles(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	config, out := Write(t, t.TempDir(), "c.yaml", "repeat: 100\ntopology: {nodes: 10}\ntraffic: {packets: 5}\nsweep: {seed: 1..100}"), t.TempDir()
	if said, err := process(t, "sh", "-c", `ulimit -n 256; exec "$0" run "$1" --out "$2"`, self(), config, out).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	if _, _, said := call(t, "run", config, "--out", out); !strings.Contains(said, "0 done now, 10000 kept") || len(Table(t, filepath.Join(out, "runs.csv"))) != 10000 {
		t.Errorf("the second call: %s", said)
	}
}

func TestTheJobScriptsKeepNamesText(t *testing.T) {
	t.Chdir(t.TempDir())
	const hostile = "$(touch pwned) `touch pwned` 'a\"\n#SBATCH -x"
	Write(t, "", "sbatch", "#!/bin/sh\nprintf '%s\\0' \"$@\" >> \"$LOG\"\nfor last; do :; done\nSLURM_ARRAY_TASK_ID=0 sh \"$last\" >&2\necho '7;cluster'\n")
	Must(0, os.Chmod("sbatch", 0o700))
	here := Must(os.Getwd())
	t.Setenv("PATH", here+":"+os.Getenv("PATH"))
	t.Setenv("LOG", filepath.Join(here, "log"))
	t.Setenv("PGMSIM_AS_MAIN", "1")
	succeed(t, "slurm", "crying-baby", "--set", "name="+hostile, "--set", "repeat=1", "--out", hostile, "--shards", "1", "--submit", "--", "--comment="+hostile, "--array=0%1")
	log := Text("log")
	if strings.Count(log, "\x00--comment="+hostile+"\x00") != 2 || strings.Count(log, "--array=0%1") != 1 || !strings.Contains(log, "--dependency=afterany:7\x00") {
		t.Errorf("sbatch got %q", log)
	}
	if pwned := Must(filepath.Glob("*/*/pwned")); len(pwned)+len(Must(filepath.Glob("pwned"))) > 0 || len(Table(t, filepath.Join(hostile, "runs.csv"))) != 3 {
		t.Error("a name was run as a command, or the jobs did not finish")
	}
}
