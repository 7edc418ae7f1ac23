package pgm

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"pgmsim/internal/base/fifo"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// A resultBuilder makes a Result from what a session reports.
type resultBuilder struct {
	*layout
	result   Result
	position []int32    // of a node among the result's receivers
	lists    sync.Mutex // of the result's, to which several zones add

	messages      int64 // that are offered
	firstOffer    sim.Time
	makespans     tally.Makespans
	makespanTrend tally.Trend
	sent          int
	lastSentAt    sim.Time
	// The complete packets: the bytes of those that are surely in time for the throughput, and the others.
	inTimeBytes int64
	undecided   fifo.Queue[completion]
}

type completion struct {
	at    sim.Time
	bytes int64
}

func newResultBuilder(l *layout) *resultBuilder {
	b := &resultBuilder{layout: l, position: make([]int32, l.Tree.Len())}
	b.messages = int64(l.Traffic.Offered())
	b.makespanTrend.Span = l.Traffic.Span()
	receivers := l.Tree.Receivers()
	b.result.Receivers = make([]ReceiverResult, len(receivers))
	for i, v := range receivers {
		b.position[v] = int32(i)
	}
	if l.OnPacket == nil {
		const mostAtFirst = 1 << 16 // as packing or a window may leave far fewer than there are messages
		b.result.Packets = make([]PacketResult, 0, min(l.Traffic.Offered(), mostAtFirst))
	}
	return b
}

func (b *resultBuilder) addPacket(p tally.Packet, appBytes int) {
	switch {
	case b.OnPacket == nil:
		b.result.Packets = append(b.result.Packets, PacketResult(p))
	case b.sent == b.packetsTold:
		b.OnPacket(b.sent, PacketResult(p))
		b.packetsTold++
	}
	b.sent++
	b.lastSentAt = p.SentAt
	if p.Missing == 0 {
		b.makespans.Add(p.Makespan)
		b.makespanTrend.Add(p.SentAt, p.Makespan)
		b.undecided.Push(completion{at: p.SentAt + p.Makespan, bytes: int64(appBytes)})
	} else {
		b.result.IncompletePackets++
	}
	// The sending time lasts at least until this packet.
	for b.undecided.Len() > 0 && b.undecided.Front().at <= p.SentAt+b.latency {
		b.inTimeBytes += b.undecided.Pop().bytes
	}
}

func (b *resultBuilder) addReceiver(r *tally.Receiver) {
	owed := b.messages - r.App.Excused
	b.result.Receivers[b.position[r.Node]] = ReceiverResult{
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
		FinishedMs:  b.finishedMs(&r.App),
	}
	if r.Losses != nil || r.App.Reader != nil {
		b.addTroubles(r)
	}
}

func (b *resultBuilder) finishedMs(app *tally.App) float64 {
	needed := b.messages
	if b.Traffic.FileBytes == 0 {
		needed -= app.Excused
	}
	switch {
	case app.Count < needed:
		return math.Inf(1)
	case needed == 0:
		return 0
	}
	return (app.LastAt - b.firstOffer).Ms()
}

func (b *resultBuilder) addTroubles(r *tally.Receiver) {
	b.lists.Lock()
	defer b.lists.Unlock()
	if r.Losses != nil {
		for _, loss := range *r.Losses {
			b.result.LossRecords = append(b.result.LossRecords, lossRecordOf(r.Node, loss))
		}
	}
	if reader := r.App.Reader; reader != nil {
		slow := SlowReader{Node: int(r.Node), LongestWait: reader.LongestWait, BufferDrops: reader.BufferDrops}
		b.result.SlowReaders = append(b.result.SlowReaders, slow)
	}
}

func (b *resultBuilder) describeTroubles(r *Result, run *session.Session) {
	byPosition := func(x, y int) int { return cmp.Compare(b.position[x], b.position[y]) }
	slices.SortStableFunc(r.LossRecords, func(x, y LossRecord) int { return byPosition(x.Receiver, y.Receiver) })
	slices.SortFunc(r.SlowReaders, func(x, y SlowReader) int { return byPosition(x.Node, y.Node) })
	for _, queue := range run.Obstacles.Overflows() {
		r.FullQueues = append(r.FullQueues, FullQueue(*queue))
	}
	for _, link := range run.Overloads(b.loadPeriod()) {
		r.Overloads = append(r.Overloads, Overload(link))
	}
	for _, link := range b.LinkSettings {
		if originals := run.Obstacles.Count(tally.Outage, int32(link.Node)); originals > 0 {
			r.CutLinks = append(r.CutLinks, CutLink{Node: link.Node, Originals: int64(originals)})
		}
	}
	r.sumUpLosses()
}

