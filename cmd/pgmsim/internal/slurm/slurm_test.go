package slurm

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/shell"
	. "pgmsim/internal/dev/testkit"
)

func TestAUsersArrayMustHaveJustTheShards(t *testing.T) {
	check := func(options string) error { return Request{Shards: 4, Options: strings.Fields(options)}.Check() }
	for _, options := range []string{
		"", "--array=0-3", "--array 0-3%2", "-a0,1-3", "-a 0-3:2,1-3:2", "--array=0 --array=0-3",
		"-J -a0", "-pa100", "--account=a",
	} {
		if err := check(options); err != nil {
			t.Errorf("%s: %v", options, err)
		}
	}
	for _, options := range []string{
		"--array=0-1", "--array=1-4", "--array=0-4", "--array 0-3:2", "--arr=0", "-a0-2%1", "-a 3", "-Ha0-1", "-vHa 0",
		"--array=", "--array", "--array=-1-3", "--array=0-3:0", "--array=x", "--wrap=true",
	} {
		if err := check(options); !badinput.Is(err) {
			t.Errorf("%s gave %v", options, err)
		}
	}
}

func TestTheAdviceOnMemory(t *testing.T) {
	t.Setenv("SBATCH_MEM_PER_CPU", "")
	t.Setenv("SBATCH_MEM_PER_NODE", "")
	for options, want := range map[string]string{
		"":                     "no --mem is given",
		"--mem-bind=local":     "no --mem is given",
		"--mem=2G -c4":         "512 MiB for each CPU",
		"--mem-per-cpu 1000":   "1000 MiB for each CPU",
		"--mem=2G":             "",
		"--mem=0 -c 64":        "",
		"--mem-per-cpu=1280MB": "",
	} {
		got := Request{Options: strings.Fields(options)}.MemoryAdvice(1 << 30)
		advises := strings.Contains(got, "--mem-per-cpu=1280M")
		if !strings.HasPrefix(got, want) || advises != (want != "") {
			t.Errorf("%q: got %q, want %q", options, got, want)
		}
	}
}

// A submission is what submit.sh did with stand-ins for sbatch and scontrol.
type submission struct {
	code  int
	said  string
	calls []string // of sbatch
}

// submit takes the body of sbatch, which finds its script in $script, and the cluster's settings.
func submit(t *testing.T, r Request, sbatch, settings string) submission {
	Tool(t, "sh", "dash")
	dir := t.TempDir()
	log := Write(t, dir, "log", "")
	for name, body := range map[string]string{
		"sbatch":   `echo "$* ${SBATCH_ARRAY_INX:-}" >> "$LOG"; for script; do :; done; ` + sbatch,
		"scontrol": "echo " + shell.Quote(settings),
	} {
		Must(0, os.Chmod(Write(t, dir, name, "#!/bin/sh\n"+body), 0o700))
	}
	job := Job{Request: r, Name: "study", Program: "pgmsim", Dir: dir, Folders: []string{dir}}
	cmd := exec.CommandContext(t.Context(), "sh", Must(job.Write()))
	cmd.Env = append(os.Environ(), "PATH="+dir+":"+os.Getenv("PATH"), "LOG="+log,
		"SBATCH_ARRAY_INX=from-the-environment")
	said, _ := cmd.CombinedOutput()
	calls := slices.Collect(strings.Lines(Text(log)))
	return submission{code: cmd.ProcessState.ExitCode(), said: string(said), calls: calls}
}

func TestEachJobGetsItsOwnOptions(t *testing.T) {
	r := Request{Shards: 9, Throttle: 2, Options: []string{"-HQW", "--time", "5"}}
	got := submit(t, r, "echo 7", "")
	want := []string{
		"--parsable --job-name=study --output=shard-%A_%a.log --array=0-8%2 -H --time 5 shard.sh \n",
		"--parsable --job-name=study-report --output=report-%j.log -H -W --time 5 --dependency=afterany:7 report.sh \n",
	}
	if got.code != 0 || !slices.Equal(got.calls, want) {
		t.Errorf("got %+v", got)
	}
}

func TestTheReportFollowsTheArrayToItsCluster(t *testing.T) {
	got := submit(t, Request{Shards: 2, Options: []string{"-M", "east,west"}}, "echo '7;west'", "")
	follows := strings.Contains(got.calls[1], "east,west --dependency=afterany:7 --clusters=west report.sh")
	if got.code != 0 || !follows || !strings.Contains(got.said, "on cluster west") {
		t.Errorf("got %+v", got)
	}
}

func TestARefusedReportLeavesTheArraysID(t *testing.T) {
	got := submit(t, Request{Shards: 2}, `[ $script = shard.sh ] && echo '7;west'`, "")
	if got.code != ExitNoReport || !strings.Contains(got.said, "scancel --clusters=west 7") {
		t.Errorf("got %+v", got)
	}
}

func TestARefusedArrayGetsNoReport(t *testing.T) {
	got := submit(t, Request{Shards: 2}, "exit 1", "")
	if got.code != ExitNotSubmitted || len(got.calls) != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestAJobThatFailsUnderWaitWasNotRefused(t *testing.T) {
	got := submit(t, Request{Shards: 2}, "echo 7; exit 1", "")
	if got.code != ExitIncomplete || !strings.Contains(got.said, "Submitted job array 7") {
		t.Errorf("got %+v", got)
	}
}

func TestTheLowerLimitOnArraysIsHeeded(t *testing.T) {
	const settings = "MaxArraySize            = 1001\nSchedulerParameters     = bf_continue,max_array_tasks=200,defer"
	got := submit(t, Request{Shards: 201}, "echo 7", settings)
	if got.code != ExitTooLarge || got.calls != nil || !strings.Contains(got.said, "--shards 200 or fewer") {
		t.Errorf("got %+v", got)
	}
	got = submit(t, Request{Shards: 200}, "echo 7", settings)
	if got.code != 0 {
		t.Errorf("at the limit: %+v", got)
	}
}
