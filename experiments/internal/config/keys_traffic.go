package config

import (
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

const mostPacketBytes = 65000

func trafficKeys() []key {
	control := as(choice("cbr", "pgmcc", "rmtp2", "mtcp"), func(name string) pgm.Control { return pgm.Control(name) })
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
		newKey("traffic.control", "cbr", control,
			func(s *Settings) *pgm.Control { return &s.Scenario.Traffic.Control }),
		newKey("traffic.window", "32", packets,
			func(s *Settings) *int { return &s.Scenario.Traffic.WindowPackets }),
	}
}

func trafficRivalries() []rivalry {
	return []rivalry{{key: "traffic.packets", excludes: []string{"traffic.duration"}}}
}

func packetSize(v value) (int, string, error) {
	bytesPer := map[string]float64{"kB": 1000, "KiB": 1024}
	x, unit, ok := units.Split(v.text)
	if ok && bytesPer[unit] > 0 {
		v.text = units.Format(units.Scale(x, bytesPer[unit]))
	}
	return count(1, mostPacketBytes, "B", "byte", "bytes")(v)
}
