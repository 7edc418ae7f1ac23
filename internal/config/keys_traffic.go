package config

import (
	"math"

	"pgmsim/pgm"
	"pgmsim/sim"
)

func trafficKeys() []key {
	control := meaning(choice("cbr", "pgmcc", "rmtp2", "mtcp"),
		func(name string) pgm.Control { return pgm.Control(name) })
	return []key{
		newKey("traffic.rate", "500kbps", rate,
			func(s *Settings) *float64 { return &s.Scenario.Traffic.RateBps }),
		newKey("traffic.packet_size", "1000", packetSize,
			func(s *Settings) *int { return &s.Scenario.Traffic.PacketBytes }),
		newKey("traffic.duration", "30s", duration,
			func(s *Settings) *sim.Time { return &s.Scenario.Traffic.Duration }),
		newKey("traffic.packets", "", packets,
			func(s *Settings) *int { return &s.Scenario.Traffic.Packets }),
		newKey("traffic.drain", "60s", duration,
			func(s *Settings) *sim.Time { return &s.Scenario.Traffic.Drain }),
		menuKey("traffic.control", "cbr", control,
			func(s *Settings) *pgm.Control { return &s.Scenario.Traffic.Control }),
		newKey("traffic.window", "32", packets,
			func(s *Settings) *int { return &s.Scenario.Traffic.WindowPackets }),
	}
}

func messageKeys() []key {
	const mostMessageBytes = 64 << 20
	const defaultBurst = 100
	arrivals := choice("constant", "poisson", "bursty")
	setArrivals := func(s *Settings, arrivals string) {
		s.Scenario.Traffic.Poisson = arrivals == "poisson"
		if arrivals == "bursty" {
			s.Scenario.Traffic.BurstMessages = defaultBurst
		}
	}
	return []key{
		newKey("traffic.message_size", "", size(1, mostMessageBytes),
			func(s *Settings) *int { return &s.Scenario.Traffic.MessageBytes }),
		newKey("traffic.message_rate", "", frequency,
			func(s *Settings) *float64 { return &s.Scenario.Traffic.MessagesPerSecond }),
		newKey("traffic.message_interval", "", period,
			func(s *Settings) *float64 { return &s.Scenario.Traffic.MessagesPerSecond }),
		newKey("traffic.messages", "", count(1, math.MaxInt32, "message", "messages"),
			func(s *Settings) *int { return &s.Scenario.Traffic.Packets }),
		settingKey("traffic.arrivals", arrivals.read, setArrivals).offering(arrivals.words),
		newKey("traffic.burst_size", "", count(1, math.MaxInt32, "message", "messages"),
			func(s *Settings) *int { return &s.Scenario.Traffic.BurstMessages }),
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
		{key: "traffic.packets", excludes: []string{"traffic.duration"}},
		{key: "traffic.messages", excludes: []string{"traffic.duration", "traffic.packets"}},
		{key: "traffic.message_interval", excludes: []string{"traffic.message_rate"}},
	}
}
