package config

import (
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/topology"
)

const mostNodes = 2_000_000

func topologyKeys() []Key {
	return slices.Concat([]Key{
		{Name: "topology.file", Label: "network", Phrasing: Alone,
			Help:  "in place of a generator. Its path is relative to the config. shipped:NAME is a built-in one",
			value: aText().in(func(s *Settings) *string { return &s.Topology.File })},
	}, fileOnlyKeys(), treeKeys(), linkValueKeys(), attachKeys(), linkBehaviourKeys())
}

// fileOnlyKeys say how to read topology.file, and are refused without it.
func fileOnlyKeys() []Key {
	return []Key{
		{Name: "topology.format", Otherwise: "by content", Help: "of the file",
			value: choice(topology.Formats()...).in(func(s *Settings) *string { return &s.Topology.Read.Format })},
		{Name: "topology.encoding", Otherwise: "by content", Help: "the code page of a file that is not Unicode",
			value: aText().in(func(s *Settings) *string { return &s.Topology.Read.Encoding })},
		{Name: "topology.sheet", Otherwise: "the first with a network", Help: "of a workbook",
			value: aText().in(func(s *Settings) *string { return &s.Topology.Read.Sheet })},
		{Name: "topology.delay_unit", Help: "of the file's delays that have none",
			value: aText().in(func(s *Settings) *string { return &s.Topology.Read.DelayUnit })},
		{Name: "topology.loss_unit", Help: "of the file's losses that have none: percent or fraction",
			value: aText().in(func(s *Settings) *string { return &s.Topology.Read.LossUnit })},
		{Name: "topology.bandwidth_unit", Help: "of the file's bandwidths that have none",
			value: aText().in(func(s *Settings) *string { return &s.Topology.Read.BandwidthUnit })},
		{Name: "topology.ignore", Help: "a list of what to set aside of the file",
			value: someOf(choice(topology.Ignorable()...)).
				in(func(s *Settings) *[]string { return &s.Topology.Read.Ignore })},
		{Name: "topology.delay_per_weight", Help: "turns the file's weights into delays",
			value: written("a time", measure(units.Ms, "ms")).
				in(func(s *Settings) *float64 { return &s.Topology.Recipe.MsPerWeight })},
	}
}

func treeKeys() []Key {
	fixedSeed := meaning(aSeed(), func(x uint64) *uint64 { return &x })
	return []Key{
		{Name: "topology.generator", Default: "powerlaw", Label: "kind of network", Phrasing: Alone,
			Help: "of the network, unless there is a file",
			value: choice(topology.Generators()...).
				in(func(s *Settings) *string { return &s.Topology.Recipe.Generator })},
		{Name: "topology.nodes", Default: "200", Label: "nodes", Phrasing: BeforeLabel, Help: "of a generated network",
			value: whole(2, mostNodes).in(func(s *Settings) *int { return &s.Topology.Recipe.Nodes })},
		{Name: "topology.fanout", Otherwise: "2", Label: "children of each node", Help: "of a balanced tree",
			value: whole(1, mostNodes).in(func(s *Settings) *int { return &s.Topology.Recipe.Fanout })},
		{Name: "topology.seed", Label: "seed of the network",
			Help:  "gives all repetitions one topology; without it each draws its own",
			value: fixedSeed.in(func(s *Settings) **uint64 { return &s.Topology.FixedSeed })},
		{Name: "topology.source", Otherwise: "the first node", Help: "the sender",
			value: written("a node", anyText).in(func(s *Settings) *string { return &s.Topology.Source })},
		{Name: "topology.receivers", Default: "all", Label: "receivers", Phrasing: BeforeLabel,
			Help: "all is every leaf",
			value: written("a number of leaves to draw, a list of nodes, or all", receivers).
				in(func(s *Settings) *Receivers { return &s.Topology.Receivers })},
	}
}

// linkValueKeys take a range. They have no default with a file, which gets no value that was not asked for.
func linkValueKeys() []Key {
	return []Key{
		{Name: "topology.delay", Default: "10ms..40ms", Label: "link delay", Unit: units.Milliseconds,
			Help: "of each link that has none. A file gets no default",
			value: valueRange("a time", units.Ms, "ms").
				in(func(s *Settings) **topology.Range { return &s.Topology.Recipe.DelayMs })},
		{Name: "topology.loss", Default: "0.001..0.1", Label: "link loss", Help: "likewise",
			value: valueRange("a loss", units.Fraction, "").
				in(func(s *Settings) **topology.Range { return &s.Topology.Recipe.Loss })},
		{Name: "topology.bandwidth", Default: "100Mbps", Label: "link bandwidth", Help: "of each link that has none",
			value: valueRange("a rate", units.Bps, "bps").
				in(func(s *Settings) **topology.Range { return &s.Topology.Recipe.BandwidthBps })},
	}
}

