package main

import (
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestASuitesFolderResumesAndReports(t *testing.T) {
	out := t.TempDir()
	suite := Write(t, t.TempDir(), "both.yaml", "experiments: [crying-baby, tail-loss]")
	succeed(t, "run", suite, "--set", "repeat=2", "--set", "output.report=false", "--out", out, "--shard", "0/2")
	code, _, said := call(t, "report", out, "--require-all")
	if code != exitFailure || strings.Count(said, "missing run r") != 6 {
		t.Errorf("exit %d: %s", code, said)
	}
	_, _, said = call(t, "run", out)
	if strings.Count(said, "3 done now, 3 kept") != 2 {
		t.Errorf("resuming: %s", said)
	}
	succeed(t, "report", out, "--require-all")
}
