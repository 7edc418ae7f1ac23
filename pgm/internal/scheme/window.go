// Package scheme has the window schemes, which hold the sender back until its data is acknowledged.
// Each part wraps a role, and is a state machine like it.
package scheme

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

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
		w.packets = max(w.packets/2, 1)
		w.recoverFrom = next
	}
}

// A reporter numbers a node's ACKs, so that those of one instant keep their order.
type reporter struct {
	port   role.Port
	serial int32
}

func (r *reporter) send(now sim.Time, seq int32, options role.Options) {
	r.serial++
	options.Report.Serial = r.serial
	r.port.Send(now, role.Up, role.Packet{Kind: role.ACK, Seq: seq, Options: &options})
}
