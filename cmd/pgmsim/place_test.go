package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

type placed struct {
	Servers    []string `json:"servers"`
	MakespanMs float64  `json:"makespan_ms"`
	BoundMs    float64  `json:"lp_bound_ms"`
	Search     struct {
		Gains []gain `json:"gains"`
	} `json:"search"`
}

func placeAsJSON(t *testing.T, args ...string) placed {
	t.Helper()
	printed := succeed(t, append([]string{"place", "--format", "json"}, args...)...)
	var p placed
	Must(0, json.Unmarshal([]byte(printed), &p))
	return p
}

func TestPlace(t *testing.T) {
	n50 := Path("testdata", "placement", "n50.csv")
	best := placeAsJSON(t, n50, "--method", "optimal", "--servers", "3")
	if math.Abs(best.MakespanMs-85.4056) > 1e-4 || len(best.Servers) != 3 || best.Servers[0] != "0" {
		t.Errorf("got %+v", best)
	}
	judged := placeAsJSON(t, n50, "--nodes", strings.Join(best.Servers[1:], ","))
	if judged.MakespanMs != best.MakespanMs {
		t.Errorf("the same servers by name: %+v", judged)
	}
	other := placeAsJSON(t, n50, "--servers", "3", "--forbid", best.Servers[1])
	if slices.Contains(other.Servers, best.Servers[1]) {
		t.Errorf("with a forbidden node: %+v", other)
	}
	searched := placeAsJSON(t, n50, "--method", "search", "--servers", "3", "--budget", "10000")
	if len(searched.Servers) != 3 || len(searched.Search.Gains) != 4 {
		t.Errorf("by search: %+v", searched)
	}
}

func TestBoundsWithAndWithoutGLPK(t *testing.T) {
	Tool(t, "glpsol", "glpk-utils")
	n25 := Path("testdata", "placement", "n25.csv")
	solved := succeed(t, "export", "mip", n25, "--servers", "3", "--solve")
	if !strings.Contains(solved, "61.4256 ms") || !strings.Contains(solved, "81.5664 ms") {
		t.Errorf("got %q", solved)
	}
	bounded := placeAsJSON(t, n25, "--servers", "3", "--bound")
	if math.Abs(bounded.BoundMs-61.4256) > 1e-4 {
		t.Errorf("got %+v", bounded)
	}
	t.Setenv("PATH", "")
	code, stdout, stderr := call(t, "place", n25, "--bound")
	if code != 0 || !strings.Contains(stdout, "absent") || !strings.Contains(stderr, "glpk-utils") {
		t.Errorf("exit %d: %s%s", code, stdout, stderr)
	}
}

func TestPublicFilesRunWithFlagsOnlyForWhatTheyLack(t *testing.T) {
	dir := PublicTopologies(t)
	const text = "traffic: {packets: 5}\nplacement: {method: optimal}\noutput: {report: false}"
	config := Write(t, t.TempDir(), "c.yaml", text)
	for _, file := range Table(t, filepath.Join(dir, "expected.tsv")) {
		path := filepath.Join(dir, file["file"])
		out := t.TempDir()
		placeArgs := []string{path}
		runArgs := []string{"run", config, "--out", out, "--set", "topology.file=" + path}
		if file["delay_from"] == "none" {
			placeArgs = append(placeArgs, "--delay-per-weight", "1ms")
			runArgs = append(runArgs, "--set", "topology.delay_per_weight=1ms")
		}
		succeed(t, runArgs...)
		got := Table(t, filepath.Join(out, "runs.csv"))[0].Float("model_makespan_ms")
		want := placeAsJSON(t, placeArgs...).MakespanMs
		if math.Abs(got-want) > 1e-5 {
			t.Errorf("%s: run has %v ms and place %v", file["file"], got, want)
		}
	}
}
