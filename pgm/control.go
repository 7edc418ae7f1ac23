package pgm

import "pgmsim/sim"

// A control is a window scheme: it hears what nodes get, and gates the sender.
type control interface {
	allows(seq int32) bool
	onSend(seq int32)
	onPacket(v sim.Node, p packet) // a packet has changed what an agent has or waits for
	onNAK(server sim.Node, seq int32)
	onReport(server sim.Node, ack report)
	onTimer()
}

// A report is the content of an ACK. Each scheme uses its own part.
type report struct {
	from sim.Node
	seq  int32

	// pgmcc
	isAcker  bool
	received uint32 // a bit for seq, and for each of the 31 before it
	loss     float64

	// mtcp: the extremes among the servers at and below the reporter
	leastWindow     float64
	mostOutstanding int32
}

type travellingReport struct {
	report
	arrived bool
}

// sendReport keys a report's events by a serial number, so that a node's reports keep their order.
func (r *run) sendReport(v sim.Node, ack report) {
	r.serial++
	r.scheduleUp(r.now, ACK, v, r.serial, r.reports.put(travellingReport{report: ack}))
}

func (r *run) climbReport(v sim.Node, serial, index int32) {
	ack := r.reports.take(index)
	if !ack.arrived {
		c, ok := r.climb(v, ACK, ack.seq)
		if !ok {
			return
		}
		if v, ack.arrived = c.Node, c.Arrived; c.Due > r.now {
			r.push(c.Due, arrival+eventKind(ACK), v, serial, r.reports.put(ack))
			return
		}
	}
	r.control.onReport(r.net.Parent(v), ack.report)
	r.sendWhatIsDue()
}

// A congestionWindow grows by a packet each round trip, and halves once for each window with a loss.
type congestionWindow struct {
	packets     float64
	recoverFrom int32 // the first packet sent after the last cut
}

// slowStartLimit is small and fixed, as draft-ietf-rmt-bb-pgmcc-03 advises in 2.2.
const slowStartLimit = 4

func (w *congestionWindow) grow(acked, highest int32) {
	if highest < w.recoverFrom {
		return
	}
	doubling := min(float64(acked), max(slowStartLimit-w.packets, 0))
	w.packets += doubling
	w.packets += (float64(acked) - doubling) / w.packets
}

func (w *congestionWindow) cut(lost, next int32) {
	if lost >= w.recoverFrom {
		w.packets, w.recoverFrom = max(w.packets/2, 1), next
	}
}