func attachKeys() []Key {
	attach := Key{Name: "topology.attach", Label: "receivers attached", Phrasing: BeforeLabel,
		Help:  "receivers to hang evenly on the nodes besides the source. They receive in place of the leaves",
		value: whole(1, mostNodes).in(func(s *Settings) *int { return &s.Topology.Access.Receivers })}
	return append([]Key{attach}, accessKeys()...)
}

// accessKeys take a range, and are refused without topology.attach.
func accessKeys() []Key {
	return []Key{
		{Name: "topology.access_delay", Otherwise: "0", Label: "access delay", Unit: units.Milliseconds,
			Help: "of the link to each attached receiver",
			value: valueRange("a time", units.Ms, "ms").
				in(func(s *Settings) **topology.Range { return &s.Topology.Access.DelayMs })},
		{Name: "topology.access_loss", Otherwise: "0", Label: "access loss", Help: "likewise",
			value: valueRange("a loss", units.Fraction, "").
				in(func(s *Settings) **topology.Range { return &s.Topology.Access.Loss })},
		{Name: "topology.access_bandwidth", Otherwise: "topology.bandwidth", Label: "access bandwidth",
			Help: "likewise",
			value: valueRange("a rate", units.Bps, "bps").
				in(func(s *Settings) **topology.Range { return &s.Topology.Access.BandwidthBps })},
	}
}

func linkBehaviourKeys() []Key {
	setQueue := func(s *Settings, c pgm.Capacity) {
		s.Scenario.Links.QueuePackets = c.Packets
		s.Scenario.Links.QueueBytes = c.Bytes
	}
	return []Key{
		{Name: "topology.queue", Otherwise: "unlimited", Label: "queue length", Unit: units.Packets,
			Help:  "what may wait in each direction of a link. Bytes count as so many full packets",
			value: written("packets or a size", queue).orUnlimited(pgm.Capacity{}, "unlimited", "none").by(setQueue)},
		{Name: "topology.burst_length", Otherwise: "none", Label: "mean burst of losses", Unit: units.Packets,
			Off: "independent losses", Help: "the mean run of lost packets",
			value: written("a number", measure(parseBurstLength, "")).or(0, "none").
				in(func(s *Settings) *float64 { return &s.Scenario.Links.BurstLength })},
		{Name: "topology.upstream_loss", Otherwise: "0", Label: "loss towards the sender",
			Help: "of NAKs and ACKs on each link; same takes the link's own",
			value: written("a loss", measure(units.Fraction, "")).or(pgm.SameAsDown, "same").
				in(func(s *Settings) *float64 { return &s.Scenario.Links.UpLoss })},
	}
}

func topologyRivalries() []rivalry {
	return []rivalry{
		{key: "topology.file", excludes: generatorKeys},
	}
}

func (k Key) isLinkValue() bool {
	keys := append(linkValueKeys(), accessKeys()...)
	return slices.ContainsFunc(keys, func(other Key) bool { return other.Name == k.Name })
}

// checkFileOnlyKeys refuses them in a config without a file.
func (c *Config) checkFileOnlyKeys() error {
	k, ok := lists.Find(fileOnlyKeys(), func(k Key) bool { return c.has(k.Name) })
	if ok && !c.has("topology.file") {
		return c.errorAt(k.Name, "applies to a file, but the topology is generated; "+
			"remove it, or set topology.file")
	}
	return nil
}

func (c *Config) checkAccessKeys() error {
	k, ok := lists.Find(accessKeys(), func(k Key) bool { return c.has(k.Name) })
	if ok && !c.has("topology.attach") {
		return c.errorAt(k.Name, "applies to attached receivers, but there are none; "+
			"remove it, or set topology.attach")
	}
	return nil
}

func parseBurstLength(s string) (float64, error) {
	x, unit, ok := units.Split(s)
	inPackets := unit == "" || unit == "packets"
	if ok && x < 1 {
		return 0, outOfRange{remedy: badinput.Quote(s) + " is less than a packet; write 1 or more"}
	}
	if !ok || !inPackets {
		return 0, badinput.Errorf("%s is not a mean number of packets; write 1 or more", badinput.Quote(s))
	}
	return x, nil
}

func valueRange(noun string, parseEnd func(string) (float64, error), unit string) syntax[*topology.Range] {
	parse := func(s string) (*topology.Range, error) {
		low, high, err := units.Range(s, parseEnd)
		return &topology.Range{Low: low, High: high}, err
	}
	spell := func(r *topology.Range) string {
		return units.Format(r.Low) + unit + ".." + units.Format(r.High) + unit
	}
	return written(noun+", or a range to draw from", one(parse, spell))
}

func receivers(v value) (Receivers, string, error) {
	if v.shape != list {
		leaves, spelling, err := or(count(1, anyCount), 0, "all", "leaves")(v)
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

var generatorKeys = []string{"topology.generator", "topology.nodes", "topology.fanout"}
