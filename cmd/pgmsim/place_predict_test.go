package main

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

type predictedAnswer struct {
	Servers []string `json:"servers"`
	MeanMs  float64  `json:"predicted_mean_makespan_ms"`
	Bytes   float64  `json:"predicted_repair_bytes_per_packet"`
	Change  struct {
		Added   []string `json:"added"`
		Removed []string `json:"removed"`
	} `json:"change"`
}

func placeOnN50(t *testing.T, flags string) predictedAnswer {
	t.Helper()
	args := []string{"place", Path("testdata", "placement", "n50.csv"), "--format", "json"}
	var a predictedAnswer
	Must(0, json.Unmarshal([]byte(succeed(t, append(args, strings.Fields(flags)...)...)), &a))
	return a
}

func TestPlaceByPrediction(t *testing.T) {
	best := placeOnN50(t, "--method predicted --servers 3")
	longpath := placeOnN50(t, "--method longpath --servers 3 --predict")
	if best.MeanMs == 0 || best.MeanMs >= longpath.MeanMs {
		t.Errorf("got %+v, and by longpath %+v", best, longpath)
	}
	fewest := placeOnN50(t, "--method predicted --target 216ms")
	if !slices.Equal(fewest.Servers, best.Servers) {
		t.Errorf("for a target: %+v", fewest)
	}
	lean := placeOnN50(t, "--method predicted --objective traffic --target-bytes 10000")
	if lean.Bytes == 0 || lean.Bytes > 10000 {
		t.Errorf("for a target of traffic: %+v", lean)
	}
	moved := placeOnN50(t, "--today 1,2 --forbid 1")
	if len(moved.Servers) != 3 || len(moved.Change.Added) != 1 || !slices.Equal(moved.Change.Removed, []string{"1"}) {
		t.Errorf("one move: %+v", moved)
	}
	curve := rowsOf(t, succeed(t, "place", Path("testdata", "placement", "n50.csv"),
		"--method", "predicted", "--curve", "--servers", "3", "--format", "csv"))
	if len(curve) != 3 || int(curve[2].Float("predicted_mean_makespan_ms")) != int(best.MeanMs) {
		t.Errorf("the curve is %v", curve)
	}
}

func TestPlaceSaysWhatItCannotUseOfAConfig(t *testing.T) {
	t.Chdir(t.TempDir())
	Write(t, "", "net.csv", "from,to,delay_ms,loss\ns,a,1,0.1\na,r,1,0\n")
	Write(t, "", "feed.csv", "time_ms,bytes\n0,10\n5,10\n")
	for flags, want := range map[string]struct {
		code  int
		words string
	}{
		"--predict --set protocol.fec_group=8":                       {words: "sends no parity"},
		"--predict --set protocol.profile=ns2":                       {words: "no prediction"},
		"--method predicted --set protocol.profile=ns2":              {code: exitBadInput, words: "method search"},
		"--method search --set traffic.file=feed.csv --interval 1ms": {code: exitBadInput, words: "traffic.file"},
		"--moves 2": {code: exitBadInput, words: "--today"},
		"--today r": {code: exitBadInput, words: "is a leaf"},
	} {
		code, _, stderr := call(t, strings.Fields("place net.csv --servers 2 "+flags)...)
		if code != want.code || !strings.Contains(stderr, want.words) {
			t.Errorf("%s: exit %d, %q", flags, code, stderr)
		}
	}
}
