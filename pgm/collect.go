package pgm

import (
	"slices"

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
	// The complete packets: the bytes of those that are surely in time for the throughput, and the others.
	inTimeBytes int64
	undecided   fifo.Queue[completion]
}

type completion struct {
	at    sim.Time
	bytes int64
}

func newCollector(l *layout) *collector {
	c := &collector{layout: l, position: make([]int32, l.Tree.Len())}
	c.messages = int64(l.Traffic.Offered())
	c.makespans.Span = l.Traffic.Span()
	receivers := l.Tree.Receivers()
	c.result.Receivers = make([]ReceiverResult, len(receivers))
	for i, v := range receivers {
		c.position[v] = int32(i)
	}
	if l.OnPacket == nil {
		const mostAtFirst = 1 << 16 // as packing or a window may leave far fewer than there are messages
		c.result.Packets = make([]PacketResult, 0, min(l.Traffic.Offered(), mostAtFirst))
	}
	return c
}

func (c *collector) addPacket(p tally.Packet, appBytes int) {
	switch {
	case c.OnPacket == nil:
		c.result.Packets = append(c.result.Packets, PacketResult(p))
	case c.sent == c.packetsTold:
		c.OnPacket(c.sent, PacketResult(p))
		c.packetsTold++
	}
	c.sent++
	c.lastSentAt = p.SentAt
	if p.Missing == 0 {
		c.makespans.Add(p.SentAt, p.Makespan)
		c.undecided.Push(completion{at: p.SentAt + p.Makespan, bytes: int64(appBytes)})
	}
	// The sending time lasts at least until this packet.
	for c.undecided.Len() > 0 && c.undecided.Front().at <= p.SentAt+c.latency {
		c.inTimeBytes += c.undecided.Pop().bytes
	}
}

func (c *collector) addReceiver(r *tally.Receiver) {
	owed := c.messages - r.App.Excused
	c.result.Receivers[c.position[r.Node]] = ReceiverResult{
		Node:        int(r.Node),
		Delivered:   int(r.Delivered),
		MeanDelayMs: r.MeanDelayMs(),
		NAKs:        r.NAKs,
		AppMeanMs:   r.App.MeanMs(),
		AppP99Ms:    r.App.QuantileMs(tally.P99, owed),
		AppP999Ms:   r.App.QuantileMs(tally.P999, owed),
		AppMaxMs:    r.App.QuantileMs(tally.All, owed),
		AppLost:     owed - r.App.Count,
		AppExcused:  r.App.Excused,
	}
}

func (c *collector) finish(run *session.Session) *Result {
	r := c.result
	counts := &run.Book.Counts
	r.Offered, r.Unsent = run.Outbox.Finish()
	c.describeSending(&r, run)
	r.CutShortAt = run.CutShortAt
	r.ThroughputBps = c.throughputBps(r.Unsent)
	r.SenderNAKs = counts.SenderNAKs
	r.SenderRepairs = counts.SenderRepairs
	r.SenderAsked = counts.SenderNAKs + counts.SenderListed
	r.BufferDrops = counts.BufferDrops
	r.NAKs = counts.NAKs
	r.Repairs = counts.Repairs
	copy(r.Crossings[:], counts.Crossings[:])
	for kind, bytes := range counts.CrossedBytes {
		r.CarriedBytes += bytes
		if !slices.Contains([]Kind{ODATA, SPM, SPMR, ACK}, Kind(kind)) {
			r.RecoveryBytes += bytes
		}
	}
	r.SenderParity = counts.SenderParity
	r.Parity = counts.Parity
	r.Rebuilt = counts.Rebuilt
	r.NullNAKs = counts.NullNAKs
	r.Excused = counts.Excused
	r.QueueDrops = counts.QueueDrops
	r.Lost = Losses{
		Window:      counts.Lost[tally.LeftWindow],
		Store:       counts.Lost[tally.LeftStore],
		NCFRetries:  counts.Lost[tally.OutOfNCFRetries],
		DataRetries: counts.Lost[tally.OutOfDataRetries],
		Drain:       counts.Lost[tally.StillAsking],
		NoSPM:       counts.Lost[tally.NoSPM],
		AtJoin:      counts.Lost[tally.AtJoin],
		Unnoticed:   counts.Lost[tally.Unnoticed],
	}
	r.Unconfirmed = counts.Unconfirmed
	r.NAKsHeard = counts.NAKsHeard
	r.App = c.appDelay(run.Book)
	r.LongestWait = run.Book.Sending.LongestWait
	r.BacklogGrowth = run.Book.Sending.Waits.Growth()
	r.QueueGrowth = c.makespans.Growth()
	acker, changes := run.Elections()
	r.Acker = int(acker)
	r.AckerChanges = changes
	return &r
}

func (c *collector) appDelay(book *tally.Book) AppDelay {
	h := &book.App
	offered := c.messages*int64(len(c.result.Receivers)) - book.AppExcused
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

func (c *collector) describeSending(r *Result, run *session.Session) {
	headerBytes := run.Wire.HeaderBytes[role.ODATA]
	sentBytes := run.Outbox.SentBytes() + int64(c.sent)*int64(headerBytes)
	r.Sent = c.sent
	r.OfferedBps = c.offeredBps(c.format, headerBytes)
	r.PayloadBps = c.Traffic.payloadBps()
	r.SentBps = float64(sentBytes) * nsPerByteAt1Bps / float64(max(c.sendingTime(), c.Traffic.Span()))
	r.LimitBps = c.rateLimitBps() * r.OfferedBps / c.countedBps(c.format) / c.Settings.parityFactor()
	r.WindowPackets = int(run.Sender.Repair.WindowPackets)
	r.StorePackets = int(run.Repairer.WindowPackets)
	r.ReceiveWindowPackets = int(run.Receiver.WindowPackets)
}

func (c *collector) sendingTime() sim.Time { return c.lastSentAt + sim.Time(c.Traffic.intervalNs()) }

func (c *collector) throughputBps(unsent int) float64 {
	period := c.Traffic.until()
	if unsent == 0 {
		period = max(c.Traffic.Span(), c.sendingTime())
	}
	bytes := c.inTimeBytes
	for _, complete := range c.undecided.Items() {
		if complete.at <= period+c.latency {
			bytes += complete.bytes
		}
	}
	return float64(bytes) * nsPerByteAt1Bps / float64(period)
}
