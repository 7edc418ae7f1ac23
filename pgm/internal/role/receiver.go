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
	// A packet is heeded if its trailing edge passes trailStop, or its own number reaches seqStop.
	trailStop, seqStop int32

	gaps    gapSet
	asking  *asking  // nil unless its rules call for one
	decoder *decoder // nil unless there is parity
	ReceiverSetup
}

// A ReceiverSetup is what one receiver is given at the start.
type ReceiverSetup struct {
	Port
	Rules    *ReceiverRules
	Timers   Timers
	Backoffs sim.Stream
	// Relays makes it the upper half of a repair server, which passes all that it learns Inward.
	Relays bool
	// TrailIsFinal says that no repair can follow a trailing edge that has passed it. From a repair server
	// one can, since that may yet get the packet and pass it on.
	TrailIsFinal bool
	// Passive makes it send nothing.
	Passive bool
	// Fallback is nil unless its repair server fails.
	Fallback *Fallback
}

// Timers are NAK_BO_IVL, the upper end of a uniform draw, NAK_RPT_IVL and NAK_RDATA_IVL.
type Timers struct{ Backoff, NCFWait, DataWait sim.Time }

// NewReceiver returns a receiver that has heard nothing.
func NewReceiver(setup ReceiverSetup) Receiver {
	r := Receiver{
		ReceiverSetup: setup,
		trailStop:     noSeq,
		seqStop:       noSeq,
		gaps:          gapSet{soonest: Never},
		asking:        newAsking(&setup),
	}
	if setup.Rules.Parity.GroupPackets > 0 {
		r.decoder = newDecoder(&setup.Rules.Parity)
	}
	if r.lacksSPM() {
		r.seqStop = noStop
	}
	return r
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

// Extend is all that data does to a receiver when it is the Next, no timer is due, and it is not heeded.
// It reports whether the application gets the data at once.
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
	case SPM:
		r.onSPM(now, p)
	case NCF:
		if p.Options == nil {
			r.onNCF(now, p.Seq, nil)
		} else {
			r.onNCFWithOptions(now, p)
		}
	case Parity:
		r.onParity(now, p)
	}
	if r.asking != nil {
		r.reviewAsking(now, p)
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
	r.moveWindow(now, p.Trail)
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
	if r.decoder != nil {
		r.countRepair(now, seq)
	}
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
	if r.Rules.SPMsRevealLoss {
		r.openGaps(now, p.Seq+1, p.Trail, true)
	}
	r.moveWindow(now, p.Trail)
	r.relay(now, p)
}

func (r *Receiver) relay(now sim.Time, p Packet) {
	if r.Relays {
		r.Send(now, Inward, p)
	}
}

// openGaps notes every packet before end as missing, and reports whether there was memory for that.
func (r *Receiver) openGaps(now sim.Time, end, trail int32, notices bool) bool {
	first := r.next
	for ; r.next < end; r.next++ {
		if !r.gaps.makeRoom(r.Driver, 1) {
			return false
		}
		slot := r.gaps.add(r.next)
		groupAsks := r.decoder != nil && r.countGap(r.next)
		switch {
		case r.next < trail:
			r.note(now, Overlooked, r.next)
			r.moveWindow(now, trail) // at once, so that a long silence takes no memory
		case !notices:
			r.note(now, Overlooked, r.next)
			r.abandon(now, slot, Unnoticed)
		case groupAsks:
			r.note(now, Missed, r.next)
			r.gaps.slots[slot].phase = awaitingGroup
		case r.Rules.ListLength > 0:
			// Packets that are missed together share a back-off, and so a NAK.
			r.note(now, Missed, r.next)
			r.backOff(now, slot, first)
		default:
			r.note(now, Missed, r.next)
			r.backOff(now, slot, r.next)
		}
	}
	return true
}
