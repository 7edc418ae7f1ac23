package rareloss

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/bounds"
	"pgmsim/pgm"
	"pgmsim/topology"
)

// This file makes the scenario in which the sender is watched.

// senderAlone has a link for each of the tree's that could be the first to queue, and returns those by its nodes.
func (n *network) senderAlone() (s pgm.Scenario, tightest map[int]int, err error) {
	links := n.tightestLinks()
	var rows strings.Builder
	rows.WriteString("from,to,delay_ms,loss,bandwidth_bps\n")
	for _, v := range links {
		fmt.Fprintf(&rows, "sender,%d,0,0,%v\n", v, n.links[v].Down.BandwidthBps)
	}
	graph, err := topology.Parse("links.csv", []byte(rows.String()), topology.ReadOptions{})
	if err != nil {
		return s, nil, err
	}
	s = pgm.Scenario{Settings: n.quietSettings(), Traffic: n.sampleOfTraffic()}
	if s.Tree, err = graph.Tree(topology.TreeOptions{Source: "sender"}); err != nil {
		return s, nil, err
	}
	tightest = map[int]int{}
	for _, v := range links {
		node, err := s.Tree.Find(fmt.Sprint(v))
		if err != nil {
			return s, nil, err
		}
		tightest[node] = v
		room := n.roomForData(v)
		if room < 1 {
			return s, nil, n.refuseQueue(v)
		}
		s.LinkSettings = append(s.LinkSettings, pgm.LinkSetting{Node: node, Queue: pgm.Capacity{Packets: room}})
	}
	return s, tightest, nil
}

// roomForData is the part of a link's queue that the run may fill. The rest is for repairs, and for rarer peaks.
func (n *network) roomForData(v int) int {
	const burstsOfRepairs = 10
	queue := n.links[v].queue
	if queue == (pgm.Capacity{}) {
		return mostPackets
	}
	packets := n.packetsIn(queue)
	if n.naksPerPacket > 0 {
		packets -= int(burstsOfRepairs * n.longestBurstPackets)
	}
	return min(packets/n.margin(), mostPackets)
}

func (n *network) packetsIn(queue pgm.Capacity) int {
	return cmp.Or(queue.Packets, max(queue.Bytes/n.fullPacketBytes(), 1))
}

// tightestLinks leaves out each link that is no slower than another, and has no less room.
func (n *network) tightestLinks() (tightest []int) {
	var all []int
	for v := 1; v < len(n.links); v++ {
		all = append(all, v)
	}
	slices.SortStableFunc(all, func(a, b int) int {
		return cmp.Compare(n.links[a].Down.BandwidthBps, n.links[b].Down.BandwidthBps)
	})
	leastRoom := math.MaxInt
	for _, v := range all {
		if n.roomForData(v) < leastRoom {
			leastRoom = n.roomForData(v)
			tightest = append(tightest, v)
		}
	}
	return tightest
}

// quietSettings spare the run its SPMs and any long recovery from a full queue, and leave a send queue its margin.
func (n *network) quietSettings() pgm.Settings {
	s := n.Settings
	s.SPMInterval = 0
	s.Heartbeats = nil
	s.NCFRetries = 1
	s.DataRetries = 1
	if s.SendQueue > 0 {
		s.SendQueue = max(s.SendQueue/n.margin(), 1)
	}
	return s
}

// sampleOfTraffic is all of a recording, and otherwise some thousands of bursts.
func (n *network) sampleOfTraffic() pgm.Traffic {
	const evenBursts, randomBursts, mostMessages = 2000, 20_000, 1 << 21
	t := n.Traffic
	t.Drain = max(n.DrainTime(), t.Span())
	t.FileBytes = 0
	t.Packets = n.Traffic.Offered()
	if t.Recording != nil {
		return t
	}
	bursts := evenBursts
	if t.Poisson {
		bursts = randomBursts
	}
	burst := max(t.BurstMessages, 1)
	messageMs := t.Span().Ms() / float64(t.Offered())
	packetsPerMessage := int(math.Round(messageMs / t.IntervalMs()))
	inTime := bounds.LongestMs / 2 / (messageMs * float64(burst))
	bursts = min(bursts, mostMessages/(burst*max(packetsPerMessage, 1)), int(min(inTime, mostMessages)))
	if inTime >= 1 {
		t.Packets = max(bursts, 1) * burst
	}
	return t
}
