package pgm

import (
	"cmp"
	"math"
	"slices"

	"pgmsim/internal/duplex"
	"pgmsim/pgm/internal/fast"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/traffic"
	"pgmsim/sim"
)

// A layout is a scenario with each node's part and distances worked out.
type layout struct {
	*Scenario
	format           traffic.Format
	parts            []session.Part
	distances        []distance
	latency          sim.Time // to the farthest receiver, when nothing is lost or queued
	longestRoundTrip sim.Time // of the distances, with the time to transmit
	slowestBps       float64  // of any link, either way

	linkStreams  sim.Stream
	linkSettings map[int]*LinkSetting
	partitioning fast.Partitioning
	withSender   []int                // the repair servers at which the tree may not be cut
	stopsAt      sim.Time             // Never, unless only the start is tried
	onShortcuts  func(fast.Shortcuts) // may be nil
	packetsTold  int                  // to OnPacket, by any attempt at the run
}

// A distance is the way to a node from whoever makes its repairs.
type distance struct {
	roundTrip    sim.Time // of the links' delays
	transmitting sim.Time // a NAK up and a repair down
	fromSender   bool
}

func newLayout(s *Scenario) *layout {
	l := &layout{
		Scenario:     s,
		format:       s.newFormat(),
		linkStreams:  sim.NewStream(s.Seed).Named("links"),
		linkSettings: map[int]*LinkSetting{},
		stopsAt:      role.Never,
		partitioning: fast.DefaultPartitioning(),
	}
	for i := range s.LinkSettings {
		l.linkSettings[s.LinkSettings[i].Node] = &s.LinkSettings[i]
	}
	l.assignParts()
	l.measureDistances()
	return l
}

func (l *layout) assignParts() {
	l.parts = make([]session.Part, l.Tree.Len())
	for v := range l.parts {
		if l.Tree.IsReceiver(v) {
			l.parts[v] = session.Receiver
		}
	}
	for _, v := range l.Routers {
		l.parts[v] = session.Router
	}
	for _, v := range l.Servers {
		l.parts[v] = session.RepairServer
		if l.Settings.Routers {
			l.parts[v] = session.Router
		}
	}
	for _, v := range l.Repairers {
		if !l.Tree.IsReceiver(v) {
			l.parts[v] = session.RepairServer
		}
	}
	l.parts[0] = session.Sender
}

func (l *layout) hasRepairServers() bool {
	return len(l.Repairers) > 0 || slices.Contains(l.parts, session.RepairServer)
}

// fullPacketBytes is with the headers.
func (l *layout) fullPacketBytes() int {
	return l.Settings.headerBytes()[role.ODATA] + l.format.Framed(l.Traffic.PacketBytes)
}

func (l *layout) measureDistances() {
	dataBytes := l.fullPacketBytes()
	nakBytes := l.Settings.headerBytes()[role.NAK]
	l.distances = make([]distance, len(l.parts))
	l.distances[0].fromSender = true
	l.slowestBps = math.Inf(1)
	latencies := make([]sim.Time, len(l.parts))
	for v := 1; v < len(l.parts); v++ {
		ways := l.ways(v)
		l.slowestBps = min(l.slowestBps, ways.Down.BandwidthBps, ways.Up.BandwidthBps)
		parent := l.Tree.Parent(v)
		delay := sim.FromMs(ways.Down.DelayMs)
		data := sim.TransmitTime(dataBytes, ways.Down.BandwidthBps)
		d := l.distances[parent]
		if l.parts[parent] == session.RepairServer {
			d = distance{}
		}
		d.roundTrip += delay + sim.FromMs(ways.Up.DelayMs)
		d.transmitting += data + sim.TransmitTime(nakBytes, ways.Up.BandwidthBps)
		l.distances[v] = d
		l.longestRoundTrip = max(l.longestRoundTrip, d.roundTrip+d.transmitting)
		latencies[v] = latencies[parent] + data + delay
		l.latency = max(l.latency, latencies[v])
	}
}

func (s *Scenario) hasBursts() bool {
	isBursty := func(link LinkSetting) bool { return link.BurstLength > 0 }
	return s.Links.BurstLength > 0 || slices.ContainsFunc(s.LinkSettings, isBursty)
}

func (s *Scenario) hasQueueLimits() bool {
	hasLimit := func(link LinkSetting) bool { return link.Queue != Capacity{} }
	return s.Links.QueuePackets+s.Links.QueueBytes > 0 || slices.ContainsFunc(s.LinkSettings, hasLimit)
}

// link describes the one above a node.
func (l *layout) link(v int) sim.Link {
	ways := l.ways(v)
	link := sim.Link{
		Parent:       l.Tree.Parent(v),
		Agent:        l.parts[v] != session.PlainRouter,
		Delay:        sim.FromMs(ways.Down.DelayMs),
		BandwidthBps: ways.Down.BandwidthBps,
		Loss:         ways.Down.Loss,
		UpLoss:       ways.Up.Loss,
		BurstLength:  l.Links.BurstLength,
		QueuePackets: l.queuePackets(Capacity{Packets: l.Links.QueuePackets, Bytes: l.Links.QueueBytes}),
		Stream:       l.linkStreams.Named(l.Tree.ID(v)),
	}
	if ways.Measured {
		link.UpDelay = sim.FromMs(ways.Up.DelayMs)
		link.UpBandwidthBps = ways.Up.BandwidthBps
	}
	// A receiver that hangs from its own node has the same name.
	if l.Tree.IsInnerReceiver(v) {
		link.Stream = link.Stream.Named("host")
	}
	if own, ok := l.linkSettings[v]; ok {
		link.BurstLength = cmp.Or(own.BurstLength, link.BurstLength)
		link.QueuePackets = cmp.Or(l.queuePackets(own.Queue), link.QueuePackets)
	}
	return link
}

// queuePackets is 0 for no limit.
func (l *layout) queuePackets(c Capacity) int {
	if c == (Capacity{}) {
		return 0
	}
	return int(c.packets(l.Traffic.intervalNs(), l.fullPacketBytes()))
}

func (l *layout) ways(v int) duplex.Link { return duplex.Above(l.Tree, v, l.Links.UpLoss) }
