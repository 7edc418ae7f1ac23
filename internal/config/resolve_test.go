package config

import (
	"maps"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

// A change here gives every stored run another id.
func TestTheDefaultsInRunIDsStayAsTheyAre(t *testing.T) {
	expect(t, "parameters", Must(parse("{}")).Point(0).Parameters, []Parameter{
		{"seed", "1"}, {"simulate", "true"},
		{"topology.generator", "powerlaw"}, {"topology.nodes", "200"}, {"topology.receivers", "all"},
		{"topology.delay", "10ms..40ms"}, {"topology.loss", "0.001..0.1"},
		{"topology.bandwidth", "100000000bps..100000000bps"},
		{"placement.method", "longpath"}, {"placement.servers", "10"},
		{"traffic.rate", "500000bps"}, {"traffic.packet_size", "1000"}, {"traffic.duration", "30000ms"},
		{"traffic.drain", "60000ms"}, {"traffic.control", "cbr"}, {"traffic.window", "32"},
		{"protocol.profile", "local"}, {"drops", "[]"},
	})
}

func TestDefaults(t *testing.T) {
	links := topology.Values{
		DelayMs:      &topology.Range{Low: 10, High: 40},
		Loss:         &topology.Range{Low: 0.001, High: 0.1},
		BandwidthBps: &topology.Range{Low: 100e6, High: 100e6},
	}
	traffic := pgm.Traffic{
		RateBps: 500e3, PacketBytes: 1000, Duration: 30 * sim.Second, Drain: 60 * sim.Second,
		Control: pgm.CBR, WindowPackets: 32,
	}
	expect(t, "settings", Must(parse("{description: , drops: , traffic: }")).Point(0).Settings, Settings{
		General:   General{Name: "c", Seed: 1, Repeat: 1, Simulate: true},
		Topology:  Topology{Recipe: topology.Recipe{Generator: "powerlaw", Nodes: 200, Values: links}},
		Placement: Placement{Method: "longpath", Servers: 10},
		Scenario:  pgm.Scenario{Traffic: traffic, Settings: Must(pgm.Profile("local"))},
		Drops:     []Drop{},
		Output:    Output{Packets: true, Receivers: true, Report: true},
	})
}

func TestAKeyThatHasNoPartGetsNoDefault(t *testing.T) {
	for text, want := range map[string]string{
		"topology.file: a":    "topology.bandwidth topology.delay topology.generator topology.loss topology.nodes",
		"placement.nodes: a":  "placement.method placement.servers",
		"traffic.packets: 5":  "traffic.duration",
		"traffic.messages: 5": "traffic.duration",
		"traffic.source: a":   "traffic.rate",
		"traffic.file: a":     "traffic.duration traffic.rate",
	} {
		lacking := parameters(Must(parse("{}")))
		for key := range parameters(Must(parse(text))) {
			delete(lacking, key)
		}
		expect(t, text, strings.Join(slices.Sorted(maps.Keys(lacking)), " "), want)
	}
}

func TestRivalsContradictInAFileAndGiveWayToSet(t *testing.T) {
	generating := []string{
		"traffic.message_size: 9", "traffic.message_rate: 9/s", "traffic.message_interval: 1s",
		"traffic.arrivals: poisson", "traffic.burst_size: 9",
	}
	for first, rivals := range map[string][]string{
		"topology.file: a": {"topology.generator: waxman", "topology.nodes: 9", "topology.fanout: 9"},
		"placement.nodes: a": {
			"placement.method: all", "placement.servers: 9", "placement.fixed: b", "placement.forbidden: b",
			"placement.objective: p99", "placement.budget: 1e5", "placement.programs: {a: b}",
			"placement.time_limit: 1s",
		},
		"traffic.file: a":              generating,
		"traffic.source: a":            append([]string{"traffic.file: a"}, generating...),
		"traffic.packets: 9":           {"traffic.duration: 1s"},
		"traffic.messages: 9":          {"traffic.duration: 1s", "traffic.packets: 9"},
		"traffic.message_interval: 1s": {"traffic.message_rate: 9/s"},
	} {
		asSet := func(line string) string { return strings.Replace(line, ": ", "=", 1) }
		key, _, _ := strings.Cut(first, ":")
		for _, second := range rivals {
			refuses(t, first+"\n"+second, "contradicts "+key+" (c.yaml:1); remove one")
			refuses(t, "{}", "contradicts "+key, asSet(first), asSet(second))
			for _, pair := range [][2]string{{first, second}, {second, first}} {
				got := Must(parse(pair[0], asSet(pair[1])))
				expect(t, pair[1]+" over "+pair[0], parameters(got), parameters(Must(parse(pair[1]))))
			}
		}
	}
}

func TestKeysOfAFileNeedOne(t *testing.T) {
	refuses(t, "topology.format: gml", "topology.format: applies to a file")
	refuses(t, "traffic.flow: 7500", "traffic.flow: applies to a capture")
	refuses(t, "traffic: {file: a, duration: 0}", "leaves nothing to send")
	refuses(t, "{traffic.source: a, sweep.traffic.duration: [1s, 0]}", "leaves nothing to send")
	got := parameters(Must(parse("{topology: {file: a, format: gml}, traffic: {file: b, flow: 7500, duration: 1ns}}")))
	expect(t, "format", got["topology.format"], "gml")
	expect(t, "duration", got["traffic.duration"], "0.000001ms")
}

func TestTheMethodOfAConfigThatNamesNone(t *testing.T) {
	for text, want := range map[string][]string{
		"protocol.profile: ns2":                                    {"longpath"},
		"protocol.profile: ZeroMQ":                                 {"none"},
		"{protocol.profile: openpgm, placement.servers: 3}":        {"longpath"},
		"{protocol.profile: openpgm, placement.method: auto}":      {"none"},
		"sweep.protocol.profile: [zeromq, rfc, openpgm]":           {"none", "longpath", "none"},
		"placement.routers: all":                                   {"none"},
		"placement.repairers: a":                                   {"none"},
		"placement: {routers: a, servers: 3}":                      {"longpath"},
		"placement.programs.mine: a":                               {"mine"},
		"placement: {programs: {a: a, b: b}, method: b}":           {"b"},
		"{placement.programs.a: a, sweep.placement.method: [all]}": {"all"},
	} {
		c := Must(parse(text))
		var got []string
		for i := range c.Points() {
			p := c.Point(i)
			got = append(got, p.Placement.Method)
			expect(t, text+", in the run id", p.parameter("placement.method").Value, p.Placement.Method)
		}
		expect(t, text, got, want)
	}
}

func TestNotes(t *testing.T) {
	const idle = "protocol.fec_group alone sends no parity"
	for text, want := range map[string]string{
		"seed: 1":                                     "",
		"protocol.fec_group: 2":                       idle,
		"sweep.protocol.fec_group: [none, 8]":         idle,
		"protocol.fec_group: none":                    "",
		"protocol: {fec_group: 8, fec_proactive: 0}":  "",
		"protocol: {fec_group: 8, fec_on_demand: no}": "",
		"#\nseed: 1\nname: caf\xe9\n#\xe9": "c.yaml:3: the text is not Unicode and is read as Windows-1252, " +
			"which garbles other alphabets",
	} {
		got, _, _ := strings.Cut(strings.Join(Must(parse(text)).Notes(), "\n"), ";")
		expect(t, text, got, want)
	}
}

func TestASuiteOnlyListsConfigs(t *testing.T) {
	got := Must(parse("{experiments: [a], description: d}", "seed=2")).Point(0).Settings
	expect(t, "suite", got, Settings{General: General{Name: "c", Description: "d", Parts: []string{"a"}}})
	refuses(t, "experiments: [a]\nseed: 1", "c.yaml:2: seed: contradicts experiments")
	refuses(t, "experiments: []", "is empty; list a config")
}

func TestOnlyAGeneratorThatIsAskedForIsNamed(t *testing.T) {
	for text, want := range map[string]bool{
		"topology: {source: a}":           false,
		"topology: {file: net.csv}":       false,
		"topology: {nodes: 20}":           true,
		"topology: {generator: waxman}":   true,
		"sweep: {topology.nodes: [9, 8]}": true,
	} {
		c, err := parse(text)
		if err != nil {
			t.Fatal(err)
		}
		expect(t, text, c.NamesGenerator(), want)
	}
}
