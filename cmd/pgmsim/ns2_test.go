package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// nodeName tries Tcl's quoting too.
func nodeName(v int) string { return []string{"n", "[exit] $x {", "é東"}[v%3] + strconv.Itoa(v) }

func scriptedDrop(rng *rand.Rand, parents []int) string {
	v := 1 + rng.IntN(len(parents)-1)
	kind := oneOf(rng, "ODATA", "ODATA", "RDATA", "NCF", "NAK")
	nth := 1 + rng.IntN(4)
	from := nodeName(parents[v])
	to := nodeName(v)
	switch kind {
	case "NAK":
		from, to = to, from
	case "ODATA":
		nth = 1 + rng.IntN(12)
	}
	return fmt.Sprintf("{from: %q, to: %q, kind: %s, nth: %d}", from, to, kind, nth)
}

const scriptedConfig = `topology: {file: tree.csv}
placement: {nodes: [%s]}
drops: [%s]
traffic: {packets: 12, rate: %s}
protocol: {profile: ns2, nak_backoff: 0ms%s}
output: {deliveries: true, report: false}
`

const otherTimers = ", ncf_retries: 1, data_retries: 1, data_wait: 333ms, repair_hold: 21ms" +
	", router_elimination: 411ms, router_nak_repeat: 37ms"

// scriptedCase has no randomness left in it: no loss but the script's, and no back-off.
func scriptedCase(seed uint64) (tree, config string) {
	rng := rand.New(rand.NewPCG(seed, 9))
	nodes := 3 + rng.IntN(12)
	parents := make([]int, nodes)
	tree = "from,to,delay_ms,loss,bandwidth_mbps\n"
	for v := 1; v < nodes; v++ {
		parents[v] = v - 1 - rng.IntN(min(v, 4))
		delayMs := 1 + 39*rng.Float64()
		mbps := oneOf(rng, 100, 100, 7)
		tree += fmt.Sprintf("%s,%s,%.3f,0,%d\n", nodeName(parents[v]), nodeName(v), delayMs, mbps)
	}
	var servers, drops []string
	for v := 1; v < nodes; v++ {
		if slices.Contains(parents, v) && rng.IntN(2) == 0 {
			servers = append(servers, strconv.Quote(nodeName(v)))
		}
	}
	for range 2 + rng.IntN(25) {
		drops = append(drops, scriptedDrop(rng, parents))
	}
	timers := oneOf(rng, "", otherTimers)
	rate := oneOf(rng, "500kbps", "23kbps")
	return tree, fmt.Sprintf(scriptedConfig, strings.Join(servers, ", "), strings.Join(drops, ", "), rate, timers)
}

type delivery struct{ seq, receiver string }

func delaysIn(t *testing.T, path string) map[delivery]float64 {
	delaysMs := map[delivery]float64{}
	for _, row := range Table(t, path) {
		delaysMs[delivery{seq: row["seq"], receiver: row["receiver"]}] = row.Float("delay_ms")
	}
	return delaysMs
}

// compareWithNS2 runs one case in both simulators.
func compareWithNS2(t *testing.T, ns string, seed uint64) (repairs int, worstMs float64) {
	const (
		toleranceMs = 0.005
		shownBytes  = 500
	)
	dir := t.TempDir()
	tree, text := scriptedCase(seed)
	Write(t, dir, "tree.csv", tree)
	config := Write(t, dir, "c.yaml", text)
	out := filepath.Join(dir, "out")
	script := filepath.Join(dir, "c.tcl")
	theirFile := filepath.Join(dir, "ns2.csv")
	succeed(t, "run", config, "--out", out)
	succeed(t, "export", "ns2", config, "--out", script)
	log, err := process(t, ns, script, theirFile).CombinedOutput()
	logEnd := log[max(0, len(log)-shownBytes):]
	if err != nil {
		t.Errorf("seed %d: %v: %s", seed, err, logEnd)
		return 0, 0
	}
	run := Table(t, filepath.Join(out, "runs.csv"))[0]
	if !strings.Contains(string(log), "NAKs received: "+run["sender_naks"]+"\n") {
		t.Errorf("seed %d: %s NAKs, and ns-2 says %s", seed, run["sender_naks"], logEnd)
	}
	ours := delaysIn(t, filepath.Join(out, "deliveries.csv"))
	theirs := Table(t, theirFile)
	if len(ours) != len(theirs) {
		t.Errorf("seed %d: %d deliveries, and ns-2 has %d", seed, len(ours), len(theirs))
	}
	for _, row := range theirs {
		offMs := math.Abs(ours[delivery{seq: row["seq"], receiver: row["receiver"]}] - row.Float("delay_ms"))
		worstMs = max(worstMs, offMs)
		if offMs > toleranceMs {
			t.Errorf("seed %d: %v is off by %.3f ms", seed, row, offMs)
			break
		}
	}
	return run.Int("sender_rdata"), worstMs
}

func TestExportedCasesMatchRealNS2(t *testing.T) {
	Long(t)
	ns := Tool(t, "ns", "ns2")
	cases := Must(strconv.Atoi(cmp.Or(os.Getenv("PGMSIM_NS2_CASES"), "30")))
	repairs := 0
	worstMs := 0.0
	for seed := range uint64(cases) {
		itsRepairs, offMs := compareWithNS2(t, ns, seed)
		repairs += itsRepairs
		worstMs = max(worstMs, offMs)
	}
	t.Logf("%d cases, %d repairs, largest difference %.4f ms", cases, repairs, worstMs)
	if repairs < cases {
		t.Error("the cases hardly lose anything")
	}
}

func TestExportRefusesDropsThatNS2Lacks(t *testing.T) {
	for _, drop := range []string{"sender, to: core, kind: POLL", "core, to: sender, kind: SPMR"} {
		code, _, stderr := call(t, "export", "ns2", "crying-baby", "--set", "drops=[{nth: 1, from: "+drop+"}]")
		if code != exitBadInput || !strings.Contains(stderr, "has no packets of kind") {
			t.Errorf("%s: exit %d, %s", drop, code, stderr)
		}
	}
}
