package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// scriptedCase has no randomness left in it: no loss but the script's, and no back-off.
func scriptedCase(seed uint64) (tree, config string) {
	rng := rand.New(rand.NewPCG(seed, 9))
	nodes := 3 + rng.IntN(12)
	name := func(v int) string { return []string{"n", "[exit] $x {", "é東"}[v%3] + strconv.Itoa(v) }
	parents, inner := make([]int, nodes), map[int]bool{}
	tree = "from,to,delay_ms,loss,bandwidth_mbps\n"
	for v := 1; v < nodes; v++ {
		parents[v] = v - 1 - rng.IntN(min(v, 4))
		inner[parents[v]] = true
		tree += fmt.Sprintf("%s,%s,%.3f,0,%d\n", name(parents[v]), name(v), 1+39*rng.Float64(), []int{100, 100, 7}[rng.IntN(3)])
	}
	var servers, drops []string
	for v := 1; v < nodes; v++ {
		if inner[v] && rng.IntN(2) == 0 {
			servers = append(servers, strconv.Quote(name(v)))
		}
	}
	for range 2 + rng.IntN(25) {
		v, kind, nth := 1+rng.IntN(nodes-1), []string{"ODATA", "ODATA", "RDATA", "NCF", "NAK"}[rng.IntN(5)], 1+rng.IntN(4)
		from, to := name(parents[v]), name(v)
		switch kind {
		case "NAK":
			from, to = to, from
		case "ODATA":
			nth = 1 + rng.IntN(12)
		}
		drops = append(drops, fmt.Sprintf("{from: %q, to: %q, kind: %s, nth: %d}", from, to, kind, nth))
	}
	timers := []string{"", ", ncf_retries: 1, data_retries: 1, data_wait: 333ms, repair_hold: 21ms, router_elimination: 411ms, router_nak_repeat: 37ms"}[rng.IntN(2)]
	return tree, fmt.Sprintf("topology: {file: tree.csv}\nplacement: {nodes: [%s]}\ndrops: [%s]\ntraffic: {packets: 12, rate: %s}\n"+
		"protocol: {profile: ns2, nak_backoff: 0ms%s}\noutput: {deliveries: true, report: false}\n",
		strings.Join(servers, ", "), strings.Join(drops, ", "), []string{"500kbps", "23kbps"}[rng.IntN(2)], timers)
}

func TestExportedCasesMatchRealNS2(t *testing.T) {
	ns := Tool(t, "ns", "ns2")
	cases, _ := strconv.ParseUint(os.Getenv("PGMSIM_NS2_CASES"), 10, 32)
	if cases == 0 {
		cases = 30
	}
	worst, repaired := 0.0, 0
	for seed := range cases {
		dir := t.TempDir()
		tree, text := scriptedCase(seed)
		Write(t, dir, "tree.csv", tree)
		config, script, theirs := Write(t, dir, "c.yaml", text), filepath.Join(dir, "c.tcl"), filepath.Join(dir, "ns2.csv")
		succeed(t, "run", config, "--out", filepath.Join(dir, "out"))
		succeed(t, "export", "ns2", config, "--out", script)
		log, err := process(t, ns, script, theirs).CombinedOutput()
		if err != nil {
			t.Errorf("seed %d: %v: %s", seed, err, log[max(0, len(log)-500):])
			continue
		}
		ours, want := map[[2]string]float64{}, Table(t, theirs)
		for _, row := range Table(t, filepath.Join(dir, "out", "deliveries.csv")) {
			ours[[2]string{row["seq"], row["receiver"]}] = row.Float("delay_ms")
		}
		run := Table(t, filepath.Join(dir, "out", "runs.csv"))[0]
		if repaired += run.Int("sender_rdata"); len(ours) != len(want) || !strings.Contains(string(log), "NAKs received: "+run["sender_naks"]+"\n") {
			t.Errorf("seed %d: %d deliveries and %s NAKs; ns-2 has %d and says %s", seed, len(ours), run["sender_naks"], len(want), log[max(0, len(log)-200):])
		}
		for _, row := range want {
			off := math.Abs(ours[[2]string{row["seq"], row["receiver"]}] - row.Float("delay_ms"))
			if worst = max(worst, off); off > 0.005 {
				t.Errorf("seed %d: %v is off by %.3f ms", seed, row, off)
				break
			}
		}
	}
	if t.Logf("%d cases, %d repairs, largest difference %.4f ms", cases, repaired, worst); repaired < int(cases) {
		t.Error("the cases hardly lose anything")
	}
}
