package pgm

import (
	"math"

	"pgmsim/sim"
)

// pgmcc follows draft-ietf-rmt-bb-pgmcc-03: the sender elects the receiver that
// TCP would serve worst, and runs a TCP-like window against its ACKs.
type pgmcc struct {
	*run
	listeners []listener
	ackerOf   []sim.Node // by packet, as its header says; root for "none"

	acker     sim.Node
	ackerCost float64
	changes   int

	window         congestionWindow
	acked, checked int32 // the first packet not yet acknowledged, and not yet judged for loss
	rttNs, rttVar  float64
	timeouts       int
	timer          alarm
}

// A listener is what a receiver knows of the original data.
type listener struct {
	next     int32
	received uint32
	loss     float64
}

const (
	lossFilterGain = 500.0 / 65536 // 2.6
	hysteresis     = 0.75          // 2.3
	reorderLimit   = 3             // 2.2
	firstTimeout   = 3 * sim.Second
	leastTimeout   = 200 * ms
)

func newPGMCC(r *run) *pgmcc {
	return &pgmcc{run: r, listeners: make([]listener, len(r.nodes)), window: congestionWindow{packets: 1}, timer: alarm{kind: controlTimer}}
}

// allows takes the window less the packets in flight as the draft's token count.
func (c *pgmcc) allows(seq int32) bool { return float64(seq-c.acked+1) <= c.window.packets }

func (c *pgmcc) onSend(seq int32) {
	if c.ackerOf = append(c.ackerOf, c.acker); seq == c.acked {
		c.restartTimer()
	}
}

func (c *pgmcc) restartTimer() {
	timeout := firstTimeout
	if c.rttNs > 0 {
		timeout = max(sim.Time(c.rttNs+4*c.rttVar), sim.Time(2*c.rttNs), leastTimeout)
	}
	c.set(&c.timer, c.now+timeout)
}

// onPacket has the acker answer every original, and the others report a loss or a call for an acker.
func (c *pgmcc) onPacket(v sim.Node, p packet) {
	if p.kind != ODATA || c.nodes[v].role != receiver {
		return
	}
	l := &c.listeners[v]
	skipped := p.seq - l.next
	for range skipped {
		l.loss += float64(lossFilterGain * (1 - l.loss))
	}
	l.loss -= float64(lossFilterGain * l.loss)
	l.next, l.received = p.seq+1, l.received<<(skipped+1)|1
	if acker := c.ackerOf[p.seq]; acker == v || acker == root || skipped > 0 {
		c.sendReport(v, report{from: v, seq: p.seq, isAcker: acker == v, received: l.received, loss: l.loss})
	}
}

func (c *pgmcc) onNAK(sim.Node, int32) {}

func (c *pgmcc) onReport(server sim.Node, ack report) {
	if server != root {
		c.sendReport(server, ack)
		return
	}
	rttNs := float64(c.now - c.result.Packets[ack.seq].SentAt)
	isFirst := c.acker == root
	c.elect(ack, rttNs)
	if ack.isAcker || isFirst {
		c.acknowledge(ack)
	}
}

// elect compares receivers by the inverse of TCP's throughput (2.3, 2.4).
func (c *pgmcc) elect(ack report, rttNs float64) {
	p := ack.loss
	cost := rttNs * math.Sqrt(p) * (1 + 9*p*(1+32*p*p))
	switch {
	case ack.from == c.acker:
		c.rttVar += (math.Abs(rttNs-c.rttNs) - c.rttVar) / 4
		c.rttNs += (rttNs - c.rttNs) / 8
	case c.acker == root || c.ackerCost < hysteresis*cost:
		c.acker, c.rttNs, c.rttVar = ack.from, rttNs, rttNs/2
		c.changes++
		// The new acker's earlier losses were never the window's business.
		c.checked = c.nodes[root].next
	default:
		return
	}
	c.ackerCost = cost
}

func (c *pgmcc) acknowledge(ack report) {
	if ack.seq < c.acked {
		return
	}
	for ; c.checked <= ack.seq-reorderLimit; c.checked++ {
		if ack.received>>(ack.seq-c.checked)&1 == 0 {
			c.window.cut(c.checked, c.nodes[root].next)
		}
	}
	c.window.grow(ack.seq+1-c.acked, ack.seq)
	c.acked, c.timeouts = ack.seq+1, 0
	c.restartTimer()
}

// onTimer starts again from one packet, and after two time-outs from a new election (2.7).
func (c *pgmcc) onTimer() {
	next := c.nodes[root].next
	if !c.rings(&c.timer) || c.acked == next {
		return
	}
	c.window, c.acked, c.checked = congestionWindow{packets: 1, recoverFrom: next}, next, next
	if c.timeouts++; c.timeouts >= 2 {
		c.acker, c.rttNs = root, 0
	}
	c.sendWhatIsDue()
}

func (c *pgmcc) mainAcker() int {
	packets, best := make([]int, len(c.nodes)), root
	for _, v := range c.ackerOf {
		if v != root {
			if packets[v]++; packets[v] > packets[best] {
				best = v
			}
		}
	}
	return c.net.Index(best)
}
