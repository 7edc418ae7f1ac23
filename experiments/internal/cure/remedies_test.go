package cure

import (
	"fmt"
	"strings"
	"testing"

	"pgmsim/experiments/internal/verdict"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/config"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

const ms = sim.Millisecond

// plainTrial has sent 1,000 packets in 10 s, at 1 Mbit/s, over one link of 10 Mbit/s and 10 ms.
func plainTrial() *Trial {
	graph := Must(
		topology.Parse("n.dot", []byte("digraph { s -> r [delay_ms=10 bw_mbps=10] }"), topology.ReadOptions{}),
	)
	return &Trial{
		HostItems: map[int]int{1: 4},
		Scenario: pgm.Scenario{
			Tree:     Must(graph.Tree(topology.TreeOptions{Source: "s"})),
			Traffic:  pgm.Traffic{RateBps: 800e3, PacketBytes: 1000, Packets: 1000, Drain: 20 * sim.Second},
			Settings: pgm.Settings{NCFRetries: 2, DataRetries: 3, Bucket: pgm.Capacity{Packets: 1}},
		},
		Result: &pgm.Result{
			Sent: 1000, OfferedBps: 1e6, SentBps: 1e6, PayloadBps: 800e3,
			WindowPackets: 10, StorePackets: 200, ReceiveWindowPackets: 450,
		},
	}
}

func (s step) String() string {
	text := strings.TrimPrefix(s.Key, "protocol.")
	if s.Field != "" {
		text += fmt.Sprint(s.Items, s.Field)
	}
	text += "=" + s.values[0]
	if len(s.values) > 1 {
		text += ".." + s.values[len(s.values)-1]
	}
	for _, c := range s.also {
		text += "+" + c.Key + "=" + c.Value
	}
	return text
}

func TestWhatIsTriedAndHowFar(t *testing.T) {
	const lessTraffic = "traffic.rate=720kbps..80kbps"
	asIs := func(*Trial) {}
	has := func(key string) []config.Parameter { return []config.Parameter{{Key: key, Value: "1"}} }
	host := func(h pgm.Host) func(*Trial) { h.Node = 1; return func(t *Trial) { t.Hosts = []pgm.Host{h} } }
	for _, c := range []struct {
		code, ending verdict.Code
		change       func(*Trial)
		want         string
	}{
		{verdict.SmallWindow, "", asIs, "window=20..1000"},
		{verdict.SmallWindow, "", func(t *Trial) { t.Settings.Window.Time = 50 * ms }, "window=100ms..5s"},
		{verdict.SmallWindow, "", func(t *Trial) { t.Settings.Window.Bytes, t.Unsent = 9000, 500 }, "window=20kB..2MB"},
		{verdict.SlowLink, "", func(t *Trial) {
			t.Traffic.Recording = new(pgm.Recording)
			t.Point.Parameters = []config.Parameter{{Key: "topology.bandwidth", Value: "1000000bps..30000000bps"}}
		}, "topology.bandwidth=20Mbps..30Mbps..50Mbps"},
		{verdict.SmallStore, "", asIs, "store=500..1000"},
		{verdict.SmallReceiveWindow, "", asIs, "receive_window=1000"},
		{
			verdict.RepairRateLimit, "", func(t *Trial) { t.Settings.RepairLimitBps = 1e4 },
			"repair_rate_limit=20kbps..1Mbps window=20..1000",
		},
		{verdict.ShortNCFWait, "", asIs, "ncf_wait=30ms ncf_retries=5..500"},
		{verdict.FewDataRetries, "", func(t *Trial) { t.Settings.DataRetries = 50 }, "data_retries=100..1000"},
		{verdict.LongElimination, "", func(t *Trial) {
			t.Routers = []int{1}
			t.Settings.DataWait = pgm.Wait{Fixed: 60 * ms, RoundTrips: 2}
			t.Settings.RouterElimination = 101 * ms
		}, "router_elimination=50ms data_retries=5..500"},
		{verdict.ShortDrain, "", func(t *Trial) { t.Settings.RouterElimination = ms }, "traffic.drain=50s..100s"},
		{verdict.LateJoin, verdict.LateJoin, func(t *Trial) {
			host(pgm.Host{JoinsAt: 1})(t)
			t.LossRecords = []pgm.LossRecord{{Receiver: 1, Cause: pgm.AtJoin}}
		}, "join_history=1..1000 hosts[4]joins_at=0s"},
		{verdict.NoSPM, "", asIs, "naks_need_spm=false spm_request=1ms spm_interval=10ms+protocol.first_spm=10ms"},
		{
			verdict.MemoryLimit, "", func(t *Trial) { t.MemoryBytes = 64 << 20 },
			"repair_hold=1ms..10ms memory_limit=256MiB..1024MiB " + lessTraffic,
		},
		{verdict.DeadLink, verdict.SmallWindow, asIs, ""},
		{verdict.LongOutage, verdict.SmallWindow, asIs, "window=20..1000"},
		{verdict.LastingOutage, verdict.SmallWindow, func(t *Trial) {
			outages := []pgm.Outage{{Until: 50 * sim.Second}, {From: 60 * sim.Second, Until: 900 * sim.Second}}
			t.LinkSettings = []pgm.LinkSetting{{Node: 1, Outages: outages}}
		}, "traffic.drain=50s..100s"},
		{
			verdict.SlowLink, "", func(t *Trial) { t.OfferedBps, t.Point.Parameters = 2e7, has("topology.bandwidth") },
			"topology.bandwidth=20Mbps..100Mbps traffic.rate=360kbps..40kbps",
		},
		{verdict.SlowLink, "", func(t *Trial) {
			t.OfferedBps, t.Traffic.MessagesPerSecond, t.Settings.FECGroup, t.Settings.FECProactive = 1e7, 100, 2, 2
		}, "traffic.message_rate=45/s..5/s"},
		{
			verdict.SlowLink, "",
			func(t *Trial) { t.Traffic.MessagesPerSecond, t.Point.Parameters = 100, has("traffic.message_interval") },
			"traffic.message_interval=11ms..100ms",
		},
		{
			verdict.FullQueue, "", func(t *Trial) { t.Links.QueuePackets, t.Traffic.BurstMessages = 30, 100 },
			"rate_limit=9Mbps rate_limit=6Mbps topology.queue=50..1000 traffic.burst_size=50..2 " + lessTraffic,
		},
		{verdict.FullQueue, "", func(t *Trial) { t.LimitBps = 9e6 }, "rate_limit=6Mbps " + lessTraffic},
		{
			verdict.FullQueue, "",
			func(t *Trial) { t.OfferedBps, t.LimitBps, t.Settings.Bucket.Packets = 6e6, 9e6, 99 },
			"rate_limit=9Mbps+protocol.bucket=1 " + lessTraffic,
		},
		{verdict.NAKsOverflow, "", func(t *Trial) {
			t.LinkSettings = []pgm.LinkSetting{{Node: 2}, {Node: 1, Queue: pgm.Capacity{Bytes: 5000}}}
			t.Point.Links = make([]config.Link, 4)
			t.LinkItems = map[int]int{2: 0, 1: 3}
		}, "nak_backoff=1ms..200ms links[3]queue=10kB..100kB " + lessTraffic},
		{
			verdict.SlowReader, verdict.SmallWindow, host(pgm.Host{ReadsPerSecond: 9}),
			"hosts[4]read_rate=120/s..1000/s " + lessTraffic,
		},
		{
			verdict.SmallBuffer, "", host(pgm.Host{ReadBps: 2e6, Buffer: pgm.Capacity{Bytes: 9000}}),
			"hosts[4]buffer=20kB..1MB hosts[4]read_rate=2.5Mbps..20Mbps",
		},
		{
			verdict.SmallBuffer, "", host(pgm.Host{Buffer: pgm.Capacity{Time: 5 * ms}}),
			"hosts[4]buffer=10ms..10s hosts[4]read_rate=120/s..1000/s",
		},
		{
			verdict.SmallBuffer, "", host(pgm.Host{Buffer: pgm.Capacity{Packets: 5}}),
			"hosts[4]buffer=10..1000 hosts[4]read_rate=120/s..1000/s",
		},
		{
			verdict.SmallACKWindow, "", func(t *Trial) { t.Traffic.WindowPackets, t.SentBps = 32, 5e5 },
			"traffic.window=50..1000 traffic.rate=360kbps..40kbps traffic.drain=50s..100s",
		},
		{verdict.RateLimit, "", func(t *Trial) {
			t.OfferedBps, t.SentBps = 8e9, 0
			t.Point.Parameters = []config.Parameter{{Key: "protocol.profile", Value: "zeromq"}}
		}, "rate_limit=10Gbps rate_limit=16Gbps traffic.drain=50s..100s"},
	} {
		trial := plainTrial()
		c.change(trial)
		steps := remediesFor(trial, &verdict.Finding{Code: c.code, Ending: c.ending, Nodes: []int{1}})
		if got := strings.Join(lists.Map(steps, step.String), " "); got != c.want {
			t.Errorf("%s: got %q, want %q", c.code, got, c.want)
		}
	}
}

func TestALibrarysUserHasOnlyItsOptions(t *testing.T) {
	for setting, want := range map[string]string{
		"local protocol.repair_hold":          "the protocol",
		"openpgm protocol.repair_hold":        "",
		"openpgm protocol.ncf_retries":        "the socket option PGM_NAK_NCF_RETRIES",
		"openpgm protocol.router_elimination": "the servers",
		"zeromq protocol.ncf_retries":         "",
		"zeromq protocol.store":               "",
		"zeromq protocol.rate_limit":          "the socket option ZMQ_RATE",
		"zeromq traffic.rate":                 "the traffic",
		"zeromq traffic.window":               "the window scheme",
		"zeromq traffic.drain":                "the limits of the simulation",
		"zeromq memory_limit":                 "the limits of the simulation",
		"zeromq hosts":                        "the hosts",
		"zeromq links":                        "the network",
	} {
		profile, key, _ := strings.Cut(setting, " ")
		if got := concernOf(profile, key); got != want {
			t.Errorf("%s: got %q", setting, got)
		}
	}
}
