package config

import (
	"cmp"

	"pgmsim/internal/base/units"
	"pgmsim/internal/replay"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func trafficKeys() []Key {
	control := meaning(choice("cbr", "pgmcc", "rmtp2", "mtcp"),
		func(name string) pgm.Control { return pgm.Control(name) })
	setPerSecond := func(s *Settings, perSecond float64) { s.Scenario.Traffic.MessagesPerSecond = perSecond }
	return []Key{
		{Name: "traffic.rate", Default: "500kbps", Label: "sending rate",
			Help:  "of payload. Under a window scheme it is the most that is offered",
			value: aRate().in(func(s *Settings) *float64 { return &s.Scenario.Traffic.RateBps })},
		{Name: "traffic.packet_size", Default: "1000", Label: "packet size", Unit: units.Bytes,
			Help:  "the most payload in a packet",
			value: someBytes().in(func(s *Settings) *int { return &s.Scenario.Traffic.PacketBytes })},
		{Name: "traffic.duration", Default: "30s", Label: "sending time",
			Help: "how long the application offers messages. A plain stream that is held back stops then; any " +
				"other traffic goes on into the drain time",
			value: aTime().in(func(s *Settings) *sim.Time { return &s.Scenario.Traffic.Duration })},
		{Name: "traffic.packets", Label: "packets", Phrasing: BeforeLabel,
			Help: "in place of a duration: how many messages it offers. They go on into the drain time if they " +
				"are held back",
			value: somePackets(1).in(func(s *Settings) *int { return &s.Scenario.Traffic.Packets })},
		{Name: "traffic.size", Label: "size of the file", Unit: units.Bytes,
			Help:  "in place of a duration: one file, such as 2GB, offered at the rate until all of it is sent",
			value: written("a size of 1 byte or more", size(1, mostBytes)).by(setFileBytes)},
		{Name: "traffic.drain", Default: "60s", Label: "time left for recovery",
			Help:  "how long the run may go on after the last offer. A file has no default, and gets the time it needs",
			value: written("a time of 0 or more", duration).by(setDrain)},
		{Name: "traffic.control", Default: "cbr", Label: "window scheme", Phrasing: Alone,
			Help:  "the window scheme; cbr has none",
			value: control.in(func(s *Settings) *pgm.Control { return &s.Scenario.Traffic.Control })},
		{Name: "traffic.window", Default: "32", Label: "window of acknowledgements", Unit: units.Packets,
			Help:  "the packets in rmtp2's window",
			value: somePackets(1).in(func(s *Settings) *int { return &s.Scenario.Traffic.WindowPackets })},
		{Name: "traffic.message_size", Otherwise: "the packet size", Label: "message size", Unit: units.Bytes,
			Help:  "a message that is larger than a packet is split, and is whole when its last packet is there",
			value: someBytes().in(func(s *Settings) *int { return &s.Scenario.Traffic.MessageBytes })},
		{Name: "traffic.message_rate", Label: "rate of messages",
			Help: "in place of traffic.rate, such as 100000/s",
			value: written("messages a second", frequency).
				in(func(s *Settings) *float64 { return &s.Scenario.Traffic.MessagesPerSecond })},
		{Name: "traffic.message_interval", Label: "time between messages", Help: "the same as a time between messages",
			value: written("a time", period).by(setPerSecond)},
		{Name: "traffic.messages", Label: "messages", Phrasing: BeforeLabel, Help: "another name for traffic.packets",
			value: someMessages().in(func(s *Settings) *int { return &s.Scenario.Traffic.Packets })},
		{Name: "traffic.arrivals", Otherwise: "constant", Label: "arrivals",
			Help:  "bursty is constant with bursts of 100. A Poisson run has as many messages as a constant one",
			value: choice("constant", "poisson", "bursty").by(setArrivals)},
		{Name: "traffic.burst_size", Otherwise: "1", Label: "messages in a burst",
			Help:  "how many messages are offered in one instant. The mean rate stays as it is",
			value: someMessages().in(func(s *Settings) *int { return &s.Scenario.Traffic.BurstMessages })},
		{Name: "traffic.file", Label: "traffic", Phrasing: Alone,
			Help:  "a CSV file or a capture to replay, in place of the rates and sizes",
			value: written("a text", someText).in(func(s *Settings) *string { return &s.Replay.File })},
		{Name: "traffic.flow", Help: "which of a capture's flows to take",
			value: written("an address or port", one(replay.ParseFilter, replay.Filter.String)).
				in(func(s *Settings) *replay.Filter { return &s.Replay.Flows })},
		{Name: "traffic.source", Label: "traffic", Phrasing: Alone,
			Help:  "the name of a Go function that makes the messages",
			value: written("a text", someText).in(func(s *Settings) *string { return &s.Source })},
	}
}

func setFileBytes(s *Settings, bytes int) { s.Scenario.Traffic.FileBytes = int64(bytes) }

func setDrain(s *Settings, drain sim.Time) { s.Scenario.Traffic.Drain = cmp.Or(drain, pgm.NoDrain) }

func setArrivals(s *Settings, arrivals string) {
	const usualBurst = 100
	s.Scenario.Traffic.Poisson = arrivals == "poisson"
	if arrivals == "bursty" {
		s.Scenario.Traffic.BurstMessages = usualBurst
	}
}

func trafficRivalries() []rivalry {
	generating := []string{
		"traffic.message_size", "traffic.message_rate", "traffic.message_interval", "traffic.arrivals",
		"traffic.burst_size",
	}
	return []rivalry{
		{key: "traffic.file", excludes: generating},
		{key: "traffic.source", excludes: append([]string{"traffic.file"}, generating...)},
		{key: "traffic.size", excludes: []string{
			"traffic.duration", "traffic.packets", "traffic.messages", "traffic.file", "traffic.source",
		}},
		{key: "traffic.packets", excludes: []string{"traffic.duration"}},
		{key: "traffic.messages", excludes: []string{"traffic.duration", "traffic.packets"}},
		{key: "traffic.message_interval", excludes: []string{"traffic.message_rate"}},
	}
}

func (c *Config) checkReplay() error {
	if c.has("traffic.flow") && !c.has("traffic.file") {
		return c.errorAt("traffic.flow", "applies to a capture, but there is none; remove it, or set traffic.file")
	}
	isRecorded := c.has("traffic.file") || c.has("traffic.source")
	if !isRecorded || !c.has("traffic.duration") {
		return nil
	}
	for _, o := range c.entries["traffic.duration"].options {
		if o.spelling == spellTime(0) {
			return c.errorAt("traffic.duration", "leaves nothing to send; raise it, or remove it")
		}
	}
	return nil
}

// hasFileAtDefaultRate is true for a config that gives a size and no rate, and so may take hours unawares.
func (c *Config) hasFileAtDefaultRate() bool {
	hasOwnRate := c.Where("traffic.rate") != "" || c.has("traffic.message_rate") || c.has("traffic.message_interval")
	return c.has("traffic.size") && !hasOwnRate
}
