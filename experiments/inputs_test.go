package experiments

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
)

// These configs each set a trap for one kind of figure. Their first lines say which.

func TestEachLossIsInTheColumnOfItsCause(t *testing.T) {
	for _, c := range []struct{ config, column string }{
		{"store-as-window", "lost_store"},
		{"receive-window-as-store", "lost_window"},
		{"late-repair-no-cause", "lost_ncf_retries"},
		{"joiner-no-spm", "lost_no_spm"},
	} {
		run := judge(t, adviceInput(c.config), "output.cure_runs=0").runs[0]
		maps.DeleteFunc(run, func(column, cell string) bool {
			return !strings.HasPrefix(column, "lost_") || column == "lost_unconfirmed" || cell == "0"
		})
		if !maps.Equal(run, Row{c.column: "1"}) {
			t.Errorf("%s: got %v", c.config, run)
		}
	}
}

func TestTheFiguresOfAwkwardConfigs(t *testing.T) {
	for name, want := range map[string]Row{
		"burst-file-rate":   {"throughput_kbps": "800"}, // 20 messages of 400 bits in each 10 ms
		"leaver-hides-loss": {"app_lost": "100", "app_offered": "200"},
		"leaver-reads-on":   {"app_lost": "0", "app_offered": "240"},
	} {
		run := judge(t, figuresInput(name+".yaml"), "output.cure_runs=0").runs[0]
		for column, cell := range want {
			if run[column] != cell {
				t.Errorf("%s: %s is %s, not %s", name, column, run[column], cell)
			}
		}
	}
}

func TestAFailureAfterTheLastDeliveryChangesNoFigure(t *testing.T) {
	config := figuresInput("future-failure.yaml")
	with := judge(t, config).runs[0]
	without := judge(t, config, "failures=[]").runs[0]
	for column, cell := range without {
		if with[column] != cell && column != "run_id" {
			t.Errorf("%s is %s, and %s without the failure", column, with[column], cell)
		}
	}
}

func TestNoReceiverWaitsForARepairThatWentElsewhere(t *testing.T) {
	const dataWaitMs = 5000
	run := judge(t, figuresInput("ncf-all-repair-one.yaml")).runs[0]
	if run.Float("max_makespan_ms") > dataWaitMs/50 {
		t.Errorf("the repair took %s ms", run["max_makespan_ms"])
	}
}

func TestAPassiveRepairerIsRefused(t *testing.T) {
	e, err := Load(figuresInput("passive-repairs.yaml"))
	if err == nil {
		_, err = e.Prepare(t.Context(), Options{Dir: t.TempDir()})
	}
	if !badinput.Is(err) || !strings.Contains(err.Error(), `"r1" is passive`) {
		t.Errorf("got %v", err)
	}
}

func TestRepairTrafficIsPredictedWellOrNotAtAll(t *testing.T) {
	const column = "predicted_repair_traffic_bytes"
	config := figuresInput("predict-traffic.yaml")
	sparse := judge(t, config, "model.predict=true", "traffic.packets=100").runs[0]
	if cell, has := sparse[column]; !has || cell != "" || sparse["predicted_mean_makespan_ms"] == "" {
		t.Errorf("at 8 kbit/s: %v", sparse)
	}
	dense := judge(t, config, "model.predict=true", "traffic.rate=500kbps").runs[0]
	if ratio := dense.Float(column) / dense.Float("repair_traffic_bytes"); ratio < 0.95 || ratio > 1.05 {
		t.Errorf("at 500 kbit/s the prediction is %v of the measure", ratio)
	}
}

// sentBy lists the distinct things said of the packets of one kind that a node sends, in their order.
func sentBy(t *testing.T, config, node string, kind pgm.Kind, say func(pgm.Event) string) (said []string) {
	s := Must(Must(Load(figuresInput(config))).Scenario(t.Context(), ""))
	s.OnEvent = func(e pgm.Event) {
		if e.Action == pgm.Sent && e.Kind == kind && s.Tree.ID(e.Node) == node {
			said = append(said, say(e))
		}
	}
	Must(pgm.Run(t.Context(), s))
	return slices.Compact(said)
}

// RFC 3208, 15.2.1.
func TestTheBackOffGrowsWithDuplicatesOnOneLink(t *testing.T) {
	backoff := func(e pgm.Event) string { return fmt.Sprint(e.Options.Backoff.Ms()) }
	for config, want := range map[string][]string{"backoff-per-link.yaml": {"10"}, "backoff-list.yaml": {"10", "20"}} {
		if got := sentBy(t, config, "s", pgm.NCF, backoff); !slices.Equal(got, want) {
			t.Errorf("%s: the back-offs are %v ms", config, got)
		}
	}
}

// RFC 3208, 9.3.3.
func TestARouterPassesAListOnWhole(t *testing.T) {
	got := sentBy(t, "router-list.yaml", "r", pgm.NAK, func(e pgm.Event) string { return numbers(nil, e) })
	if len(got) < 2 || got[0] != "2" || got[1] != "2 3 4" {
		t.Errorf("got %q", got)
	}
}

func TestALinkWithoutALimitIsFoundByWhatItWasGiven(t *testing.T) {
	dir := t.TempDir()
	Write(t, dir, "n.dot", `digraph {
		s -> a [delay_ms=1 bw_mbps=100]; a -> r1 [delay_ms=1 bw_mbps=0.6]; a -> r2 [delay_ms=1 bw_mbps=100 loss=0.25]
		r2 -> a [delay_ms=1 bw_mbps=100]
	}`)
	config := Write(t, dir, "c.yaml", `topology: {file: n.dot, source: s}
protocol: {profile: hrm}
placement: {method: none}
traffic: {packets: 2000}`)
	overloads := func(sets ...string) []pgm.Overload {
		return Must(pgm.Run(t.Context(), Must(Must(Load(config, sets...)).Scenario(t.Context(), "")))).Overloads
	}
	// Each packet takes 1 / 0.75 sendings of 1,016 bytes to reach r2, and r1 gets them all.
	const node, wantBps = 2, 500e3 * 1.016 / 0.75
	got := overloads()
	if len(got) != 1 || got[0].Node != node || got[0].Up || math.Abs(got[0].LoadBps/wantBps-1) > 0.05 {
		t.Errorf("got %+v, want %.0f bit/s", got, wantBps)
	}
	if got := overloads("placement.method=longpath", "protocol.profile=local"); got != nil {
		t.Errorf("with repairs for r2 alone: %+v", got)
	}
	// That is a NAK of 32 bytes for every fourth packet, and more as the NCFs are late.
	Write(t, dir, "n.dot", strings.Replace(Text(dir, "n.dot"), "r2 -> a [delay_ms=1 bw_mbps=100]",
		"r2 -> a [delay_ms=1 bw_mbps=0.001]", 1))
	got = overloads("protocol.profile=local", "traffic.drain=1s")
	if len(got) != 1 || got[0].Node != node+1 || !got[0].Up || got[0].LoadBps < 62.5*0.25*32*8 {
		t.Errorf("with a narrow way up: %+v", got)
	}
}
