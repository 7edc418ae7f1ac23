//go:build unix && slurm

package main

import (
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// This needs a running Slurm: .ci/with-slurm starts one.
func TestSlurmGivesTheBytesOfOneRun(t *testing.T) {
	config, want := unbroken(t)
	out := t.TempDir()
	t.Setenv("PGMSIM_AS_MAIN", "1")
	said := succeed(t, "slurm", config, "--out", out, "--shards", "3", "--submit",
		"--", "--time=5", "--comment=$(id)", "--wait")
	if Text(out, "runs.csv") != want || !strings.Contains(said, "Submitted job array") {
		t.Errorf("runs.csv differs from that of an unbroken run; the command said %q", said)
	}
	jobs := string(Must(process(t, "scontrol", "show", "jobs").Output()))
	if strings.Count(jobs, "JobState=COMPLETED") != 4 || strings.Count(jobs, "Comment=$(id)") != 4 {
		t.Errorf("want three shards and the report, each with the user's options:\n%s", jobs)
	}
}
