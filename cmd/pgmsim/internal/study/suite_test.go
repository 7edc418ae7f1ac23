package study

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgmsim/experiments"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

func TestASuiteHasWhatOtherShardsAddedSinceItsPartsWereExported(t *testing.T) {
	config := Write(t, t.TempDir(), "lossy.yaml", `repeat: 2
topology: {nodes: 25}
placement: {servers: 3}
traffic: {packets: 60}
protocol: {profile: ns2}
output: {report: false}
`)
	top := t.TempDir()
	dir := filepath.Join(top, "lossy")
	runShard := func(index int) {
		options := experiments.Options{Dir: dir, Shard: experiments.Shard{Index: index, Count: 2}}
		Must(Must(Must(experiments.Load(config)).Prepare(t.Context(), options)).Run(t.Context()))
	}
	export := func() Export { return Export{Dir: dir, Summary: Must(results.Build(t.Context(), dir))} }
	suiteOf := func(part Export) string {
		Must(BuildSuite(t.Context(), top, []Export{part}))
		return Text(top, "verdicts.json") + Text(top, "index.html")
	}

	runShard(0)
	beforeTheLastRun := export()
	runShard(1)
	Must(0, os.Remove(filepath.Join(dir, "cures.pb")))
	beforeTheCures := export()
	runShard(1)
	want := suiteOf(export())
	if !strings.Contains(want, `"cured"`) {
		t.Fatalf("the whole suite has no cure: %s", want)
	}
	if suiteOf(beforeTheLastRun) != want {
		t.Error("the suite lacks the last run")
	}
	if suiteOf(beforeTheCures) != want {
		t.Error("the suite lacks the cures")
	}
}
