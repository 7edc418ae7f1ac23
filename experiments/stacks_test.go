package experiments

import (
	"math"
	"path/filepath"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
)

func stackCase(name string) string { return Path("testdata", "inputs", "stacks", name+".yaml") }

func summaryOf(t *testing.T, config string, sets ...string) []Row {
	dir := t.TempDir()
	runIn(t, config, Options{Dir: dir}, append(sets, "output.report=false")...)
	return Table(t, filepath.Join(dir, "summary.csv"))
}

func TestOpenPGMsBucketHoldsAMillisecondAtHighRates(t *testing.T) {
	const wantKbps = 80_000.0 * 1400 / (1400 + 52)
	got := summaryOf(t, stackCase("bucket"))[0].Float("throughput_kbps")
	if math.Abs(got/wantKbps-1) > 0.002 {
		t.Errorf("%v kbit/s pass, want %v", got, wantKbps)
	}
}

func TestZeroMQSizesItsWindowInFullPackets(t *testing.T) {
	rows := summaryOf(t, stackCase("zeromq-window"), "output.cure_runs=0")
	byTime := rows[0].Float("incomplete_packets")
	if byTime != rows[1].Float("incomplete_packets") || byTime < 500 {
		t.Errorf("%v packets are incomplete with 10 s, and %s with 80 packets", byTime, rows[1]["incomplete_packets"])
	}
}

func TestAnNCFRevealsALoss(t *testing.T) {
	s := Must(Must(Load(stackCase("ncf-reveals-loss"))).Scenario(t.Context(), ""))
	far := Must(s.Tree.Find("far"))
	var ncf, missed pgm.Event
	s.OnEvent = func(e pgm.Event) {
		if e.OnLink && e.Kind == pgm.NCF && e.To == far && ncf.Arrival == 0 {
			ncf = e
		}
		if e.Action == pgm.Missed && e.Node == far {
			missed = e
		}
	}
	Must(pgm.Run(t.Context(), s))
	if missed.At != ncf.Arrival || missed.At == 0 {
		t.Errorf("the NCF comes at %v ms, and the loss is seen at %v", ncf.Arrival.Ms(), missed.At.Ms())
	}
}

func TestOneRecoveryServesAllBehindARouter(t *testing.T) {
	for _, row := range summaryOf(t, stackCase("star"), "placement.method=all") {
		if row["sender_rdata"] != "1" || row.Float("max_makespan_ms") > 100 || row["app_lost"] != "0" {
			t.Errorf("got %v", row)
		}
	}
}

func TestTheLibrariesGetNoRoutersUnasked(t *testing.T) {
	config := Write(t, t.TempDir(), "c.yaml",
		"traffic: {packets: 2}\nsweep: {protocol.profile: [zeromq, openpgm, ns2]}")
	for i, row := range summaryOf(t, config) {
		if row["servers"] != []string{"1", "1", "10"}[i] {
			t.Errorf("%s has %s servers", row["protocol.profile"], row["servers"])
		}
	}
	for set, want := range map[string]string{"seed=1": "1", "placement.servers=4": "4"} {
		got := summaryOf(t, config, "sweep=", "protocol.profile=zeromq", set)[0]["servers"]
		if got != want {
			t.Errorf("with %s there are %s servers, want %s", set, got, want)
		}
	}
}
