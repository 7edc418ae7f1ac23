package role

import (
	"iter"

	"pgmsim/sim"
)

// A Receiver is section 6: it takes data, and finds what it lacks. recovery.go has how it asks for that,
// and order.go how it delivers. A repair server has one too, towards its own server.
type Receiver struct {
	next    int32 // the first sequence number that it has not heard of
	awaited int32
	// trailStop is the oldest gap on which a trailing edge would act.
	trailStop int32
	gaps      gapSet
	ReceiverSetup
}

// A ReceiverSetup is what one receiver is given at the start.
type ReceiverSetup struct {
	Port
	Rules             *ReceiverRules
	NCFWait, DataWait sim.Time // NAK_RPT_IVL and NAK_RDATA_IVL
	Backoffs          sim.Stream
	// Relays makes it the upper half of a repair server, which passes all that it learns Inward.
	Relays bool
	// TrailIsFinal says that no repair can follow a trailing edge that has passed it. From a repair server
	// one can, since that may yet get the packet and pass it on.
	TrailIsFinal bool
}

// NewReceiver returns a receiver that has heard nothing.
func NewReceiver(setup ReceiverSetup) Receiver {
	return Receiver{ReceiverSetup: setup, trailStop: noSeq, gaps: gapSet{soonest: Never}}
}

// Next is the first sequence number that the receiver has not heard of.
func (r *Receiver) Next() int32 { return r.next }

// Gaps yields the packets that it lacks below Next, and why.
func (r *Receiver) Gaps() iter.Seq2[int32, Fault] {
	return func(yield func(int32, Fault) bool) {
		for _, g := range r.gaps.slots {
			if g.phase != removed && !yield(g.seq, g.fault()) {
				return
			}
		}
	}
}

// Extend is all that data does to a receiver when it is the Next, no timer is due, and its trailing edge is not
// heeded. It reports whether the application gets the data at once.
func (r *Receiver) Extend(packets int32) (released bool) {
	released = r.awaited == r.next
	r.next += packets
	if released {
		r.awaited = r.next
	}
	return released
}

// OnPacket takes a packet from the receiver's server.
func (r *Receiver) OnPacket(now sim.Time, _ Route, p Packet) {
	switch p.Kind {
	case ODATA, RDATA:
		r.onData(now, p)
		r.deliver(now)
	case SPM:
		r.onSPM(now, p)
		r.deliver(now)
	case NCF:
		r.onNCF(now, p)
	}
}

// onData is 6.1.
func (r *Receiver) onData(now sim.Time, p Packet) {
	var isNew bool
	if p.Seq < r.next {
		isNew = r.fill(now, p.Seq)
	} else {
		isNew = r.append(now, p)
	}
	if r.Heeds(p.Trail) {
		r.passTrail(now, p.Trail)
	}
	if isNew {
		r.relay(now, p)
	}
}

// fill reports whether there was a gap for a packet.
func (r *Receiver) fill(now sim.Time, seq int32) bool {
	slot := r.gaps.find(seq)
	if slot == noSlot {
		return false
	}
	r.gaps.remove(slot)
	r.note(now, Recovered, seq)
	return true
}

// append takes a packet beyond all that the receiver has heard of, and reports whether there was memory for it.
func (r *Receiver) append(now sim.Time, p Packet) bool {
	// ns-2 does not notice the packets that a repair skips over, and so never asks for them.
	notices := p.Kind == ODATA || r.Rules.RepairsRevealLoss
	if p.Seq > r.next && !r.openGaps(now, p.Seq, p.Trail, notices) {
		return false
	}
	r.next++
	r.note(now, Received, p.Seq)
	return true
}

// onSPM learns both edges of the window (6.2).
func (r *Receiver) onSPM(now sim.Time, p Packet) {
	if r.Heeds(p.Trail) {
		r.passTrail(now, p.Trail)
	}
	if r.Rules.SPMsRevealLoss {
		r.openGaps(now, p.Seq+1, p.Trail, true)
	}
	r.relay(now, p)
}

func (r *Receiver) relay(now sim.Time, p Packet) {
	if r.Relays {
		r.Send(now, Inward, p)
	}
}

// openGaps notes every packet before end as missing, and reports whether there was memory for that.
func (r *Receiver) openGaps(now sim.Time, end, trail int32, notices bool) bool {
	for ; r.next < end; r.next++ {
		if !r.gaps.makeRoom(r.Host, 1) {
			return false
		}
		slot := r.gaps.add(r.next)
		switch {
		case r.next < trail:
			r.note(now, Overlooked, r.next)
			r.passTrail(now, trail)
		case notices:
			r.note(now, Missed, r.next)
			r.backOff(now, slot)
		default:
			r.note(now, Overlooked, r.next)
			r.abandon(now, slot, Unnoticed)
		}
	}
	return true
}
