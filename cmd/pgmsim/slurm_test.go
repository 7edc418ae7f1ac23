//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestTheJobScriptsKeepNamesText(t *testing.T) {
	t.Chdir(t.TempDir())
	const hostile = "$(touch pwned) `touch pwned` 'a\"\n#SBATCH -x"
	Write(t, "", "sbatch", `#!/bin/sh
printf '%s\0' "$@" >> "$LOG"
for last; do :; done
SLURM_ARRAY_TASK_ID=0 sh "$last" >&2
echo '7;cluster'
`)
	Must(0, os.Chmod("sbatch", 0o700))
	Must(0, os.Chmod(Write(t, "", "scontrol", "#!/bin/sh\n"), 0o700))
	here := Must(os.Getwd())
	t.Setenv("PATH", here+":"+os.Getenv("PATH"))
	t.Setenv("LOG", filepath.Join(here, "log"))
	t.Setenv("PGMSIM_AS_MAIN", "1")
	succeed(t, "slurm", "crying-baby", "--set", "name="+hostile, "--set", "repeat=1", "--out", hostile,
		"--shards", "1", "--submit", "--", "--comment="+hostile, "--array=0%1")
	log := Text("log")
	if strings.Count(log, "\x00--comment="+hostile+"\x00") != 2 || strings.Count(log, "--array=0%1") != 1 ||
		!strings.Contains(log, "--dependency=afterany:7\x00") {
		t.Errorf("sbatch got %q", log)
	}
	pwned := append(Must(filepath.Glob("*/*/pwned")), Must(filepath.Glob("pwned"))...)
	if len(pwned) > 0 || len(Table(t, filepath.Join(hostile, "runs.csv"))) != 3 {
		t.Error("a name was run as a command, or the jobs did not finish")
	}
}

func TestAnArrayThatDropsShardsIsRefusedBeforeWriting(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out")
	code, _, said := call(t, "slurm", "table4", "--out", out, "--shards", "4", "--", "--array=0-1")
	checkSaid(t, said, "0-3", "--throttle")
	if _, err := os.Stat(out); code != exitBadInput || err == nil {
		t.Errorf("exit %d, and the folder gives %v", code, err)
	}
}

func TestTheScriptsComeWithAdviceOnMemory(t *testing.T) {
	_, _, said := call(t, "slurm", "table4", "--out", t.TempDir())
	checkSaid(t, said, "1024 MiB", "--mem-per-cpu=1280M")
}
