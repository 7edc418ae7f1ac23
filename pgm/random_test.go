package pgm

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
	"pgmsim/topology"
)

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// randomScenario favours what is hard for a shortcut: ties, links of 0 ms, full queues, an early end.
func randomScenario(seed uint64) Scenario {
	rng := rand.New(rand.NewPCG(seed, 5))
	mixed := seed%3 > 0
	s := scenario(randomTree(rng, mixed), oneOf(rng, "ns2", "local"), 1+rng.IntN(90))
	if mixed {
		mixRules(rng, &s)
	}
	if seed%3 == 2 {
		mixTraffic(rng, &s)
		mixHostsAndLinks(rng, &s)
	}
	s.Seed = seed
	s.Traffic.RateBps = oneOf(rng, 500e3, 500e3, 37e3, 900e3)
	s.Traffic.Drain = oneOf(rng, 12*sim.Second, 12*sim.Second, 100*ms)
	s.Settings.NAKBackoff *= sim.Time(rng.IntN(2))
	for _, v := range s.Tree.Candidates() {
		if rng.IntN(3) == 0 {
			s.Servers = append(s.Servers, v)
		}
	}
	if mixed && seed%2 == 0 {
		mixRFCRules(rng, &s)
	}
	for range max(rng.IntN(24)-12, 0) {
		s.Drops = append(s.Drops, randomDrop(rng, s.Tree))
	}
	if seed%7 == 0 { // a file of as many messages, whose last is short
		s.Traffic.FileBytes = int64(s.Traffic.Packets*s.Traffic.messageBytes() - rng.IntN(s.Traffic.messageBytes()))
	}
	return s
}

func randomTree(rng *rand.Rand, slowLinks bool) *topology.Tree {
	nodes := 2 + rng.IntN(oneOf(rng, 12, 25, 25, 25, 250))
	coarse := rng.IntN(2) == 0
	worstLoss := oneOf(rng, 0, 0.05, 0.2, 0.4) * min(1, 10/float64(nodes))
	bandwidths := []float64{oneOf(rng, 1e8, 1e8, 1e6)}
	if slowLinks && rng.IntN(2) == 0 {
		bandwidths = []float64{1e8, 2e6, 6e5, 3e5}
	}
	var rows strings.Builder
	var receivers []string
	reach := oneOf(rng, 3, nodes) // how far back a parent lies, so that some trees are deep
	for v := 1; v < nodes; v++ {
		delay := 40 * rng.Float64()
		if coarse {
			delay = float64(8 * rng.IntN(3))
		}
		parent := v - 1 - rng.IntN(min(v, reach))
		fmt.Fprintf(&rows, "%d,%d,%v,%v,%v\n", parent, v, delay, worstLoss*rng.Float64(), oneOf(rng, bandwidths...))
		if v == nodes-1 || rng.IntN(3) > 0 {
			receivers = append(receivers, fmt.Sprint(v))
		}
	}
	return treeOf(rows.String(), receivers...)
}

func randomDrop(rng *rand.Rand, tree *topology.Tree) Drop {
	v := 1 + rng.IntN(tree.Len()-1)
	d := Drop{From: tree.Parent(v), To: v, Kind: Kind(rng.IntN(int(ACK))), Nth: 1 + rng.IntN(4)}
	if d.Kind.goesUp() {
		d.From, d.To = d.To, d.From
	}
	return d
}

// mixRules switches on link settings and window schemes, and mixes the rules of the profiles.
func mixRules(rng *rand.Rand, s *Scenario) {
	s.Links = Links{
		QueuePackets: oneOf(rng, 0, 0, 1, 5),
		BurstLength:  oneOf(rng, 0, 0, 1, 4.5),
		UpLoss:       oneOf(rng, 0, 0, 0.2, SameAsDown),
	}
	p := &s.Settings
	*p = Must(Profile(oneOf(rng, Profiles()...)))
	p.RateLimitBps = oneOf(rng, 0, 600e3)
	p.Bucket = Capacity{Packets: 2}
	p.Window = Capacity{Packets: oneOf(rng, 0, 6, 30)}
	p.Store = Capacity{Packets: oneOf(rng, 0, 3, 20)}
	p.NCFRetries = oneOf(rng, 0, 2, 20)
	p.DataRetries = oneOf(rng, 0, 2, 20)
	p.RepairHold = oneOf(rng, p.RepairHold, 16*ms)
	p.NAKListLength = oneOf(rng, p.NAKListLength, p.NAKListLength, 3)
	p.ReceiveWindow = oneOf(rng, p.ReceiveWindow, p.ReceiveWindow, Capacity{Packets: 9})
	p.RepairPace = oneOf(rng, p.RepairPace, p.RepairPace, OnePerEvent)
	p.RepairLimitBps = oneOf(rng, 0, 0, 0, 100e3)
	p.WaitGrowth = oneOf(rng, 0, 0, 1.5)
	p.SendQueue = oneOf(rng, 0, 0, 0, 1, 4)
	// Every switch is tried, also one that is added later. Parity has a mix of its own.
	for field, value := range reflect.ValueOf(p).Elem().Fields() {
		if value.Kind() == reflect.Bool && field.Name != "FECOnDemand" && rng.IntN(4) == 0 {
			value.SetBool(!value.Bool())
		}
	}
	s.Traffic.Control = oneOf(rng, CBR, CBR, CBR, CBR, PGMCC, RMTP2, MTCP)
	if s.Traffic.Control != CBR {
		p.SPMsRevealLoss = true
		s.Traffic.WindowPackets = 8
	}
}

func mixTraffic(rng *rand.Rand, s *Scenario) {
	s.Traffic.PacketBytes = oneOf(rng, 1000, 1000, 10) // the last is smaller than an NCF with a list
	s.Traffic.MessageBytes = oneOf(rng, 0, 0, s.Traffic.PacketBytes/5, 5*s.Traffic.PacketBytes/2)
	s.Traffic.BurstMessages = oneOf(rng, 0, 0, 7)
	s.Traffic.Poisson = rng.IntN(3) == 0
}

func mixHostsAndLinks(rng *rand.Rand, s *Scenario) {
	for _, v := range s.Tree.Receivers() {
		switch rng.IntN(12) {
		case 0:
			s.Hosts = append(s.Hosts, Host{Node: v, Passive: true})
		case 1:
			s.Hosts = append(s.Hosts, Host{Node: v, ReadsPerSecond: 40, Buffer: Capacity{Packets: 5}})
		}
	}
	if rng.IntN(3) == 0 {
		s.LinkSettings = []LinkSetting{{
			Node:        1 + rng.IntN(s.Tree.Len()-1),
			Queue:       Capacity{Bytes: oneOf(rng, 0, 3000)},
			BurstLength: oneOf(rng, 0, 3.0),
			Outages:     []Outage{{From: 100 * ms, Until: 300 * ms}},
		}}
	}
}

func mixRFCRules(rng *rand.Rand, s *Scenario) {
	p := &s.Settings
	p.FECGroup = oneOf(rng, 2, 4, 4, 16)
	p.FECProactive = oneOf(rng, 0, 0, 1, 5)
	p.FECOnDemand = rng.IntN(3) > 0
	p.NullNAKs = rng.IntN(3) == 0
	if p.Window.Packets > 0 {
		p.Window.Packets += p.FECGroup
	}
	mixes := rng.IntN(2) == 0
	for _, v := range s.Tree.Candidates() {
		part := rng.IntN(6)
		switch {
		case mixes && part == 0:
			s.Routers = append(s.Routers, v)
		case mixes && part == 1:
			s.Repairers = append(s.Repairers, v)
		}
	}
}
