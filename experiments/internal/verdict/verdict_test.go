package verdict

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

const (
	ms = sim.Millisecond

	cutShort     = pb.Finding_SYMPTOM_CUT_SHORT
	lost         = pb.Finding_SYMPTOM_LOST
	heldBack     = pb.Finding_SYMPTOM_HELD_BACK
	queueGrowing = pb.Finding_SYMPTOM_QUEUE_GROWING

	nodeR, nodeA, nodeB = 1, 2, 3
)

// network has the receivers a and b behind r. The way to a takes 15 ms, the way back 35 ms, and half of all packets
// reach it: 0.8 x 0.625.
const network = `digraph {
	s -> r [delay_ms=10 loss=0.2 bw_mbps=100]; r -> s [delay_ms=30]
	r -> a [delay_ms=5 loss=0.375 bw_mbps=10]
	r -> b [delay_ms=2 loss=0.01 bw_mbps=50]
}`

// treeWith returns the network after some pairs of old and new text.
func treeWith(changes ...string) *topology.Tree {
	text := strings.NewReplacer(changes...).Replace(network)
	graph := Must(topology.Parse("network.dot", []byte(text), topology.ReadOptions{}))
	return Must(graph.Tree(topology.TreeOptions{Source: "s"}))
}

// soundRun sent a packet every 10 ms for 10 s, and has no symptom. The tests' figures follow from these:
//
//	a try        20 ms of back-off + 30 of hold + 50 of round trip + 100 of waiting = 200 ms
//	the tries    16, as 2000 deliveries / 2^16 is the first to be under 0.05
//	a recovery   16 x 200 ms = 3.2 s, or 320 packets
func soundRun() *run {
	return &run{
		Scenario: pgm.Scenario{
			Tree:    treeWith(),
			Servers: []int{0},
			Traffic: pgm.Traffic{RateBps: 800e3, PacketBytes: 1000, Packets: 1000, Drain: sim.Second},
			Settings: pgm.Settings{
				NAKBackoff: 20 * ms, RepairHold: 30 * ms,
				NCFWait: pgm.Wait{Fixed: 60 * ms}, DataWait: pgm.Wait{Fixed: 100 * ms},
				NCFRetries: 2, DataRetries: 3,
			},
		},
		Result: &pgm.Result{
			Receivers: []pgm.ReceiverResult{{Node: nodeA}, {Node: nodeB}},
			App:       pgm.AppDelay{Offered: 2000},
			Offered:   1000, Sent: 1000,
			OfferedBps: 1e6, SentBps: 1e6, PayloadBps: 800e3,
			WindowPackets: 1000, StorePackets: 1000, ReceiveWindowPackets: 1000,
		},
	}
}

// lossyRun gave up 10 deliveries, and gets outOfRetries unless a test adds an earlier cause.
func lossyRun() *run {
	r := soundRun()
	r.Lost.DataRetries, r.App.Lost = 10, 10
	return r
}

const outOfRetries = "few_data_retries: protocol.data_retries=16"

// expect checks a symptom's finding, written as "code: key=value" or empty for none, and some words of its cause.
func expect(t *testing.T, r *run, symptom pb.Finding_Symptom, want string, words ...string) {
	t.Helper()
	var got, cause string
	for _, f := range Find(r.Scenario, r.Result) {
		if f.Symptom == symptom {
			got += fmt.Sprintf("%s: %s=%s", f.Code, f.CureKey, f.CureValue)
			cause = f.Cause
		}
	}
	if got != want {
		t.Errorf("got %q, want %q; the cause is %q", got, want, cause)
	}
	for _, w := range words {
		if !strings.Contains(cause+".", w) {
			t.Errorf("%q is not in %q", w, cause)
		}
	}
}

