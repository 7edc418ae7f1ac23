package config

import (
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/replay"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

// A reading is what one value of a key must do. Run ids are made of the spellings.
// Readings of one key that follow each other act on the same settings, so that a return to zero shows.
type reading struct {
	key, written, spelling string
	expect                 func()
}

func is[T any](field *T, want T) func() { return func() { *field = want } }

func both(first, second func()) func() { return func() { first(); second() } }

func generalReadings(s *Settings) []reading {
	return []reading{
		{"name", " a b ", `"a b"`, is(&s.Name, "a b")},
		{"description", "why", `"why"`, is(&s.Description, "why")},
		{"experiments", "[a, b]", `["a", "b"]`, is(&s.Parts, []string{"a", "b"})},
		{"paper", "Fig7", "fig7", is(&s.Paper, "fig7")},
		{"baseline", "{seed: 2}", "seed=2", is(&s.Baseline, "seed=2")},
		{"baseline", "{a: 1, b: 2}", "{a: 1, b: 2}", is(&s.Baseline, "{a: 1, b: 2}")},
		{"seed", "019", "19", is(&s.Seed, 19)},
		{"repeat", "1_000", "1000", is(&s.Repeat, 1000)},
		{"simulate", "Yes", "true", is(&s.Simulate, true)},
		{"simulate", "no", "false", is(&s.Simulate, false)},
		{"simulate", "on", "true", is(&s.Simulate, true)},
		{"simulate", "off", "false", is(&s.Simulate, false)},
		{"memory_limit", "4GiB", "4294967296", is(&s.Scenario.MemoryBytes, 4<<30)},
		{"model.time_limit", "2min", "120000ms", is(&s.Model.TimeLimit, 120*sim.Second)},
		{"output.sites", "a", `["a"]`, is(&s.Output.Sites, []string{"a"})},
		{"placement.method", "Optimal", "optimal", is(&s.Placement.Method, "optimal")},
		{"placement.servers", "1e2", "100", is(&s.Placement.Servers, 100)},
		{"placement.nodes", "[1, b]", `["1", "b"]`, is(&s.Placement.Nodes, []string{"1", "b"})},
		{"placement.fixed", "a", `["a"]`, is(&s.Placement.Fixed, []string{"a"})},
		{"placement.forbidden", "a", `["a"]`, is(&s.Placement.Forbidden, []string{"a"})},
		{"placement.objective", "p99", "p99", is(&s.Placement.Objective, "p99")},
		{"placement.budget", "2e4 packets", "20000", is(&s.Placement.BudgetPackets, 20000)},
		{"placement.programs", "{a: b c}", "{a: b c}",
			is(&s.Placement.Programs, map[string]Program{"a": {Command: []string{"b", "c"}, BySet: true}})},
		{"placement.time_limit", "1s", "1000ms", is(&s.Placement.TimeLimit, sim.Second)},
		{"placement.routers", "all", `["all"]`, is(&s.Roles.Routers, []string{"all"})},
		{"placement.repairers", "a", `["a"]`, is(&s.Roles.Repairers, []string{"a"})},
	}
}

func topologyReadings(s *Settings) []reading {
	t, links := &s.Topology, &s.Scenario.Links
	seed := uint64(5)
	return []reading{
		{"topology.file", "a.csv", `"a.csv"`, is(&t.File, "a.csv")},
		{"topology.format", "GML", "gml", is(&t.Read.Format, "gml")},
		{"topology.encoding", "koi8-r", `"koi8-r"`, is(&t.Read.Encoding, "koi8-r")},
		{"topology.sheet", "Links", `"Links"`, is(&t.Read.Sheet, "Links")},
		{"topology.delay_unit", "s", `"s"`, is(&t.Read.DelayUnit, "s")},
		{"topology.loss_unit", "percent", `"percent"`, is(&t.Read.LossUnit, "percent")},
		{"topology.bandwidth_unit", "Mbps", `"Mbps"`, is(&t.Read.BandwidthUnit, "Mbps")},
		{"topology.ignore", "[loss, Delay]", "[loss, delay]", is(&t.Read.Ignore, []string{"loss", "delay"})},
		{"topology.delay_per_weight", "5us", "0.005ms", is(&t.Recipe.MsPerWeight, 0.005)},
		{"topology.generator", "waxman", "waxman", is(&t.Recipe.Generator, "waxman")},
		{"topology.nodes", "30", "30", is(&t.Recipe.Nodes, 30)},
		{"topology.fanout", "3", "3", is(&t.Recipe.Fanout, 3)},
		{"topology.seed", "5", "5", is(&t.FixedSeed, &seed)},
		{"topology.source", "a", `"a"`, is(&t.Source, "a")},
		{"topology.receivers", "7", "7", is(&t.Receivers, Receivers{Count: 7})},
		{"topology.receivers", "[7]", `["7"]`, is(&t.Receivers, Receivers{Names: []string{"7"}})},
		{"topology.receivers", "leaves", "all", is(&t.Receivers, Receivers{})},
		{"topology.delay", "1..2s", "1000ms..2000ms", is(&t.Recipe.DelayMs, &topology.Range{Low: 1000, High: 2000})},
		{"topology.loss", "2%", "0.02..0.02", is(&t.Recipe.Loss, &topology.Range{Low: 0.02, High: 0.02})},
		{"topology.bandwidth", "1kbps..1kB/s", "1000bps..8000bps",
			is(&t.Recipe.BandwidthBps, &topology.Range{Low: 1000, High: 8000})},
		{"topology.queue", "5 packets", "5", is(&links.QueuePackets, 5)},
		{"topology.queue", "64kB", "64000B", is(links, pgm.Links{QueueBytes: 64000})},
		{"topology.queue", "none", "unlimited", is(links, pgm.Links{})},
		{"topology.burst_length", "2.5 packets", "2.5", is(&links.BurstLength, 2.5)},
		{"topology.burst_length", "none", "none", is(&links.BurstLength, 0)},
		{"topology.upstream_loss", "1%", "0.01", is(&links.UpLoss, 0.01)},
		{"topology.upstream_loss", "Same", "same", is(&links.UpLoss, pgm.SameAsDown)},
	}
}

func trafficReadings(s *Settings) []reading {
	t := &s.Scenario.Traffic
	flow := Must(replay.ParseFilter("udp 239.1.1.1:7500"))
	return []reading{
		{"traffic.rate", "2 Mbit/s", "2000000bps", is(&t.RateBps, 2e6)},
		{"traffic.packet_size", "1KiB", "1024", is(&t.PacketBytes, 1024)},
		{"traffic.duration", "0.5s", "500ms", is(&t.Duration, 500*ms)},
		{"traffic.packets", "1 packet", "1", is(&t.Packets, 1)},
		{"traffic.drain", "250us", "0.25ms", is(&t.Drain, ms/4)},
		{"traffic.control", "MTCP", "mtcp", is(&t.Control, pgm.MTCP)},
		{"traffic.window", "8", "8", is(&t.WindowPackets, 8)},
		{"traffic.message_size", "200 bytes", "200", is(&t.MessageBytes, 200)},
		{"traffic.message_rate", "2M/s", "2e+06/s", is(&t.MessagesPerSecond, 2e6)},
		{"traffic.message_rate", "1.23456789/s", "1.23456789/s", is(&t.MessagesPerSecond, 1.23456789)},
		{"traffic.message_interval", "4ms", "250/s", is(&t.MessagesPerSecond, 250)},
		{"traffic.messages", "9 messages", "9", is(&t.Packets, 9)},
		{"traffic.arrivals", "poisson", "poisson", is(&t.Poisson, true)},
		{"traffic.arrivals", "constant", "constant", is(&t.Poisson, false)},
		{"traffic.arrivals", "bursty", "bursty", is(&t.BurstMessages, 100)},
		{"traffic.burst_size", "4", "4", is(&t.BurstMessages, 4)},
		{"traffic.file", "a.pcap", `"a.pcap"`, is(&s.Replay.File, "a.pcap")},
		{"traffic.flow", "UDP://239.1.1.1:7500", flow.String(), is(&s.Replay.Flows, flow)},
		{"traffic.source", "ticks", `"ticks"`, is(&s.Source, "ticks")},
	}
}

func protocolReadings(s *Settings) []reading {
	r := &s.Scenario.Settings
	automatic := pgm.Capacity{Packets: pgm.Automatic}
	return []reading{
		{"protocol.profile", "ZeroMQ", "zeromq", is(r, Must(pgm.Profile("zeromq")))},
		{"protocol.server_role", "router", "router", is(&r.Routers, true)},
		{"protocol.server_role", "repair", "repair", is(&r.Routers, false)},
		{"protocol.nak_backoff", "7ms", "7ms", is(&r.NAKBackoff, 7*ms)},
		{"protocol.nak_backoff", "2rtt", "2rtt+0ms", both(is(&r.NAKBackoff, 0), is(&r.BackoffRoundTrips, 2))},
		{"protocol.adaptive_backoff", "2..9ms", "2ms..9ms", both(is(&r.LeastBackoff, 2*ms), is(&r.MostBackoff, 9*ms))},
		{"protocol.adaptive_backoff", "false", "none", is(r, rules{})},
		{"protocol.join_history", "5", "5", is(&r.JoinHistory, 5)},
		{"protocol.join_history", "none", "none", is(&r.JoinHistory, 0)},
		{"protocol.ncf_wait", "7ms + 0rtt", "0rtt+7ms", is(&r.NCFWait.Fixed, 7*ms)},
		{"protocol.data_wait", "1ms + 1RTT + 2ms + 0.5rtt", "1.5rtt+3ms",
			is(&r.DataWait, pgm.Wait{Fixed: 3 * ms, RoundTrips: 1.5})},
		{"protocol.wait_growth", "1.5x", "1.5", is(&r.WaitGrowth, 1.5)},
		{"protocol.wait_growth", "none", "none", is(&r.WaitGrowth, 0)},
		{"protocol.ncf_retries", "3", "3", is(&r.NCFRetries, 3)},
		{"protocol.data_retries", "unlimited", "unlimited", is(&r.DataRetries, pgm.Unlimited)},
		{"protocol.nak_list", "9", "9", is(&r.NAKListLength, 9)},
		{"protocol.nak_list", "none", "none", is(&r.NAKListLength, 0)},
		{"protocol.spm_request", "7ms", "7ms", is(&r.SPMRequestWait, 7*ms)},
		{"protocol.spm_request", "none", "none", is(&r.SPMRequestWait, 0)},
		{"protocol.receive_window", "same", "same", is(&r.ReceiveWindow, automatic)},
		{"protocol.repair_hold", "7ms", "7ms", is(&r.RepairHold, 7*ms)},
		{"protocol.repair_pace", "zeromq", "zeromq", is(&r.RepairPace, pgm.ZeroMQPace)},
		{"protocol.repair_pace", "at_once", "at_once", is(&r.RepairPace, "")},
		{"protocol.repair_scope", "subgroup", "subgroup", is(&r.RepairToSubgroup, true)},
		{"protocol.ncf_scope", "subgroup", "subgroup", is(&r.NCFToSubgroup, true)},
		{"protocol.window", "2s", "2000ms", is(&r.Window, pgm.Capacity{Time: 2 * sim.Second})},
		{"protocol.window", "0s", "0ms", is(&r.Window, pgm.Capacity{Time: 1})},
		{"protocol.window", "1B", "1B", is(&r.Window, pgm.Capacity{Bytes: 1})},
		{"protocol.window", "1 message", "1", is(&r.Window, pgm.Capacity{Packets: 1})},
		{"protocol.window", "none", "unlimited", is(&r.Window, pgm.Capacity{})},
		{"protocol.store", "4MB", "4000000B", is(&r.Store.Bytes, 4e6)},
		{"protocol.fec_group", "8", "8", is(&r.FECGroup, 8)},
		{"protocol.fec_group", "none", "none", is(&r.FECGroup, 0)},
		{"protocol.fec_proactive", "2", "2", is(&r.FECProactive, 2)},
		{"protocol.fec_proactive", "none", "none", is(&r.FECProactive, 0)},
		{"protocol.headers", "udp", "udp", is(&r.Headers, pgm.UDPHeaders)},
		{"protocol.headers", "ns2", "ns2", is(&r.Headers, "")},
		{"protocol.mtu", "9kB", "9000", is(&r.MTUBytes, 9000)},
		{"protocol.rate_limit", "2kbps", "2000bps", is(&r.RateLimitBps, 2000)},
		{"protocol.rate_limit", "traffic", "traffic", is(&r.RateLimitBps, pgm.TrafficRate)},
		{"protocol.rate_limit", "unlimited", "none", is(&r.RateLimitBps, 0)},
		{"protocol.repair_rate_limit", "2kbps", "2000bps", is(&r.RepairLimitBps, 2000)},
		{"protocol.repair_rate_limit", "unlimited", "none", is(&r.RepairLimitBps, 0)},
		{"protocol.bucket", "openpgm", "openpgm", is(&r.Bucket, automatic)},
		{"protocol.opening_spms", "3", "3", is(&r.OpeningSPMs, 3)},
		{"protocol.first_spm", "7ms", "7ms", is(&r.FirstSPM, 7*ms)},
		{"protocol.spm_interval", "7ms", "7ms", is(&r.SPMInterval, 7*ms)},
		{"protocol.spm_interval", "none", "none", is(&r.SPMInterval, 0)},
		{"protocol.heartbeats", "[7ms, 1s]", "[7ms, 1000ms]", is(&r.Heartbeats, []sim.Time{7 * ms, sim.Second})},
		{"protocol.heartbeats", "none", "none", is(&r.Heartbeats, nil)},
		{"protocol.router_nak_repeat", "7ms", "7ms", is(&r.RouterNAKRepeat, 7*ms)},
		{"protocol.router_ncf_wait", "7ms", "7ms", is(&r.RouterNCFWait, 7*ms)},
		{"protocol.router_elimination", "7ms", "7ms", is(&r.RouterElimination, 7*ms)},
		{"protocol.router_data_wait", "7ms", "7ms", is(&r.RouterDataWait, 7*ms)},
	}
}

func switchReadings(s *Settings) []reading {
	r := &s.Scenario.Settings
	var readings []reading
	for key, field := range map[string]*bool{
		"model.predict":                    &s.Model.Predict,
		"model.compare":                    &s.Model.Compare,
		"model.bounds":                     &s.Model.Bounds,
		"output.packets":                   &s.Output.Packets,
		"output.receivers":                 &s.Output.Receivers,
		"output.deliveries":                &s.Output.Deliveries,
		"output.report":                    &s.Output.Report,
		"protocol.retries_count_first":     &r.RetriesCountFirst,
		"protocol.spms_reveal_loss":        &r.SPMsRevealLoss,
		"protocol.repairs_reveal_loss":     &r.RepairsRevealLoss,
		"protocol.ncfs_reveal_loss":        &r.NCFsRevealLoss,
		"protocol.repeat_nak_lists":        &r.RepeatNAKLists,
		"protocol.backoffs_in_turn":        &r.BackoffsInTurn,
		"protocol.naks_need_spm":           &r.NAKsNeedSPM,
		"protocol.evict_data":              &r.EvictData,
		"protocol.window_by_mtu":           &r.WindowByMTU,
		"protocol.null_naks":               &r.NullNAKs,
		"protocol.fec_on_demand":           &r.FECOnDemand,
		"protocol.packing":                 &r.Packing,
		"protocol.repairs_in_limit":        &r.RepairsInLimit,
		"protocol.limits_count_headers":    &r.LimitsCountHeaders,
		"protocol.idle_heartbeats":         &r.IdleHeartbeats,
		"protocol.first_heartbeat_twice":   &r.FirstHeartbeatTwice,
		"protocol.heartbeats_after_repair": &r.HeartbeatsAfterRepair,
		"protocol.router_ncfs_on_link":     &r.RouterNCFsOnLink,
	} {
		readings = append(readings,
			reading{key, "true", "true", is(field, true)}, reading{key, "false", "false", is(field, false)})
	}
	return readings
}

func exceptionReadings(s *Settings) []reading {
	a := []string{"a"}
	slow := pgm.Host{Passive: true, ReadsPerSecond: 5, Buffer: pgm.Capacity{Bytes: 1000}, JoinsAt: ms, LeavesAt: 2 * ms}
	outages := []pgm.Outage{{From: ms, Until: 2 * ms}}
	poor := pgm.LinkSetting{Queue: pgm.Capacity{Packets: 5}, BurstLength: 3, Outages: outages}
	return []reading{
		{"drops", "{nth: 1, kind: nak, to: ' a', from: 2}", `[{from: "2", to: " a", kind: NAK, nth: 1}]`,
			is(&s.Drops, []Drop{{From: "2", To: " a", Kind: pgm.NAK, Nth: 1}})},
		{"failures", "[{at: 1s, node: [a, b]}]", `[{node: ["a", "b"], at: 1000ms}]`,
			is(&s.Roles.Failures, []Failure{{Names: []string{"a", "b"}, At: sim.Second}})},
		{"hosts", "{leaves_at: 2ms, joins_at: 1ms, buffer: 1kB, read_rate: 300/min, passive: yes, node: a}",
			`[{node: ["a"], passive: true, read_rate: 5/s, buffer: 1000B, joins_at: 1ms, leaves_at: 2ms}]`,
			is(&s.Hosts, []Host{{Names: a, Host: slow}})},
		{"hosts", "{node: a, read_rate: 2kb/s, buffer: none}", `[{node: ["a"], read_rate: 2000bps, buffer: unlimited}]`,
			is(&s.Hosts, []Host{{Names: a, Host: pgm.Host{ReadBps: 2000}}})},
		{"links", "[{outages: 1..2ms, burst_length: 3, queue: 5, from: a, to: b}, {to: c}]",
			`[{to: "b", from: "a", queue: 5, burst_length: 3, outages: [1ms..2ms]}, {to: "c"}]`,
			is(&s.Links, []Link{{From: "a", To: "b", LinkSetting: poor}, {To: "c"}})},
	}
}

func plotReadings(s *Settings) []reading {
	p := &s.Plot
	return []reading{
		{"plot.x", "seq", `"seq"`, is(&p.X, "seq")},
		{"plot.y", "Mean_Makespan_ms", "[mean_makespan_ms]", is(&p.Y, []string{"mean_makespan_ms"})},
		{"plot.panels", "seed", `"seed"`, is(&p.Panels, "seed")},
		{"plot.formats", "PNG", "[png]", is(&p.Formats, []string{"png"})},
		{"plot.title", "a", `"a"`, is(&p.Title, "a")},
		{"plot.x_label", "a", `"a"`, is(&p.XLabel, "a")},
		{"plot.y_label", "a", `"a"`, is(&p.YLabel, "a")},
		{"plot.x_scale", "log", "log", is(&p.XScale, "log")},
		{"plot.y_scale", "log", "log", is(&p.YScale, "log")},
		{"plot.y_axis", "free", "free", is(&p.YAxis, "free")},
		{"plot.y_lines", "[5s, -2]", "[5000, -2]", is(&p.YLines, []float64{5000, -2})},
		{"plot.width", "8.5cm", "85mm", is(&p.WidthMm, 85)},
		{"plot.height", "10in", "254mm", is(&p.HeightMm, 254)},
		{"plot.names", "{a: B}", "{a: B}", is(&p.Names, map[string]string{"a": "B"})},
		{"plot.footnote", "false", "false", is(&p.HidesFootnote, true)},
	}
}
