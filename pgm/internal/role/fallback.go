package role

import "pgmsim/sim"

// This file is 9.5.4: a receiver whose repair server leaves a NAK without an NCF turns to the next server above.
// It turns back when it hears its own server again.

func (r *Receiver) sendNAK(now sim.Time, nak Packet) {
	if r.asking != nil && r.asking.bypasses {
		nak = nak.Bypassing()
	}
	r.Send(now, Up, nak)
}

// fallBack follows a wait for an NCF that was in vain.
func (r *Receiver) fallBack(now sim.Time, seq int32) {
	if r.Fallback != nil && !r.asking.bypasses {
		r.note(now, FellBack, seq)
		r.switchServer()
	}
}

// switchServer changes between the two servers, each of which has timers for its own distance.
func (r *Receiver) switchServer() {
	r.asking.bypasses = !r.asking.bypasses
	r.Timers, *r.Fallback = *r.Fallback, r.Timers
}
