package rareloss

import (
	"cmp"
	"math"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/duplex"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

const (
	sender = 0
	// No profile's packets are larger than these.
	mostHeaderBytes = 96
	mostNAKBytes    = 96
)

// A group is receivers that are taken for equal.
type group struct {
	path
	// belowFork is its part below the first node from which a repair for another receiver also comes to it.
	// It is empty under rules for which that does not matter.
	belowFork path
	isPassive bool
	receivers int
}

// A network is what a scenario says of its tree.
type network struct {
	*pgm.Scenario
	links     []link // by node
	paths     []path
	belowFork []path
	groups    []group

	shortestRoundTripMs float64
	longestBurstPackets float64
	naksPerPacket       float64 // the numbers that the sender is asked for
}

type link struct {
	duplex.Link
	burstPackets float64 // 0 for independent loss
	queue        pgm.Capacity
	receivers    float64 // below it
	askers       float64 // of those, for one of its losses
}

func newNetwork(s *pgm.Scenario) *network {
	n := &network{Scenario: s, shortestRoundTripMs: math.Inf(1), longestBurstPackets: 1}
	n.readLinks()
	n.followPaths()
	n.findCrowds()
	n.groupReceivers()
	n.countNAKs()
	return n
}

func (n *network) name(v int) string { return badinput.Quote(n.Tree.ID(v)) }

func (n *network) fullPacketBytes() int { return n.Traffic.PacketBytes + mostHeaderBytes }

func (n *network) readLinks() {
	n.links = make([]link, n.Tree.Len())
	for v := 1; v < len(n.links); v++ {
		n.links[v] = link{
			Link:         duplex.Above(n.Tree, v, n.Links.UpLoss),
			burstPackets: n.Links.BurstLength,
			queue:        pgm.Capacity{Packets: n.Links.QueuePackets, Bytes: n.Links.QueueBytes},
		}
	}
	for _, own := range n.LinkSettings {
		l := &n.links[own.Node]
		l.burstPackets = cmp.Or(own.BurstLength, l.burstPackets)
		l.queue = cmp.Or(own.Queue, l.queue)
	}
}

func transmitMs(bytes int, way topology.Link) float64 {
	return sim.TransmitTime(bytes, way.BandwidthBps).Ms()
}

func (n *network) forksRepairs(v int) bool {
	first, end := n.Tree.Children(v)
	return end-first > 1 && (v != sender || n.Settings.RepairToSubgroup || n.Settings.NCFToSubgroup)
}

func (n *network) followPaths() {
	n.paths = make([]path, len(n.links))
	n.belowFork = make([]path, len(n.links))
	for v := 1; v < len(n.links); v++ {
		parent := n.Tree.Parent(v)
		p := n.paths[parent].then(n.links[v], n.fullPacketBytes())
		n.paths[v] = p
		if !n.Settings.RepairsRevealLoss && (n.forksRepairs(parent) || n.belowFork[parent] != path{}) {
			n.belowFork[v] = n.belowFork[parent].then(n.links[v], n.fullPacketBytes())
		}
		n.longestBurstPackets = max(n.longestBurstPackets, p.burstPackets)
		if n.Tree.IsReceiver(v) {
			n.shortestRoundTripMs = min(n.shortestRoundTripMs, p.delayMs)
		}
	}
}

// groupReceivers bounds the work. Where many paths differ, it rounds their figures up until few do.
func (n *network) groupReceivers() {
	const mostGroups, firstStep = 1000, 0.01
	receivers := n.Tree.Receivers()
	passive := map[int]bool{}
	for _, h := range n.Hosts {
		passive[h.Node] = h.Passive
	}
	for step := 0.0; len(n.groups) == 0 || len(n.groups) > mostGroups; step = max(2*step, firstStep) {
		n.groups = nil
		places := map[group]int{}
		for _, v := range receivers {
			g := group{path: n.paths[v].roundedUp(step), belowFork: n.belowFork[v].roundedUp(step)}
			g.isPassive = passive[v]
			place, isKnown := places[g]
			if !isKnown {
				place = len(n.groups)
				places[g] = place
				n.groups = append(n.groups, g)
			}
			n.groups[place].receivers++
			if len(n.groups) > mostGroups {
				break
			}
		}
	}
}
