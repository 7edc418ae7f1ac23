package column

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"pgmsim/internal/base/units"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func TestTheTableAndTheStoredFormatAreInStep(t *testing.T) {
	var stored []string
	fields := new(pb.Metrics).ProtoReflect().Descriptor().Fields()
	for i := range fields.Len() {
		stored = append(stored, string(fields.Get(i).Name()))
	}
	if diff := cmp.Diff(stored, Names(Stored()), cmpopts.SortSlices(strings.Compare)); diff != "" {
		t.Errorf("record.proto (-) and the table (+) differ:\n%s", diff)
	}
}

// A name is for readers, so it has to agree with the row.
func TestEachRowIsWholeAndItsNameEndsInItsUnit(t *testing.T) {
	endings := map[units.Unit]string{
		units.Milliseconds: "_ms", units.Kbps: "_kbps", units.Bytes: "_bytes", units.PerCent: "_pct",
	}
	for _, c := range All() {
		for unit, ending := range endings {
			if strings.HasSuffix(c.Name, ending) != (c.Unit == unit) {
				t.Errorf("%s is in %q", c.Name, c.Unit)
			}
		}
		if c.Label == "" || c.Help == "" || c.Kind == Level && c.Unit == units.None {
			t.Errorf("%s lacks a label or help, or is a count that does not add up", c.Name)
		}
	}
}

// Each figure of this result has a value of its own, so a column that took another's would show.
func TestEachColumnTakesItsOwnFigure(t *testing.T) {
	r := &pgm.Result{
		Receivers: []pgm.ReceiverResult{
			{Delivered: 1, MeanDelayMs: 70, AppP999Ms: 41}, {Delivered: 3, MeanDelayMs: 30, AppP999Ms: 43},
		},
		App: pgm.AppDelay{
			MeanMs: 31, P50Ms: 32, P99Ms: 33, P999Ms: 34, P9999Ms: 35, MaxMs: math.Inf(1), Lost: 36, Offered: 400,
		},
		Lost: pgm.Losses{
			Window: 1, Store: 2, NCFRetries: 3, DataRetries: 4, Drain: 5, Unnoticed: 6, NoSPM: 7, AtJoin: 8, Unread: 9,
			SendQueue: 54,
		},
		SenderNAKs: 10, SenderRepairs: 11, NAKs: 12, Repairs: 13, RecoveryBytes: 14, CarriedBytes: 15, SenderParity: 16,
		Parity: 17, Rebuilt: 18, NullNAKs: 19, Excused: 20, SenderAsked: 21, BufferDrops: 22, QueueDrops: 23,
		Unconfirmed: 24, Unsent: 25, Offered: 26, Sent: 100, ThroughputBps: 27_000,
		LongestWait: 50 * sim.Millisecond, BacklogGrowth: 51 * sim.Millisecond, QueueGrowth: 52 * sim.Millisecond,
		CutShortAt: 53 * sim.Millisecond, MostWaiting: 55, FinishedMs: 56, IncompletePackets: 5,
		MeanMakespanMs: 57, MedianMakespanMs: 58, P99MakespanMs: 59, MaxMakespanMs: 60,
	}
	m := &pb.Metrics{
		Servers: new(9.0), ServersToFloor: new(6.0),
		LpServers: new(1.5), FewestServers: new(4.0),
	}
	Measure(r, m)
	got := map[string]float64{}
	for i, x := range Values(m) {
		if !math.IsNaN(x) {
			got[All()[i].Name] = x
		}
	}
	want := map[string]float64{
		"lost_window": 1, "lost_store": 2, "lost_ncf_retries": 3, "lost_data_retries": 4, "lost_drain": 5,
		"lost_unnoticed": 6, "lost_no_spm": 7, "lost_at_join": 8, "lost_unread": 9,
		"sender_naks": 10, "sender_rdata": 11,
		"total_naks": 12, "total_rdata": 13, "repair_traffic_bytes": 14, "carried_bytes": 15, "sender_parity": 16,
		"total_parity": 17, "rebuilt_deliveries": 18, "sender_null_naks": 19, "excused_deliveries": 20,
		"sender_asked": 21, "buffer_drops": 22, "queue_drops": 23, "lost_unconfirmed": 24, "unsent_packets": 25,
		"offered_packets": 26, "sent_packets": 100, "throughput_kbps": 27, "transmissions_per_packet": 1.27,
		"app_mean_ms": 31, "app_p50_ms": 32, "app_p99_ms": 33, "app_p999_ms": 34, "app_max_ms": math.Inf(1),
		"app_lost": 36, "app_offered": 400, "worst_receiver_app_p999_ms": 43, "worst_receiver_mean_ms": 70,
		"mean_delay_ms": 40, "longest_wait_ms": 50, "backlog_growth_ms": 51, "queue_growth_ms": 52,
		"cut_short_at_ms": 53, "app_p9999_ms": 35, "lost_send_queue": 54, "most_waiting_messages": 55,
		"incomplete_packets": 5, "servers": 9, "servers_to_floor": 6, "lp_servers": 1.5, "fewest_servers": 4,
		"mean_makespan_ms": 57, "median_makespan_ms": 58, "p99_makespan_ms": 59, "max_makespan_ms": 60,
		Lost: 36, LostShare: 9, Finished: 56, IncompleteShare: 24,
		"useful_servers": 6, "useful_over_lp": 4, "useful_over_fewest": 1.5,
	}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestARunThatDeliveredNothingHasNoMeans(t *testing.T) {
	m := new(pb.Metrics)
	app := pgm.AppDelay{Lost: 8, Offered: 8}
	Measure(&pgm.Result{Receivers: make([]pgm.ReceiverResult, 2), App: app, SenderRepairs: 1}, m)
	for _, name := range []string{
		"mean_delay_ms", "worst_receiver_mean_ms", "app_mean_ms", "cut_short_at_ms", "transmissions_per_packet",
	} {
		if at, _ := Position(name); !math.IsNaN(Values(m)[at]) {
			t.Errorf("%s is %v", name, Values(m)[at])
		}
	}
}
