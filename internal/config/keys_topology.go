package config

import (
	"math"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/topology"
)

// Topology is where a run's tree comes from.
type Topology struct {
	File      string
	Read      topology.ReadOptions
	Recipe    topology.Recipe // for a file, its Values alone
	Source    string
	Receivers Receivers
	FixedSeed *uint64
}

// Receivers are a list, a number of leaves, or neither, for every leaf.
type Receivers struct {
	Names []string
	Count int
}

const mostNodes = 2_000_000

func topologyKeys() []key {
	fileKey := newKey("topology.file", "", anyText, func(s *Settings) *string { return &s.Topology.File })
	return slices.Concat([]key{fileKey}, fileOnlyKeys(), treeKeys(), linkValueKeys(), linkBehaviourKeys())
}

// fileOnlyKeys say how to read topology.file, and are refused without it.
func fileOnlyKeys() []key {
	return []key{
		menuKey("topology.format", "", choice(topology.Formats()...),
			func(s *Settings) *string { return &s.Topology.Read.Format }),
		newKey("topology.encoding", "", anyText,
			func(s *Settings) *string { return &s.Topology.Read.Encoding }),
		newKey("topology.sheet", "", anyText,
			func(s *Settings) *string { return &s.Topology.Read.Sheet }),
		newKey("topology.delay_unit", "", anyText,
			func(s *Settings) *string { return &s.Topology.Read.DelayUnit }),
		newKey("topology.loss_unit", "", anyText,
			func(s *Settings) *string { return &s.Topology.Read.LossUnit }),
		newKey("topology.bandwidth_unit", "", anyText,
			func(s *Settings) *string { return &s.Topology.Read.BandwidthUnit }),
		menuKey("topology.ignore", "", someOf(choice(topology.Ignorable()...)),
			func(s *Settings) *[]string { return &s.Topology.Read.Ignore }),
		newKey("topology.delay_per_weight", "", measure(units.Ms, "ms"),
			func(s *Settings) *float64 { return &s.Topology.Recipe.MsPerWeight }),
	}
}

func treeKeys() []key {
	fixedSeed := as(seed, func(x uint64) *uint64 { return &x })
	return []key{
		menuKey("topology.generator", "powerlaw", choice(topology.Generators()...),
			func(s *Settings) *string { return &s.Topology.Recipe.Generator }),
		newKey("topology.nodes", "200", count(2, mostNodes),
			func(s *Settings) *int { return &s.Topology.Recipe.Nodes }),
		newKey("topology.fanout", "", count(1, mostNodes),
			func(s *Settings) *int { return &s.Topology.Recipe.Fanout }),
		newKey("topology.seed", "", fixedSeed,
			func(s *Settings) **uint64 { return &s.Topology.FixedSeed }),
		newKey("topology.source", "", anyText,
			func(s *Settings) *string { return &s.Topology.Source }),
		newKey("topology.receivers", "all", receivers,
			func(s *Settings) *Receivers { return &s.Topology.Receivers }),
	}
}

// linkValueKeys take a range. They have no fallback with a file, which gets no value that was not asked for.
func linkValueKeys() []key {
	return []key{
		newKey("topology.delay", "10ms..40ms", valueRange(units.Ms, "ms"),
			func(s *Settings) **topology.Range { return &s.Topology.Recipe.DelayMs }),
		newKey("topology.loss", "0.001..0.1", valueRange(units.Fraction, ""),
			func(s *Settings) **topology.Range { return &s.Topology.Recipe.Loss }),
		newKey("topology.bandwidth", "100Mbps", valueRange(units.Bps, "bps"),
			func(s *Settings) **topology.Range { return &s.Topology.Recipe.BandwidthBps }),
	}
}

func linkBehaviourKeys() []key {
	return []key{
		settingKey("topology.queue", or(queue, pgm.Capacity{}, "unlimited", "none"), func(s *Settings, c pgm.Capacity) {
			s.Scenario.Links.QueuePackets = c.Packets
			s.Scenario.Links.QueueBytes = c.Bytes
		}),
		newKey("topology.burst_length", "", or(measure(parseBurstLength, ""), 0, "none"),
			func(s *Settings) *float64 { return &s.Scenario.Links.BurstLength }),
		newKey("topology.upstream_loss", "", or(measure(units.Fraction, ""), pgm.SameAsDown, "same"),
			func(s *Settings) *float64 { return &s.Scenario.Links.UpLoss }),
	}
}

func topologyRivalries() []rivalry {
	return []rivalry{
		{key: "topology.file", excludes: []string{"topology.generator", "topology.nodes", "topology.fanout"}},
	}
}

func (k key) isLinkValue() bool {
	return slices.ContainsFunc(linkValueKeys(), func(other key) bool { return other.name == k.name })
}

// checkFileOnlyKeys refuses them in a config without a file.
func (c *Config) checkFileOnlyKeys() error {
	if c.has("topology.file") {
		return nil
	}
	for _, k := range fileOnlyKeys() {
		if c.has(k.name) {
			return c.errorAt(k.name, "applies to a file, but the topology is generated; "+
				"remove it, or set topology.file")
		}
	}
	return nil
}

func parseBurstLength(s string) (float64, error) {
	x, unit, ok := units.Split(s)
	inPackets := unit == "" || unit == "packets"
	if !ok || !inPackets || x < 1 {
		return 0, badinput.Errorf("%s is not a mean number of packets; write 1 or more", badinput.Quote(s))
	}
	return x, nil
}

func valueRange(parseEnd func(string) (float64, error), unit string) parser[*topology.Range] {
	parse := func(s string) (*topology.Range, error) {
		low, high, err := units.Range(s, parseEnd)
		return &topology.Range{Low: low, High: high}, err
	}
	spell := func(r *topology.Range) string {
		return units.Format(r.Low) + unit + ".." + units.Format(r.High) + unit
	}
	return one(parse, spell)
}

func receivers(v value) (Receivers, string, error) {
	if v.shape != list {
		leaves, spelling, err := or(count(1, math.MaxInt32), 0, "all", "leaves")(v)
		if err != nil {
			err = badinput.Errorf("%s is no number of leaves; write one, all, or a list of ids such as [7]", v.quoted())
		}
		return Receivers{Count: leaves}, spelling, err
	}
	if len(v.items) == 0 {
		return Receivers{}, "", badinput.Errorf("the list is empty; name a receiver, or write all")
	}
	names, spelling, err := many(anyText)(v)
	return Receivers{Names: names}, spelling, err
}
