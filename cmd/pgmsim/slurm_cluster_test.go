//go:build unix && slurm

package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// These tests need a running Slurm, which .ci/with-slurm starts.

func TestSlurmGivesTheBytesOfOneRun(t *testing.T) {
	config, want := unbroken(t)
	out := t.TempDir()
	t.Setenv("PGMSIM_AS_MAIN", "1")
	said := succeed(t, "slurm", config, "--out", out, "--shards", "3", "--throttle", "2", "--submit",
		"--", "--mem-per-cpu=1280M", "--quiet", "--time=5", "--comment=$(id)", "--wait")
	if Text(out, "runs.csv") != want || !strings.Contains(said, "Submitted job array") {
		t.Errorf("runs.csv differs from that of an unbroken run; the command said %q", said)
	}
	jobs := string(Must(process(t, "scontrol", "show", "jobs").Output()))
	if strings.Count(jobs, "JobState=COMPLETED") != 4 || strings.Count(jobs, "Comment=$(id)") != 4 {
		t.Errorf("want three shards and the report, each with the user's options:\n%s", jobs)
	}
	if !strings.Contains(jobs, "ArrayTaskThrottle=2") {
		t.Errorf("the array is not throttled:\n%s", jobs)
	}
}

func queued(t *testing.T) string {
	return strings.TrimSpace(string(Must(process(t, "squeue", "--noheader", "--format=%F").Output())))
}

func TestSlurmsLimitOnArraysIsHeeded(t *testing.T) {
	code, _, said := call(t, "slurm", "table4", "--out", t.TempDir(), "--shards", "9", "--submit")
	checkSaid(t, said, "MaxArraySize", "--shards 8 or fewer")
	if code != exitBadInput || queued(t) != "" {
		t.Errorf("exit %d, with jobs %q", code, queued(t))
	}
}

func TestSlurmRefusingTheReportLeavesTheArraysID(t *testing.T) {
	// This sbatch sends the report alone to a partition that the cluster lacks.
	wrapper := fmt.Sprintf(`#!/bin/sh
case "$*" in *report.sh) set -- --partition=absent "$@";; esac
exec %s "$@"
`, Tool(t, "sbatch", "slurm-client"))
	bin := t.TempDir()
	Must(0, os.Chmod(Write(t, bin, "sbatch", wrapper), 0o700))
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	code, _, said := call(t, "slurm", "table4", "--out", t.TempDir(), "--shards", "2", "--submit", "--", "--hold")
	array := queued(t)
	Must(process(t, "scancel", array).Output())
	checkSaid(t, said, "invalid partition", "scancel "+array+"\n")
	if code != exitFailure {
		t.Errorf("exit %d", code)
	}
}