func (b *resultBuilder) finish(run *session.Session) *Result {
	r := b.result
	totals := run.Outbox.Finish()
	r.Offered = totals.Offered
	r.Unsent = totals.HeldBack + totals.Dropped
	r.MostWaiting = run.Outbox.MostWaiting()
	b.describeSending(&r, run)
	r.CutShortAt = run.CutShortAt
	r.ThroughputBps = b.throughputBps(totals.HeldBack)
	r.takeCounts(&run.Collector.Counts)
	b.describeTroubles(&r, run)
	r.MeanMakespanMs, r.MedianMakespanMs, r.P99MakespanMs, r.MaxMakespanMs = b.makespans.Figures()
	r.App = b.appDelay(run.Collector)
	for i := range r.Receivers {
		r.FinishedMs = max(r.FinishedMs, r.Receivers[i].FinishedMs)
	}
	r.LongestWait = run.Collector.Sending.LongestWait
	r.BacklogGrowth = run.Collector.Sending.Waits.Growth()
	r.QueueGrowth = b.makespanTrend.Growth()
	acker, changes := run.Elections()
	r.Acker = int(acker)
	r.AckerChanges = changes
	return &r
}

func (b *resultBuilder) appDelay(collector *tally.Collector) AppDelay {
	h := &collector.App
	offered := b.messages*int64(len(b.result.Receivers)) - collector.AppExcused
	app := AppDelay{
		MeanMs:  h.MeanMs(),
		P50Ms:   h.QuantileMs(tally.Median, offered),
		P99Ms:   h.QuantileMs(tally.P99, offered),
		P999Ms:  h.QuantileMs(tally.P999, offered),
		P9999Ms: h.QuantileMs(tally.P9999, offered),
		MaxMs:   h.QuantileMs(tally.All, offered),
		Offered: offered,
		Lost:    offered - h.Count,
	}
	for ms, count := range h.Bins() {
		app.Bins = append(app.Bins, DelayBin{Ms: ms, Count: count})
	}
	return app
}

func (b *resultBuilder) describeSending(r *Result, run *session.Session) {
	headerBytes := run.Wire.HeaderBytes[role.ODATA]
	sentBytes := run.Outbox.SentBytes() + int64(b.sent)*int64(headerBytes)
	r.Sent = b.sent
	r.SendingTime = max(b.lastSentAt-b.firstOffer, 0)
	r.OfferedBps = b.offeredBps(b.format, headerBytes)
	r.PayloadBps = b.Traffic.payloadBps()
	r.SentBps = float64(sentBytes) * nsPerByteAt1Bps / float64(max(b.sendingTime(), b.Traffic.Span()))
	r.LimitBps = b.rateLimitBps() * r.OfferedBps / b.countedBps(b.format) / b.Settings.parityFactor()
	r.WindowPackets = int(run.Sender.Repair.WindowPackets)
	r.StorePackets = int(run.Repairer.WindowPackets)
	r.ReceiveWindowPackets = int(run.Receiver.WindowPackets)
}

func (b *resultBuilder) sendingTime() sim.Time {
	return b.lastSentAt + sim.Time(b.Traffic.intervalNs())
}

// loadPeriod is the time in which the links have to carry their loads.
func (b *resultBuilder) loadPeriod() sim.Time {
	period := max(b.Traffic.Span(), 1)
	if b.Traffic.FileBytes > 0 {
		return max(period, b.sendingTime())
	}
	return period
}

func (b *resultBuilder) throughputBps(heldBack int) float64 {
	period := b.until()
	if heldBack == 0 {
		period = max(b.Traffic.Span(), b.sendingTime())
	}
	bytes := b.inTimeBytes
	for _, complete := range b.undecided.Items() {
		if complete.at <= period+b.latency {
			bytes += complete.bytes
		}
	}
	return float64(bytes) * nsPerByteAt1Bps / float64(period)
}
