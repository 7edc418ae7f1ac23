package pgm

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// A layout is a scenario with each node's part and distances worked out.
type layout struct {
	*Scenario
	parts       []session.Part
	distances   []distance
	latency     sim.Time // to the farthest receiver, when nothing is lost or queued
	linkStreams sim.Stream
	memoryBytes int64
}

// A distance is the way to a node from whoever makes its repairs.
type distance struct {
	delay, transmitting sim.Time // the second for a NAK up and a repair down
	fromSender          bool
}

func newLayout(s *Scenario) *layout {
	l := &layout{Scenario: s, linkStreams: sim.NewStream(s.Seed).Named("links"), memoryBytes: maxMemoryBytes}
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
	for _, v := range l.Servers {
		l.parts[v] = session.RepairServer
		if l.Settings.Routers {
			l.parts[v] = session.Router
		}
	}
	l.parts[0] = session.Sender
}

func (l *layout) measureDistances() {
	headers := l.Settings.headerBytes()
	l.distances = make([]distance, len(l.parts))
	l.distances[0].fromSender = true
	latencies := make([]sim.Time, len(l.parts))
	for v := 1; v < len(l.parts); v++ {
		link := l.Tree.Link(v)
		parent := l.Tree.Parent(v)
		delay := sim.FromMs(link.DelayMs)
		data := sim.TransmitTime(headers[role.ODATA]+l.Traffic.PacketBytes, link.BandwidthBps)
		d := l.distances[parent]
		if l.parts[parent] == session.RepairServer {
			d = distance{}
		}
		d.delay += delay
		d.transmitting += data + sim.TransmitTime(headers[role.NAK], link.BandwidthBps)
		l.distances[v] = d
		latencies[v] = latencies[parent] + data + delay
		l.latency = max(l.latency, latencies[v])
	}
}

// link describes the one above a node.
func (l *layout) link(v int) sim.Link {
	values := l.Tree.Link(v)
	link := sim.Link{
		Parent:       l.Tree.Parent(v),
		Agent:        l.parts[v] != session.PlainRouter,
		Delay:        sim.FromMs(values.DelayMs),
		BandwidthBps: values.BandwidthBps,
		Loss:         values.Loss,
		UpLoss:       l.Links.UpLoss,
		BurstLength:  l.Links.BurstLength,
		QueuePackets: l.Links.QueuePackets,
		Stream:       l.linkStreams.Named(l.Tree.ID(v)),
	}
	if l.Links.UpLoss == SameAsDown {
		link.UpLoss = values.Loss
	}
	// A receiver that hangs from its own node has the same name, but no loss of its own.
	if l.Tree.IsInnerReceiver(v) {
		link.Stream = link.Stream.Named("host")
		link.UpLoss = 0
	}
	return link
}

func (l *layout) waits(v int) (ncf, data sim.Time) {
	return l.Settings.NCFWait.over(l.distances[v]), l.Settings.DataWait.over(l.distances[v])
}

// over counts round trips in link delays. On slow links, where that would time
// out before any repair could arrive, it counts the time to transmit as well.
func (w Wait) over(d distance) sim.Time {
	trips := func(oneTrip sim.Time) sim.Time {
		return sim.Time(min(float64(w.RoundTrips*float64(oneTrip))+0.5, float64(maxTime)))
	}
	return max(w.Fixed+trips(2*d.delay), trips(2*d.delay+d.transmitting), shortestTimer)
}
