package pgm

import "pgmsim/sim"

// A Result is what a run measured.
type Result struct {
	Packets   []PacketResult   // by sequence number
	Receivers []ReceiverResult // by id
	Unsent    int              // offered packets that a limit or a window held back

	// CutShortAt is when a storm reached the limit of 8 million open losses or 12
	// million pending events, which ends the run early. It is 0 otherwise.
	CutShortAt sim.Time

	// ThroughputBps counts the payload that every receiver had by the end of the
	// sending time, with an allowance for the way to the farthest one.
	ThroughputBps float64

	SenderNAKs, SenderRepairs int64          // NAKs that reached the sender, and repairs that it made
	NAKs, Repairs             int64          // made anywhere
	Crossings                 [ACK + 1]int64 // by Kind: packets put on links
	RecoveryBytes             int64          // of NAKs, NCFs and repairs, summed over links
	QueueDrops                int64
	Lost                      Losses

	Acker        int // under PGMCC, the receiver elected for the most packets; else 0
	AckerChanges int
}

// A PacketResult is one packet's fate.
type PacketResult struct {
	SentAt   sim.Time
	Makespan sim.Time // the largest delay among those that got it
	Slowest  int32    // whose delay that is; 0 if nobody got it
	Missing  int32    // receivers that never got it. With any, the packet is incomplete
}

// A ReceiverResult is one receiver's experience.
type ReceiverResult struct {
	Node        int
	Delivered   int
	MeanDelayMs float64 // 0 if nothing was delivered
}

// Losses count, by cause, the pairs of a packet and a receiver that never met.
type Losses struct {
	Window      int64 // the packet left the sender's window
	Store       int64 // it left a repair server's store
	NCFRetries  int64
	DataRetries int64
	Drain       int64 // it was still being asked for at the end
	Unnoticed   int64 // nothing revealed the loss, or the packet was still on its way
}

func (l *Losses) counter(p phase, fromSender bool) *int64 {
	switch {
	case p == pastTrail && fromSender:
		return &l.Window
	case p == pastTrail:
		return &l.Store
	case p == outOfNCFRetries:
		return &l.NCFRetries
	case p == outOfDataRetries:
		return &l.DataRetries
	case p == unnoticed:
		return &l.Unnoticed
	}
	return &l.Drain
}

// deliver records a receiver's first copy.
func (r *run) deliver(n *node, seq int32, now sim.Time) {
	p := &r.result.Packets[seq]
	delay := now - p.SentAt
	n.delivered++
	n.delaySum += float64(delay)
	if delay >= p.Makespan && (delay > p.Makespan || n.index < p.Slowest) {
		p.Makespan, p.Slowest = delay, n.index
	}
	if p.Missing--; p.Missing == 0 {
		r.incomplete--
		r.lastDelivery = max(r.lastDelivery, p.SentAt+p.Makespan)
	}
	if r.OnDelivery != nil {
		r.OnDelivery(int(seq), int(n.index), delay)
	}
}

func (r *run) finish() *Result {
	result := r.result
	sent := r.nodes[root].next
	result.Unsent = int(r.sender.offered - sent)
	result.ThroughputBps = r.throughputBps()
	for i := range result.Receivers {
		out := &result.Receivers[i]
		n := &r.nodes[r.net.Node(out.Node)]
		out.Delivered, out.MeanDelayMs = int(n.delivered), n.delaySum/float64(max(n.delivered, 1))/1e6
		result.Lost.Unnoticed += int64(sent - n.next)
	}
	r.blame(&result.Lost)
	for kind := range ACK + 1 {
		result.Crossings[kind] = r.net.Crossings(uint8(kind))
	}
	for _, kind := range []Kind{NAK, NCF, RDATA} {
		result.RecoveryBytes += result.Crossings[kind] * int64(r.bytes(kind))
	}
	result.QueueDrops = r.net.Overflows()
	if cc, ok := r.control.(*pgmcc); ok {
		result.Acker, result.AckerChanges = cc.mainAcker(), cc.changes
	}
	if r.tracer != nil {
		r.tracer.flush(r.end)
	}
	return &result
}

// blame counts the gaps that are left. Where repair servers lack the packet too, the topmost has the cause.
func (r *run) blame(lost *Losses) {
	serverOf := r.serversAbove()
	r.gaps.each(func(v sim.Node, seq int32, g *gap) {
		if r.nodes[v].role != receiver {
			return
		}
		for above := r.gaps.find(serverOf[v], seq); above != nil; above = r.gaps.find(serverOf[v], seq) {
			v, g = serverOf[v], above
		}
		*lost.counter(g.phase, r.nodes[v].fromSender)++
	})
}

func (r *run) throughputBps() float64 {
	packets, period := r.result.Packets, r.sender.until
	if len(packets) == int(r.sender.offered) {
		period = max(dueAt(r.sender.offered, r.intervalNs), packets[len(packets)-1].SentAt+sim.Time(r.intervalNs))
	}
	complete := 0
	for _, p := range packets {
		if p.Missing == 0 && p.SentAt+p.Makespan <= period+r.latency {
			complete++
		}
	}
	return float64(complete) * float64(r.Traffic.PacketBytes) * 8e9 / float64(period)
}
