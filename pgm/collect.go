package pgm

import (
	"pgmsim/internal/base/fifo"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// A collector builds a Result from what a session reports.
type collector struct {
	*layout
	result   Result
	position []int32 // of a node among the result's receivers

	messages   int64 // that are offered
	makespans  tally.Trend
	sent       int
	lastSentAt sim.Time
	// The complete packets: those surely in time for the throughput, and when the others were complete.
	inTime    int
	undecided fifo.Queue[sim.Time]
}

func newCollector(l *layout) *collector {
	c := &collector{layout: l, position: make([]int32, l.Tree.Len())}
	c.messages = int64(l.Traffic.Offered())
	c.makespans.Span = l.Traffic.end() - l.Traffic.Drain
	receivers := l.Tree.Receivers()
	c.result.Receivers = make([]ReceiverResult, len(receivers))
	for i, v := range receivers {
		c.position[v] = int32(i)
	}
	if l.Traffic.Control.scheme() == session.NoScheme {
		c.result.Packets = make([]PacketResult, 0, l.Traffic.Offered())
	}
	return c
}

func (c *collector) addPacket(p tally.Packet) {
	c.result.Packets = append(c.result.Packets, PacketResult(p))
	c.sent++
	c.lastSentAt = p.SentAt
	if p.Missing == 0 {
		c.makespans.Add(p.SentAt, p.Makespan)
		c.undecided.Push(p.SentAt + p.Makespan)
	}
	// The sending time lasts at least until this packet.
	for c.undecided.Len() > 0 && *c.undecided.Front() <= p.SentAt+c.latency {
		c.undecided.Pop()
		c.inTime++
	}
}

func (c *collector) addReceiver(r *tally.Receiver) {
	c.result.Receivers[c.position[r.Node]] = ReceiverResult{
		Node:        int(r.Node),
		Delivered:   int(r.Delivered),
		MeanDelayMs: r.MeanDelayMs(),
		NAKs:        r.NAKs,
		AppMeanMs:   r.App.MeanMs(),
		AppP99Ms:    r.App.QuantileMs(tally.P99, c.messages),
		AppP999Ms:   r.App.QuantileMs(tally.P999, c.messages),
		AppMaxMs:    r.App.QuantileMs(tally.All, c.messages),
		AppLost:     c.messages - r.App.Count,
	}
}

func (c *collector) finish(run *session.Session) *Result {
	r := c.result
	counts := &run.Book.Counts
	r.Unsent = c.Traffic.Offered() - c.sent
	c.describeSending(&r, run.Plan)
	r.CutShortAt = run.CutShortAt
	r.ThroughputBps = c.throughputBps()
	r.SenderNAKs = counts.SenderNAKs
	r.SenderRepairs = counts.SenderRepairs
	r.NAKs = counts.NAKs
	r.Repairs = counts.Repairs
	copy(r.Crossings[:], counts.Crossings[:])
	r.RecoveryBytes = counts.CrossedBytes[role.NAK] + counts.CrossedBytes[role.NCF] + counts.CrossedBytes[role.RDATA]
	r.QueueDrops = counts.QueueDrops
	r.Lost = Losses{
		Window:      counts.Lost[tally.LeftWindow],
		Store:       counts.Lost[tally.LeftStore],
		NCFRetries:  counts.Lost[tally.OutOfNCFRetries],
		DataRetries: counts.Lost[tally.OutOfDataRetries],
		Drain:       counts.Lost[tally.StillAsking],
		Unnoticed:   counts.Lost[tally.Unnoticed],
	}
	r.Unconfirmed = counts.Unconfirmed
	r.NAKsHeard = counts.NAKsHeard
	r.App = c.appDelay(&run.Book.App)
	r.LongestWait = run.Book.Sending.LongestWait
	r.BacklogGrowth = run.Book.Sending.Waits.Growth()
	r.QueueGrowth = c.makespans.Growth()
	acker, changes := run.Elections()
	r.Acker = int(acker)
	r.AckerChanges = changes
	return &r
}

func (c *collector) appDelay(h *tally.Histogram) AppDelay {
	offered := c.messages * int64(len(c.result.Receivers))
	app := AppDelay{
		MeanMs:  h.MeanMs(),
		P50Ms:   h.QuantileMs(tally.Median, offered),
		P99Ms:   h.QuantileMs(tally.P99, offered),
		P999Ms:  h.QuantileMs(tally.P999, offered),
		MaxMs:   h.QuantileMs(tally.All, offered),
		Offered: offered,
		Lost:    offered - h.Count,
	}
	for ms, count := range h.Bins() {
		app.Bins = append(app.Bins, DelayBin{Ms: ms, Count: count})
	}
	return app
}

func (c *collector) describeSending(r *Result, plan *session.Plan) {
	packetBitNs := float64(plan.Wire.Bytes(role.Packet{Kind: role.ODATA})) * nsPerByteAt1Bps
	r.Sent = c.sent
	r.OfferedBps = packetBitNs / c.Traffic.intervalNs()
	r.SentBps = packetBitNs * float64(c.sent) / (float64(c.lastSentAt) + c.Traffic.intervalNs())
	if plan.Sender.Limit.PerPacketNs > 0 {
		r.LimitBps = packetBitNs / plan.Sender.Limit.PerPacketNs
	}
	r.WindowPackets = int(plan.Sender.Repair.WindowPackets)
	r.StorePackets = int(plan.Repairer.WindowPackets)
}

func (c *collector) throughputBps() float64 {
	t := c.Traffic
	period := t.until()
	if c.sent == t.Offered() {
		period = max(dueAt(t.Offered(), t.intervalNs()), c.lastSentAt+sim.Time(t.intervalNs()))
	}
	complete := c.inTime
	for _, at := range c.undecided.Items() {
		if at <= period+c.latency {
			complete++
		}
	}
	return float64(complete) * float64(t.PacketBytes) * nsPerByteAt1Bps / float64(period)
}
