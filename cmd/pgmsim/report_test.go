package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestASuitesIndexLeadsToEachPart(t *testing.T) {
	t.Chdir(t.TempDir())
	Write(t, "", "sound.yaml", tinyRuns+"description: <b>bold</b>\nsweep: {seed: 1..2}\nplot: {x: seed}")
	Write(t, "", "lossy.yaml", "topology: {nodes: 10, loss: 100%}\nplacement: {method: none}\ntraffic: {packets: 5}")
	succeed(t, "run", Write(t, "", "both.yaml", "experiments: [sound.yaml, lossy.yaml]"))
	index := Text("out/both/index.html")
	checkSaid(t, index, "&lt;b&gt;bold", "<svg", "Data was lost", "lossy/report.html", "sound/plot.svg")
	for _, link := range regexp.MustCompile(`href="\./(.*?)"`).FindAllStringSubmatch(index, -1) {
		if _, err := os.Stat(filepath.Join("out/both", link[1])); err != nil {
			t.Error(err)
		}
	}
	Must(0, os.Remove("out/both/index.html"))
	succeed(t, "report", "out/both")
	if Text("out/both/index.html") != index {
		t.Error("report builds another index than run")
	}
	Must(0, os.Remove(Must(filepath.Glob("out/both/sound/records/*.pb"))[0]))
	succeed(t, "report", "out/both")
	checkSaid(t, Text("out/both/index.html"), "The figures lack 1 run.")
}

const tinyRuns = "topology: {nodes: 10}\nplacement: {servers: 1}\ntraffic: {packets: 5}\noutput: {report: false}\n"

// runTiny runs a config of tiny runs with some more arguments, and returns its folder.
func runTiny(t *testing.T, args ...string) string {
	out := t.TempDir()
	succeed(t, append([]string{"run", Write(t, t.TempDir(), "tiny.yaml", tinyRuns), "--out", out}, args...)...)
	return out
}

func checkSaid(t *testing.T, said string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(said, want) {
			t.Errorf("no %q in:\n%s", want, said)
		}
	}
}

func TestManyMissingRunsAreSummarised(t *testing.T) {
	out := runTiny(t, "--set", "repeat=100", "--set", "sweep.seed=1..20", "--shard", "0/50")
	Write(t, "", Must(filepath.Glob(filepath.Join(out, "records", "*.pb")))[0], "torn")
	_, _, said := call(t, "report", out)
	checkSaid(t, said,
		"1961 runs are missing and 39 finished",
		"1960 missing, such as r",
		"1 missing, such as r", "its record is damaged",
		"lacks 99: repetitions ",
		"lacks 98: repetitions 1..49, 51..99\n",
		"15 more sweep points lack 1470 in all",
		"--dry-run",
	)
	if strings.Count(said, "\n") > 12 {
		t.Errorf("too many lines:\n%s", said)
	}
}

func TestAMergeSaysWhyItLeavesRuns(t *testing.T) {
	merge := func(into, from string) string {
		_, _, said := call(t, "report", into, "--merge", from)
		return said
	}
	ours := runTiny(t, "--set", "repeat=4", "--shard", "0/4")
	checkSaid(t, merge(ours, runTiny(t, "--set", "repeat=4", "--set", "seed=2", "--set", "name=other")),
		"took 0 runs", "4 are of another config, and stay out: seed is 2 there and 1 here\n")
	checkSaid(t, merge(ours, runTiny(t, "--set", "repeat=4", "--shard", "4/5")), "it has no finished runs")

	damaged := runTiny(t, "--set", "repeat=4", "--shard", "1/4")
	Write(t, "", Must(filepath.Glob(filepath.Join(damaged, "records", "*.pb")))[0], "torn")
	checkSaid(t, merge(ours, damaged), "took 0 runs", "1 are damaged there")
	checkSaid(t, merge(ours, runTiny(t, "--set", "repeat=6")),
		"took 3 runs", "1 were here already", "2 are of another config", "repeat is 6 there and 4 here")

	net := Write(t, t.TempDir(), "net.csv", "from,to,delay_ms,loss\ns,r,1,0\n")
	before := runTiny(t, "--set", "topology.file="+net)
	Write(t, "", net, "from,to,delay_ms,loss\ns,r,2,0\n")
	checkSaid(t, merge(before, runTiny(t, "--set", "topology.file="+net)), "net.csv has other content there")
}
