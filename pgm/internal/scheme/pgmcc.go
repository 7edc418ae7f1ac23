package scheme

import (
	"math"

	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// This file follows draft-ietf-rmt-bb-pgmcc-03, whose sections the comments cite. The sender elects the receiver
// that TCP would serve worst, and runs a TCP-like window against its ACKs.

const (
	lossFilterGain = 500.0 / 65536 // 2.6
	hysteresis     = 0.75          // 2.3
	reorderLimit   = 3             // 2.2
	firstTimeout   = 3 * sim.Second
	leastTimeout   = 200 * sim.Millisecond

	// The gains of TCP's estimates of the round trip and of its variation.
	rttGain       = 1.0 / 8
	variationGain = 1.0 / 4

	nobody = 0 // as the acker, a call for every receiver to report
)

// A PGMCCReceiver is a receiver that filters its rate of loss.
type PGMCCReceiver struct {
	*role.Receiver
	reporter reporter
	number   int32

	nextOriginal int32
	received     uint32
	loss         float64
}

// NewPGMCCReceiver wraps a receiver. Its number is above 0, and no other has it.
func NewPGMCCReceiver(r *role.Receiver, number int32) *PGMCCReceiver {
	return &PGMCCReceiver{Receiver: r, reporter: reporter{port: r.Port}, number: number}
}

// OnPacket has the acker answer every original, and the others report a loss or a call for an acker.
func (l *PGMCCReceiver) OnPacket(now sim.Time, from role.Route, p role.Packet) {
	l.Receiver.OnPacket(now, from, p)
	if p.Kind != role.ODATA {
		return
	}
	skipped := p.Seq - l.nextOriginal
	for range skipped {
		l.loss += float64(lossFilterGain * (1 - l.loss))
	}
	l.loss -= float64(lossFilterGain * l.loss)
	l.nextOriginal = p.Seq + 1
	l.received = l.received<<(skipped+1) | 1
	isAcker := p.Options.Acker == l.number
	if isAcker || p.Options.Acker == nobody || skipped > 0 {
		report := role.Report{Member: l.number, IsAcker: isAcker, Received: l.received, Loss: l.loss}
		l.reporter.send(now, p.Seq, role.Options{SentAt: p.Options.SentAt, Report: report})
	}
}

// A Relay is a server that passes reports up.
type Relay struct {
	role.Server
	reporter reporter
}

// NewRelay wraps a server other than the sender.
func NewRelay(server role.Server, port role.Port) *Relay {
	return &Relay{Server: server, reporter: reporter{port: port}}
}

// OnPacket passes an ACK on, and lets the server take the rest.
func (r *Relay) OnPacket(now sim.Time, from role.Route, p role.Packet) {
	if p.Kind == role.ACK {
		r.reporter.send(now, p.Seq, *p.Options)
		return
	}
	r.Server.OnPacket(now, from, p)
}

// PGMCC is the sender's part.
type PGMCC struct {
	*role.Sender

	acker     int32
	ackerCost float64
	changes   int
	packetsOf map[int32]int // how many each acker was named in
	mainAcker int32

	window  congestionWindow
	acked   int32 // the first packet not yet acknowledged
	checked int32 // the first not yet judged for loss

	rttNs, variationNs float64
	timeouts           int
	timeoutAt          sim.Time
}

// NewPGMCC wraps the sender, and becomes its gate.
func NewPGMCC(sender *role.Sender) *PGMCC {
	c := &PGMCC{Sender: sender, window: congestionWindow{packets: 1}, timeoutAt: role.Never, packetsOf: map[int32]int{}}
	sender.Gate = c
	return c
}

// Elections returns the receiver that was the acker for the most packets, or 0, and how often the acker changed.
func (c *PGMCC) Elections() (mainAcker int32, changes int) { return c.mainAcker, c.changes }

// Allows takes the window less the packets in flight as the draft's token count.
func (c *PGMCC) Allows(seq int32) bool { return float64(seq-c.acked+1) <= c.window.packets }

// OnSend names the acker in an original.
func (c *PGMCC) OnSend(now sim.Time, seq int32) *role.Options {
	if c.acker != nobody {
		c.packetsOf[c.acker]++
	}
	if c.packetsOf[c.acker] > c.packetsOf[c.mainAcker] {
		c.mainAcker = c.acker
	}
	if seq == c.acked {
		c.restartTimer(now)
	}
	return &role.Options{SentAt: now, Acker: c.acker}
}

func (c *PGMCC) restartTimer(now sim.Time) {
	timeout := firstTimeout
	if c.rttNs > 0 {
		timeout = max(sim.Time(c.rttNs+4*c.variationNs), sim.Time(2*c.rttNs), leastTimeout)
	}
	c.timeoutAt = now + timeout
}

// OnPacket takes a report itself, and lets the sender take the rest.
func (c *PGMCC) OnPacket(now sim.Time, from role.Route, p role.Packet) {
	if p.Kind != role.ACK {
		c.Sender.OnPacket(now, from, p)
		return
	}
	report := &p.Options.Report
	isFirst := c.acker == nobody
	c.elect(report, float64(now-p.Options.SentAt))
	if report.IsAcker || isFirst {
		c.acknowledge(now, p.Seq, report.Received)
	}
	c.SendWhatIsDue(now)
}

// elect compares receivers by the inverse of TCP's throughput (2.3, 2.4).
func (c *PGMCC) elect(report *role.Report, rttNs float64) {
	p := report.Loss
	cost := rttNs * math.Sqrt(p) * (1 + 9*p*(1+32*p*p))
	switch {
	case report.Member == c.acker:
		c.variationNs += variationGain * (math.Abs(rttNs-c.rttNs) - c.variationNs)
		c.rttNs += rttGain * (rttNs - c.rttNs)
	case c.acker == nobody || c.ackerCost < hysteresis*cost:
		c.acker = report.Member
		c.rttNs = rttNs
		c.variationNs = rttNs / 2
		c.changes++
		// The new acker's earlier losses were never the window's business.
		c.checked = c.Next()
	default:
		return
	}
	c.ackerCost = cost
}

func (c *PGMCC) acknowledge(now sim.Time, seq int32, received uint32) {
	if seq < c.acked {
		return
	}
	for ; c.checked <= seq-reorderLimit; c.checked++ {
		if received>>(seq-c.checked)&1 == 0 {
			c.window.cut(c.checked, c.Next())
		}
	}
	c.window.grow(seq+1-c.acked, seq)
	c.acked = seq + 1
	c.timeouts = 0
	c.restartTimer(now)
}

// Deadline is the sender's, or the time-out.
func (c *PGMCC) Deadline() sim.Time { return min(c.Sender.Deadline(), c.timeoutAt) }

// OnTimer starts again from one packet at a time-out, and after two of them from a new election (2.7).
func (c *PGMCC) OnTimer(now sim.Time) {
	c.Sender.OnTimer(now)
	if c.timeoutAt > now {
		return
	}
	c.timeoutAt = role.Never
	next := c.Next()
	if c.acked == next {
		return
	}
	c.window = congestionWindow{packets: 1, recoverFrom: next}
	c.acked = next
	c.checked = next
	c.timeouts++
	if c.timeouts >= 2 {
		c.acker = nobody
		c.rttNs = 0
	}
	c.SendWhatIsDue(now)
}
