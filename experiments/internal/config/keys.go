package config

import (
	"math"
	"strings"
	"sync"

	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

// A key is one setting of a config.
type key struct {
	name string
	// fallback is written into the resolved config, and so into run ids. A key
	// added in a later release must leave it empty, or stored runs would be redone.
	fallback string
	parse    func(value) (set func(*Settings), spelling string, err error)
}

func newKey[T any](name, fallback string, p parser[T], field func(*Settings) *T) key {
	return key{name, fallback, func(v value) (func(*Settings), string, error) {
		x, spelling, err := p(v)
		return func(s *Settings) { *field(s) = x }, spelling, err
	}}
}

// decidesResults is false for the keys that only say what to do with them.
func decidesResults(name string) bool {
	section, _, _ := strings.Cut(name, ".")
	switch section {
	case "name", "description", "experiments", "repeat", "output", "plot":
		return false
	}
	return name != "model.time_limit"
}

// keys are in the order in which they are applied and written.
var keys = sync.OnceValue(func() (all []key) {
	for _, section := range []func() []key{generalKeys, topologyKeys, placementKeys, trafficKeys, protocolKeys, outputKeys} {
		all = append(all, section()...)
	}
	return all
})

// Names lists the keys.
func Names() (names []string) {
	for _, k := range keys() {
		names = append(names, k.name)
	}
	return names
}

func generalKeys() []key {
	return []key{
		newKey("name", "", anyText, func(s *Settings) *string { return &s.Name }),
		newKey("description", "", anyText, func(s *Settings) *string { return &s.Description }),
		newKey("experiments", "", many(anyText), func(s *Settings) *[]string { return &s.Parts }),
		newKey("seed", "1", seed, func(s *Settings) *uint64 { return &s.Seed }),
		newKey("repeat", "1", count(1, MaxRuns), func(s *Settings) *int { return &s.Repeat }),
		newKey("simulate", "true", boolean, func(s *Settings) *bool { return &s.Simulate }),
	}
}

func topologyKeys() []key {
	type span = topology.Range
	return []key{
		newKey("topology.file", "", anyText, func(s *Settings) *string { return &s.Topology.File }),
		newKey("topology.format", "", choice(topology.Formats()...), func(s *Settings) *string { return &s.Topology.Read.Format }),
		newKey("topology.encoding", "", anyText, func(s *Settings) *string { return &s.Topology.Read.Encoding }),
		newKey("topology.delay_unit", "", anyText, func(s *Settings) *string { return &s.Topology.Read.DelayUnit }),
		newKey("topology.loss_unit", "", anyText, func(s *Settings) *string { return &s.Topology.Read.LossUnit }),
		newKey("topology.bandwidth_unit", "", anyText, func(s *Settings) *string { return &s.Topology.Read.BandwidthUnit }),
		newKey("topology.ignore", "", many(choice(topology.Ignorable()...)), func(s *Settings) *[]string { return &s.Topology.Read.Ignore }),
		newKey("topology.delay_per_weight", "", measure(units.Ms, "ms"), func(s *Settings) *float64 { return &s.Topology.Recipe.MsPerWeight }),
		newKey("topology.generator", "powerlaw", choice(topology.Generators()...), func(s *Settings) *string { return &s.Topology.Recipe.Generator }),
		newKey("topology.nodes", "200", count(2, 2_000_000), func(s *Settings) *int { return &s.Topology.Recipe.Nodes }),
		newKey("topology.fanout", "", count(1, 2_000_000), func(s *Settings) *int { return &s.Topology.Recipe.Fanout }),
		newKey("topology.seed", "", as(seed, func(x uint64) *uint64 { return &x }), func(s *Settings) **uint64 { return &s.Topology.FixedSeed }),
		newKey("topology.source", "", anyText, func(s *Settings) *string { return &s.Topology.Source }),
		newKey("topology.receivers", "all", receivers, func(s *Settings) *Receivers { return &s.Topology.Receivers }),
		newKey("topology.delay", "10ms..40ms", valueRange(units.Ms, "ms"), func(s *Settings) **span { return &s.Topology.Recipe.DelayMs }),
		newKey("topology.loss", "0.001..0.1", valueRange(units.Fraction, ""), func(s *Settings) **span { return &s.Topology.Recipe.Loss }),
		newKey("topology.bandwidth", "100Mbps", valueRange(units.Bps, "bps"), func(s *Settings) **span { return &s.Topology.Recipe.BandwidthBps }),
		newKey("topology.queue", "", or(packets, 0, "unlimited", "none"), func(s *Settings) *int { return &s.Scenario.Links.QueuePackets }),
		newKey("topology.burst_length", "", or(burstLength, 0, "none"), func(s *Settings) *float64 { return &s.Scenario.Links.BurstLength }),
		newKey("topology.upstream_loss", "", or(measure(units.Fraction, ""), pgm.SameAsDown, "same"), func(s *Settings) *float64 { return &s.Scenario.Links.UpLoss }),
	}
}

// Methods lists the ways to place servers.
func Methods() []string {
	return []string{"none", "random", "maxdelay", "maxdegree", "longpath", "optimal", "search", "all"}
}

func placementKeys() []key {
	return []key{
		newKey("placement.method", "longpath", choice(Methods()...), func(s *Settings) *string { return &s.Placement.Method }),
		newKey("placement.servers", "10", count(1, math.MaxInt32), func(s *Settings) *int { return &s.Placement.Servers }),
		newKey("placement.nodes", "", many(anyText), func(s *Settings) *[]string { return &s.Placement.Nodes }),
		newKey("placement.fixed", "", many(anyText), func(s *Settings) *[]string { return &s.Placement.Fixed }),
		newKey("placement.forbidden", "", many(anyText), func(s *Settings) *[]string { return &s.Placement.Forbidden }),
		newKey("placement.objective", "", choice("mean", "p99", "traffic"), func(s *Settings) *string { return &s.Placement.Objective }),
		newKey("placement.budget", "", count(10_000, math.MaxInt32, "packets"), func(s *Settings) *int { return &s.Placement.BudgetPackets }),
	}
}

func trafficKeys() []key {
	control := as(choice("cbr", "pgmcc", "rmtp2", "mtcp"), func(name string) pgm.Control { return pgm.Control(name) })
	return []key{
		newKey("traffic.rate", "500kbps", rate, func(s *Settings) *float64 { return &s.Scenario.Traffic.RateBps }),
		newKey("traffic.packet_size", "1000", packetSize, func(s *Settings) *int { return &s.Scenario.Traffic.PacketBytes }),
		newKey("traffic.duration", "30s", duration, func(s *Settings) *sim.Time { return &s.Scenario.Traffic.Duration }),
		newKey("traffic.packets", "", packets, func(s *Settings) *int { return &s.Scenario.Traffic.Packets }),
		newKey("traffic.drain", "60s", duration, func(s *Settings) *sim.Time { return &s.Scenario.Traffic.Drain }),
		newKey("traffic.control", "cbr", control, func(s *Settings) *pgm.Control { return &s.Scenario.Traffic.Control }),
		newKey("traffic.window", "32", packets, func(s *Settings) *int { return &s.Scenario.Traffic.WindowPackets }),
	}
}

func protocolKey[T any](name string, p parser[T], field func(*pgm.Settings) *T) key {
	return newKey("protocol."+name, "", p, func(s *Settings) *T { return field(&s.Scenario.Settings) })
}

func protocolKeys() []key {
	type rules = pgm.Settings
	profile := as(choice(pgm.Profiles()...), func(name string) rules {
		r, _ := pgm.Profile(name) // choice has checked the name
		return r
	})
	retries := or(count(0, math.MaxInt32), pgm.Unlimited, "unlimited")
	size := or(capacity, pgm.Capacity{}, "unlimited", "none")
	return []key{
		newKey("protocol.profile", "local", profile, func(s *Settings) *rules { return &s.Scenario.Settings }),
		protocolKey("server_role", either("repair", "router"), func(r *rules) *bool { return &r.Routers }),
		protocolKey("nak_backoff", duration, func(r *rules) *sim.Time { return &r.NAKBackoff }),
		protocolKey("ncf_wait", wait, func(r *rules) *pgm.Wait { return &r.NCFWait }),
		protocolKey("data_wait", wait, func(r *rules) *pgm.Wait { return &r.DataWait }),
		protocolKey("ncf_retries", retries, func(r *rules) *int { return &r.NCFRetries }),
		protocolKey("data_retries", retries, func(r *rules) *int { return &r.DataRetries }),
		protocolKey("spms_reveal_loss", boolean, func(r *rules) *bool { return &r.SPMsRevealLoss }),
		protocolKey("repairs_reveal_loss", boolean, func(r *rules) *bool { return &r.RepairsRevealLoss }),
		protocolKey("repair_hold", duration, func(r *rules) *sim.Time { return &r.RepairHold }),
		protocolKey("repair_scope", either("link", "subgroup"), func(r *rules) *bool { return &r.RepairToSubgroup }),
		protocolKey("ncf_scope", either("link", "subgroup"), func(r *rules) *bool { return &r.NCFToSubgroup }),
		protocolKey("window", size, func(r *rules) *pgm.Capacity { return &r.Window }),
		protocolKey("store", size, func(r *rules) *pgm.Capacity { return &r.Store }),
		protocolKey("rate_limit", or(or(rate, pgm.TrafficRate, "traffic"), 0, "none", "unlimited"), func(r *rules) *float64 { return &r.RateLimitBps }),
		protocolKey("bucket", capacity, func(r *rules) *pgm.Capacity { return &r.Bucket }),
		protocolKey("repairs_in_limit", boolean, func(r *rules) *bool { return &r.RepairsInLimit }),
		protocolKey("first_spm", duration, func(r *rules) *sim.Time { return &r.FirstSPM }),
		protocolKey("spm_interval", or(duration, 0, "none"), func(r *rules) *sim.Time { return &r.SPMInterval }),
		protocolKey("heartbeats", or(many(duration), nil, "none"), func(r *rules) *[]sim.Time { return &r.Heartbeats }),
		protocolKey("idle_heartbeats", boolean, func(r *rules) *bool { return &r.IdleHeartbeats }),
		protocolKey("router_nak_repeat", duration, func(r *rules) *sim.Time { return &r.RouterNAKRepeat }),
		protocolKey("router_ncf_wait", duration, func(r *rules) *sim.Time { return &r.RouterNCFWait }),
		protocolKey("router_elimination", duration, func(r *rules) *sim.Time { return &r.RouterElimination }),
		protocolKey("router_data_wait", duration, func(r *rules) *sim.Time { return &r.RouterDataWait }),
	}
}

func outputKeys() []key {
	column := one(func(s string) (string, error) { return suggest.OneOf(s, record.Columns()...) }, strings.Clone)
	return []key{
		newKey("drops", "[]", many(drop), func(s *Settings) *[]Drop { return &s.Drops }),
		newKey("model.compare", "", boolean, func(s *Settings) *bool { return &s.Compare }),
		newKey("model.bounds", "", boolean, func(s *Settings) *bool { return &s.Bounds }),
		newKey("model.time_limit", "", duration, func(s *Settings) *sim.Time { return &s.TimeLimit }),
		newKey("output.packets", "true", boolean, func(s *Settings) *bool { return &s.Output.Packets }),
		newKey("output.receivers", "true", boolean, func(s *Settings) *bool { return &s.Output.Receivers }),
		newKey("output.deliveries", "false", boolean, func(s *Settings) *bool { return &s.Output.Deliveries }),
		newKey("output.report", "true", boolean, func(s *Settings) *bool { return &s.Output.Report }),
		newKey("plot.x", "", anyText, func(s *Settings) *string { return &s.Plot.X }),
		newKey("plot.y", "", many(column), func(s *Settings) *[]string { return &s.Plot.Y }),
		newKey("plot.panels", "", anyText, func(s *Settings) *string { return &s.Plot.Panels }),
	}
}

// A rivalry is two groups of keys of which a config may use only one.
type rivalry struct{ these, those []string }

func rivalries() []rivalry {
	return []rivalry{
		{[]string{"topology.file"}, []string{"topology.generator", "topology.nodes", "topology.fanout"}},
		{[]string{"traffic.packets"}, []string{"traffic.duration"}},
		{[]string{"placement.nodes"}, []string{"placement.method", "placement.servers", "placement.fixed", "placement.forbidden", "placement.objective", "placement.budget"}},
	}
}

func fileOnlyKeys() []string {
	return []string{"topology.format", "topology.encoding", "topology.delay_unit", "topology.loss_unit", "topology.bandwidth_unit", "topology.ignore", "topology.delay_per_weight"}
}

// linkValueKeys have no fallback with a file, which gets no value that was not asked for.
func linkValueKeys() []string {
	return []string{"topology.delay", "topology.loss", "topology.bandwidth"}
}