func TestEachSymptomHasItsThreshold(t *testing.T) {
	type symptoms = []pb.Finding_Symptom
	for name, c := range map[string]struct {
		change func(*run)
		want   symptoms
	}{
		"sound":               {func(*run) {}, nil},
		"a lost delivery":     {func(r *run) { r.Lost.Drain = 1 }, symptoms{lost}},
		"a lost message":      {func(r *run) { r.App.Lost = 1 }, symptoms{lost}},
		"lost only as unsent": {func(r *run) { r.App.Lost, r.Unsent = 2, 1 }, symptoms{heldBack}},
		"lost and unsent":     {func(r *run) { r.Lost.Drain, r.Unsent = 1, 1 }, symptoms{lost, heldBack}},
		"unsent as cut short": {func(r *run) { r.CutShortAt, r.Unsent = 1, 1 }, symptoms{cutShort}},
		"a short wait":        {func(r *run) { r.LongestWait = ms - 1 }, nil},
		"a wait":              {func(r *run) { r.LongestWait = ms }, symptoms{heldBack}},
		"little growth":       {func(r *run) { r.QueueGrowth = ms - 1 }, nil},
		"growth":              {func(r *run) { r.QueueGrowth, r.Sent = ms, 100 }, symptoms{queueGrowing}},
		"growth, few packets": {func(r *run) { r.QueueGrowth, r.Sent = ms, 99 }, nil},
		"all, the gravest first": {
			func(r *run) { r.CutShortAt, r.Lost.Drain, r.LongestWait, r.QueueGrowth = 1, 1, ms, ms },
			symptoms{cutShort, lost, heldBack, queueGrowing},
		},
	} {
		r := soundRun()
		c.change(r)
		var got symptoms
		for _, f := range Find(r.Scenario, r.Result) {
			got = append(got, f.Symptom)
		}
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

// Each step adds a cause that leads to those before it.
func TestTheEarliestCauseIsNamed(t *testing.T) {
	r := lossyRun()
	r.Receivers[0].AppLost = 10
	for _, step := range []struct {
		add  func()
		code string
	}{
		{func() {}, "few_data_retries"},
		{func() { r.QueueGrowth = ms }, "repairs_fill_link"},
		{func() { r.Unconfirmed = 10 }, "naks_unconfirmed"},
		{func() { r.Hosts = []pgm.Host{{Node: nodeA, Passive: true}} }, "passive_receiver"},
		{func() { r.Hosts[0].Buffer.Packets, r.BufferDrops = 5, 1 }, "small_buffer"},
		{func() { r.Hosts[0].ReadsPerSecond = 1 }, "slow_reader"},
		{func() { r.QueueDrops = 1 }, "full_queue"},
		{func() { r.SentBps = 20e6 }, "slow_link"},
		{func() { r.LinkSettings = outage(nodeA, 0, 60*sim.Second) }, "lasting_outage"},
		{func() { r.Tree = treeWith("0.01", "1") }, "dead_link"},
	} {
		step.add()
		if got := Find(r.Scenario, r.Result)[0].Code; got != step.code {
			t.Errorf("got %s, want %s", got, step.code)
		}
	}
}

func TestARunThatIsCutShortNeedsTwiceTheMemory(t *testing.T) {
	r := soundRun()
	r.CutShortAt = sim.Second
	expect(t, r, cutShort, "memory_limit: memory_limit=2048MiB")
	r.MemoryBytes = 3 << 20
	expect(t, r, cutShort, "memory_limit: memory_limit=6MiB")
}

func TestRatesHaveThreeDigitsAndTimesRoundUpToTwo(t *testing.T) {
	for bps, want := range map[float64]string{
		999: "999bps", 1000: "1kbps", 12345: "12.3kbps", 999e3: "999kbps", 1.236e6: "1.24Mbps", 2.5e12: "2500Gbps",
	} {
		if got := spellRate(bps); got != want {
			t.Errorf("%v bit/s is %s, want %s", bps, got, want)
		}
	}
	for time, want := range map[sim.Time]string{
		0: "1ms", 1510 * ms / 1000: "1.6ms", 121 * ms: "130ms", 990 * ms: "990ms", 1000 * ms: "1s", 9901 * ms: "10s",
	} {
		if got := spellTime(time); got != want {
			t.Errorf("%d ns is %s, want %s", time, got, want)
		}
	}
}
