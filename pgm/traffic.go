package pgm

import (
	"math"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// A Control decides when the sender may send.
type Control string

// The controls. Under each, the traffic's rate is the most that is offered.
const (
	CBR   Control = "cbr"
	PGMCC Control = "pgmcc"
	RMTP2 Control = "rmtp2"
	MTCP  Control = "mtcp"
)

// Traffic is what the sender has to send.
type Traffic struct {
	RateBps       float64
	PacketBytes   int      // of payload
	Duration      sim.Time // how long to send, unless Packets is set
	Packets       int
	Drain         sim.Time // how long recovery may go on afterwards
	Control       Control  // CBR if empty
	WindowPackets int      // of RMTP2
}

const nsPerByteAt1Bps = 8e9

func (t Traffic) intervalNs() float64 { return float64(t.PacketBytes) * nsPerByteAt1Bps / t.RateBps }

// IntervalMs returns the time between packets.
func (t Traffic) IntervalMs() float64 { return t.intervalNs() / float64(sim.Millisecond) }

// Offered returns the number of packets that the rate and the duration allow.
func (t Traffic) Offered() int {
	if t.Packets > 0 {
		return t.Packets
	}
	const roundingNoise = 1e-6
	packets := math.Ceil(float64(t.Duration)/t.intervalNs() - roundingNoise)
	return int(min(max(packets, 1), math.MaxInt32))
}

// end is the drain time, when a run stops at the latest.
func (t Traffic) end() sim.Time { return dueAt(t.Offered(), t.intervalNs()) + t.Drain }

// until is when new data stops. A number of packets may go on into the drain time.
func (t Traffic) until() sim.Time {
	if t.Packets > 0 {
		return t.end()
	}
	return t.end() - t.Drain
}

// dueAt is computed afresh for each packet, so that rounding never adds up.
func dueAt(seq int, intervalNs float64) sim.Time {
	return sim.Time(float64(float64(seq)*intervalNs) + 0.5)
}

// A steadyOutbox has a full packet at each interval.
type steadyOutbox struct {
	intervalNs     float64
	taken, offered int
	book           *tally.Book
}

func (t Traffic) newOutbox(book *tally.Book) role.Outbox {
	return &steadyOutbox{intervalNs: t.intervalNs(), offered: t.Offered(), book: book}
}

func (o *steadyOutbox) ReadyAt() sim.Time {
	if o.taken == o.offered {
		return role.Never
	}
	return dueAt(o.taken, o.intervalNs)
}

func (o *steadyOutbox) Take(now sim.Time) {
	o.book.Complete(o.ReadyAt(), now)
	o.book.Send(now, false)
	o.taken++
}
