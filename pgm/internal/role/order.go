package role

import "pgmsim/sim"

// This file is the receive window of 3.4 and 6.1: its edges, and delivery in order.

// noStop, as a receiver's seqStop, has it heed every packet.
const noStop = -1

// Awaited is the first packet that the application waits for: it has all before, or they are given up.
func (r *Receiver) Awaited() int32 { return r.awaited }

// Heeds reports whether data or an SPM could do more than Extend does, or than to reveal or fill a gap.
func (r *Receiver) Heeds(p Packet) bool { return p.Trail > r.trailStop || p.Seq >= r.seqStop }

// Stops returns the highest trailing edge that it would not heed, and the first number that it would.
// No timer lowers either.
func (r *Receiver) Stops() (trail, seq int32) { return r.trailStop, r.seqStop }

// moveWindow follows whatever moves the leading edge or brings a trailing one.
func (r *Receiver) moveWindow(now sim.Time, trail int32) {
	if r.next-r.awaited > r.Rules.WindowPackets {
		r.evict(now, r.next-r.Rules.WindowPackets)
	}
	forgetBefore := r.next - r.Rules.ForgetAfter
	if r.gaps.oldest() < max(trail, forgetBefore) {
		r.giveUpBefore(now, trail, PastTrail)
		r.deliver(now)
		if r.TrailIsFinal {
			forgetBefore = max(forgetBefore, trail)
		}
		r.forget(now, min(forgetBefore, r.awaited))
	}
	r.deliver(now)
}

// forget drops the gaps before a packet, which delivery has passed.
func (r *Receiver) forget(now sim.Time, end int32) {
	for gaps := &r.gaps; gaps.oldest() < end; gaps.remove(int(gaps.first)) {
		r.note(now, Forgot, gaps.oldest())
	}
}

func (r *Receiver) giveUpBefore(now sim.Time, end int32, cause Cause) {
	gaps := &r.gaps
	for slot := int(gaps.head); slot < len(gaps.slots) && gaps.slots[slot].seq < end; slot++ {
		if gaps.slots[slot].isOpen() {
			r.giveUp(now, slot, cause)
		}
	}
}

// evict makes room in a full window. OpenPGM does so before it delivers, and so also drops good packets.
func (r *Receiver) evict(now sim.Time, end int32) {
	r.giveUpBefore(now, end, PastWindow)
	for ; r.Rules.EvictsData && r.awaited < end; r.awaited++ {
		why := Fault{Cause: BehindGap}
		if slot := r.gaps.find(r.awaited); slot != noSlot {
			why = r.gaps.slots[slot].fault()
		}
		r.skip(now, r.awaited, why)
	}
}

func (r *Receiver) skip(now sim.Time, seq int32, why Fault) {
	r.Driver.Note(now, r.Node, Note{Action: Skipped, Fault: why, Seq: seq})
}

// deliver passes on all that no open gap holds up. It follows whatever opens or closes a gap.
func (r *Receiver) deliver(now sim.Time) {
	gaps := &r.gaps
	end := r.next
	r.trailStop = noSeq
	r.seqStop = noSeq
	for ; int(gaps.head) < len(gaps.slots); gaps.head++ {
		g := &gaps.slots[gaps.head]
		if g.isOpen() {
			end = g.seq
			r.trailStop = g.seq
			r.seqStop = g.seq + min(r.Rules.WindowPackets, noSeq-g.seq)
			break
		}
		if g.phase == abandoned && g.seq >= r.awaited {
			r.awaited = g.seq + 1
			r.skip(now, g.seq, g.fault())
		}
	}
	if end > r.awaited {
		r.awaited = end
		r.note(now, Released, end)
	}
	if gaps.live > 0 {
		r.stopForOldest()
	}
	if r.lacksSPM() || r.decoder.awaitsEnd() {
		r.seqStop = noStop
	}
}

// stopForOldest has the receiver heed the packet that would let it forget its oldest gap.
func (r *Receiver) stopForOldest() {
	oldest := r.gaps.oldest()
	r.seqStop = min(r.seqStop, oldest+min(r.Rules.ForgetAfter, noSeq-oldest))
	if r.TrailIsFinal {
		r.trailStop = oldest
	}
}
