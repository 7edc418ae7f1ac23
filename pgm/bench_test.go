package pgm

import (
	"fmt"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/topology"
)

func BenchmarkRun(b *testing.B) {
	for _, c := range []struct{ folder, name, profile string }{
		{"random", "table4-longpath", "ns2"},
		{"random", "table4-longpath", "local"},
		{"random", "table4-longpath", "hrm"},
		{"speed", "n1000", "ns2"},
		{"speed", "n1000", "local"},
	} {
		b.Run(c.name+"/"+c.profile, func(b *testing.B) {
			s := loadCase(Path("testdata", "ns2", c.folder, c.name+".json"), c.profile)
			var crossings int64
			b.ReportAllocs()
			for s.Seed = 0; b.Loop(); s.Seed++ {
				for _, count := range Must(Run(b.Context(), s)).Crossings {
					crossings += count
				}
			}
			b.ReportMetric(float64(crossings)/float64(b.N), "links/op")
			b.ReportMetric(float64(b.Elapsed())/float64(crossings), "ns/link")
		})
	}
}

// BenchmarkFeed sends 100,000 packets a second to 300 hosts, with one everyday feature at a time.
func BenchmarkFeed(b *testing.B) {
	type feature struct {
		name string
		add  func(*Scenario)
	}
	features := []feature{
		{"queues", func(s *Scenario) { s.Links.QueuePackets = 1000 }},
		{"bandwidths", func(s *Scenario) { s.Tree = sitesTree(1e9) }},
		{"bursts", func(s *Scenario) { s.Links.BurstLength = 3 }},
		{"poisson", func(s *Scenario) { s.Traffic.Poisson = true }},
		{"outage", func(s *Scenario) {
			outage := Outage{From: 200 * ms, Until: 201 * ms}
			s.LinkSettings = []LinkSetting{{Node: s.node("h1_1_1"), Outages: []Outage{outage}}}
		}},
		{"joiner", func(s *Scenario) { s.Hosts = []Host{{Node: s.node("h1_1_1"), JoinsAt: 100 * ms}} }},
		{"parity", func(s *Scenario) {
			s.Settings.FECGroup = 32
			s.Settings.FECProactive = 1
		}},
	}
	run := func(name string, features ...feature) {
		s := scenario(sitesTree(1e10), "zeromq", 200_000)
		s.Traffic.RateBps = 160e6
		s.Traffic.PacketBytes = 200
		s.Settings.RateLimitBps = 1e9
		s.OnPacket = func(int, PacketResult) {}
		for _, f := range features {
			f.add(&s)
		}
		b.Run(name, func(b *testing.B) {
			for s.Seed = 0; b.Loop(); s.Seed++ {
				Must(Run(b.Context(), s))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*s.Traffic.Packets), "ns/packet")
		})
	}
	run("plain")
	for _, f := range features {
		run(f.name, f)
	}
	run("all", features...)
}

// sitesTree has 6 sites of 5 switches with 10 hosts each. Links have 10 Gbit/s, but for every other host's.
func sitesTree(otherHostsBps float64) *topology.Tree {
	var rows strings.Builder
	for site := range 6 {
		fmt.Fprintf(&rows, "pub,core%d,%d,0.00005,1e10\n", site, 1+7*site)
		for edge := range 5 {
			fmt.Fprintf(&rows, "core%d,sw%d_%d,0.05,0.000005,1e10\n", site, site, edge)
			for host := range 10 {
				bps := []float64{1e10, otherHostsBps}[host%2]
				fmt.Fprintf(&rows, "sw%d_%d,h%[1]d_%[2]d_%d,0.02,0.000002,%v\n", site, edge, host, bps)
			}
		}
	}
	return treeOf(rows.String())
}
