package role

import "pgmsim/sim"

// This file is 9.5.4: a receiver whose repair server leaves a NAK without an NCF turns to the next server above.
// It turns back when it hears its own server again.

// A Fallback is a receiver's way round a repair server that fails.
type Fallback struct {
	From   sim.Time // the failure. Before it, a wait in vain means only that a packet was lost
	Timers Timers   // towards the server that is not in use
}

func (r *Receiver) sendNAK(now sim.Time, nak Packet) {
	if r.asking != nil && r.asking.bypasses {
		nak = nak.Bypassing()
	}
	r.Send(now, Up, nak)
}

// fallBack follows a wait for an NCF that was in vain.
func (r *Receiver) fallBack(now sim.Time, seq int32) {
	if r.Fallback != nil && now >= r.Fallback.From && !r.asking.bypasses {
		r.note(now, FellBack, seq)
		r.switchServer()
	}
}

// switchServer changes between the two servers, each of which has timers for its own distance.
func (r *Receiver) switchServer() {
	r.asking.bypasses = !r.asking.bypasses
	r.Timers, r.Fallback.Timers = r.Fallback.Timers, r.Timers
}
