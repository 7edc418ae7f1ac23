package pgm

import "pgmsim/sim"

type role uint8

const (
	plainRouter role = iota
	receiver
	repairServer
	pgmRouter
	source
)

// A node is the state of one place in the network. What every packet touches comes first.
type node struct {
	next  int32 // the first sequence number that it has not heard of
	trail int32 // the trailing edge last heard from above
	role  role
	// ahead lets a receiver take a packet when it is sent, stamped with its time
	// of arrival, and so without an event. That is exact, because packets reach it
	// in the order of sending, and its NAKs still wait for their time in the queue.
	ahead      bool
	fromSender bool  // the sender makes its repairs
	index      int32 // in the tree
	delaySum   float64
	delivered  int32

	inbox             int32 // a PGM router's
	ncfWait, dataWait sim.Time
	backoffs          sim.Stream
	leadAt            sim.Time // when a server's next last grew
}

func newRun(s Scenario) *run {
	r := &run{Scenario: s, intervalNs: s.Traffic.intervalNs(), end: s.Traffic.end(), mostOpenLosses: maxOpenLosses}
	r.store = s.Settings.Store.packets(r.intervalNs)
	streams := sim.NewStream(s.Seed)
	for kind := range r.fates {
		r.fates[kind] = streams.Named(Kind(kind).String())
	}
	links := r.describeLinks(streams.Named("links"))
	r.net = sim.NewNetwork(links, nakBytes, r.end)
	r.queue = sim.NewQueue(r.expectedEventRate(links))
	r.gaps.init(len(links))
	r.repairs.width = len(links)
	for _, d := range s.Drops {
		r.net.Drop(r.net.Node(max(d.From, d.To)), d.Kind.goesUp(), uint8(d.Kind), d.Nth)
	}
	if s.OnEvent != nil {
		r.startTracing()
	}
	// Reports to a congestion control tell of a moment, so their senders cannot run ahead.
	isCBR := s.Traffic.Control == "" || s.Traffic.Control == CBR
	r.addNodes(links, isCBR && s.OnEvent == nil)
	for _, v := range s.Tree.Receivers() {
		r.result.Receivers = append(r.result.Receivers, ReceiverResult{Node: v})
	}
	switch s.Traffic.Control {
	case PGMCC:
		r.control = newPGMCC(r)
	case RMTP2, MTCP:
		r.control = newACKTree(r)
	}
	return r
}

func (r *run) describeLinks(streams sim.Stream) []sim.Link {
	links := make([]sim.Link, r.Tree.Len())
	for v := 1; v < len(links); v++ {
		l, parent := r.Tree.Link(v), r.Tree.Parent(v)
		links[v] = sim.Link{
			Parent: parent, Agent: r.Tree.IsReceiver(v), Delay: sim.FromMs(l.DelayMs), BandwidthBps: l.BandwidthBps,
			Loss: l.Loss, UpLoss: r.Links.UpLoss, BurstLength: r.Links.BurstLength, QueuePackets: r.Links.QueuePackets,
			Stream: streams.Named(r.Tree.ID(v)),
		}
		if r.Links.UpLoss == SameAsDown {
			links[v].UpLoss = l.Loss
		}
		// A receiver that hangs from its own node has the same name, but no loss of its own.
		if r.Tree.IsInnerReceiver(v) {
			links[v].Stream, links[v].UpLoss = links[v].Stream.Named("host"), 0
		}
	}
	for _, v := range r.Servers {
		links[v].Agent = true
	}
	links[0].Agent = true
	return links
}

// expectedEventRate sizes the queue's wheel.
func (r *run) expectedEventRate(links []sim.Link) int {
	const eventsPerLoss = 8
	lossAbove, perPacket := make([]float64, len(links)), 1.0
	for v := 1; v < len(links); v++ {
		if lossAbove[v] = min(1, lossAbove[links[v].Parent]+links[v].Loss); links[v].Agent {
			perPacket += eventsPerLoss * lossAbove[v]
		}
	}
	return int(perPacket * min(1e9/r.intervalNs, float64(r.Traffic.Offered())))
}

// A distance is the way from a node's server.
type distance struct {
	delay, transmitting sim.Time // the second for a NAK up and a repair down
	latency             sim.Time // of a data packet, all the way from the sender
	fromSender          bool
}

func (r *run) addNodes(links []sim.Link, ahead bool) {
	r.nodes = make([]node, len(links))
	r.nodes[root].role = source
	distances := make([]distance, len(links))
	distances[0].fromSender = true
	for v := 1; v < len(links); v++ {
		l, d := &links[v], distances[links[v].Parent]
		if links[l.Parent].Agent && !r.Settings.Routers {
			d = distance{latency: d.latency, fromSender: l.Parent == 0}
		}
		data := sim.TransmitTime(r.bytes(ODATA), l.BandwidthBps)
		d.delay += l.Delay
		d.transmitting += data + sim.TransmitTime(nakBytes, l.BandwidthBps)
		d.latency += data + l.Delay
		distances[v], r.latency = d, max(r.latency, d.latency)

		n := &r.nodes[r.net.Node(v)]
		*n = node{
			index: int32(v), backoffs: l.Stream.Named("back-off"), fromSender: d.fromSender,
			ncfWait: r.Settings.NCFWait.over(d), dataWait: r.Settings.DataWait.over(d),
		}
		switch {
		case r.Tree.IsReceiver(v):
			n.role, n.ahead = receiver, ahead
		case l.Agent && r.Settings.Routers:
			n.role, n.inbox = pgmRouter, int32(len(r.inboxes))
			r.inboxes = append(r.inboxes, inbox{router: r.net.Node(v)})
		case l.Agent:
			n.role = repairServer
		}
	}
}

// serversAbove returns each node's nearest server, or the root.
func (r *run) serversAbove() []sim.Node {
	serverOf := make([]sim.Node, len(r.nodes))
	for index := 1; index < len(r.nodes); index++ {
		v := r.net.Node(index)
		if serverOf[v] = r.net.Parent(v); r.nodes[serverOf[v]].role == plainRouter {
			serverOf[v] = serverOf[serverOf[v]]
		}
	}
	return serverOf
}

// over counts round trips in link delays. On slow links, where that would time
// out before any repair could arrive, it counts the time to transmit as well.
func (w Wait) over(d distance) sim.Time {
	trips := func(oneTrip sim.Time) sim.Time {
		return sim.Time(min(float64(w.RoundTrips*float64(oneTrip))+0.5, float64(maxTime)))
	}
	return max(w.Fixed+trips(2*d.delay), trips(2*d.delay+d.transmitting), ms)
}
