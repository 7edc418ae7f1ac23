package role

import (
	"iter"

	"pgmsim/sim"
)

// A Receiver is section 6: it takes data, and finds what it lacks. recovery.go has how it asks for that.
// A repair server has one too, towards its own server.
type Receiver struct {
	next int32 // the first sequence number that it has not heard of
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

// Awaited is the first packet that it neither has nor has given up.
func (r *Receiver) Awaited() int32 { return min(r.next, r.gaps.oldestOpen()) }

// Gaps yields the packets that it lacks below Next, and why.
func (r *Receiver) Gaps() iter.Seq2[int32, Cause] {
	return func(yield func(int32, Cause) bool) {
		for _, g := range r.gaps.slots {
			if g.phase != removed && !yield(g.seq, g.cause) {
				return
			}
		}
	}
}

// Lacks reports whether the receiver has a gap for a packet, and why.
func (r *Receiver) Lacks(seq int32) (Cause, bool) {
	slot := r.gaps.find(seq)
	if slot == noSlot {
		return StillAsking, false
	}
	return r.gaps.slots[slot].cause, true
}

// Heeds reports whether a trailing edge would change anything.
func (r *Receiver) Heeds(trail int32) bool { return trail > r.trailStop }

// Extend is all that data does to a receiver when it is the Next, and its trailing edge is not heeded.
func (r *Receiver) Extend(packets int32) { r.next += packets }

// OnPacket takes a packet from the receiver's server.
func (r *Receiver) OnPacket(now sim.Time, _ Route, p Packet) {
	switch p.Kind {
	case ODATA, RDATA:
		r.onData(now, p)
		r.settle()
	case SPM:
		r.onSPM(now, p)
		r.settle()
	case NCF:
		r.onNCF(now, p)
	}
}

// onData is 6.1.
func (r *Receiver) onData(now sim.Time, p Packet) {
	if r.Heeds(p.Trail) {
		r.passTrail(now, p.Trail)
	}
	if p.Seq < r.next {
		slot := r.gaps.find(p.Seq)
		if slot == noSlot {
			return
		}
		r.gaps.remove(slot)
		r.note(now, Recovered, p.Seq)
	} else {
		// ns-2 does not notice the packets that a repair skips over, and so never asks for them.
		notices := p.Kind == ODATA || r.Rules.RepairsRevealLoss
		if p.Seq > r.next && !r.openGaps(now, p.Seq, p.Trail, notices) {
			return
		}
		r.Extend(1)
		r.note(now, Received, p.Seq)
	}
	r.relay(now, p)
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
			r.giveUp(now, slot, PastTrail)
			r.forgetBefore(now, trail)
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

// passTrail gives up what the receiver's server no longer holds.
func (r *Receiver) passTrail(now sim.Time, trail int32) {
	for r.gaps.oldestOpen() < trail {
		r.giveUp(now, int(r.gaps.head), PastTrail)
	}
	r.forgetBefore(now, trail)
}

func (r *Receiver) forgetBefore(now sim.Time, trail int32) {
	for r.TrailIsFinal && r.gaps.oldest() < trail {
		g := r.gaps.slots[r.gaps.first]
		r.gaps.remove(int(r.gaps.first))
		r.Host.Note(now, r.Node, Notice{Action: Forgot, Cause: g.cause, Seq: g.seq})
	}
}

// settle follows whatever opens or closes a gap.
func (r *Receiver) settle() {
	r.trailStop = r.gaps.oldestOpen()
	if r.TrailIsFinal {
		r.trailStop = r.gaps.oldest()
	}
}
