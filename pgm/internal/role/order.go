package role

import "pgmsim/sim"

// This file is the receive window of 3.4 and 6.1: delivery in order, and the trailing edge.

// Awaited is the first packet that the application waits for: it has all before, or they are given up.
func (r *Receiver) Awaited() int32 { return r.awaited }

// Heeds reports whether a trailing edge would change anything.
func (r *Receiver) Heeds(trail int32) bool { return trail > r.trailStop }

// deliver passes on all that no open gap holds up. It follows whatever opens or closes a gap.
func (r *Receiver) deliver(now sim.Time) {
	gaps := &r.gaps
	end := r.next
	r.trailStop = noSeq
	for ; int(gaps.head) < len(gaps.slots); gaps.head++ {
		g := &gaps.slots[gaps.head]
		if g.isOpen() {
			end = g.seq
			r.trailStop = g.seq
			break
		}
		if g.phase == abandoned {
			r.awaited = g.seq + 1
			r.note(now, Skipped, g.seq)
		}
	}
	if end > r.awaited {
		r.awaited = end
		r.note(now, Released, end)
	}
	if r.TrailIsFinal {
		r.trailStop = gaps.oldest()
	}
}

// passTrail gives up what the receiver's server no longer holds.
func (r *Receiver) passTrail(now sim.Time, trail int32) {
	gaps := &r.gaps
	for slot := int(gaps.head); slot < len(gaps.slots) && gaps.slots[slot].seq < trail; slot++ {
		if gaps.slots[slot].isOpen() {
			r.giveUp(now, slot, PastTrail)
		}
	}
	r.deliver(now)
	for r.TrailIsFinal && gaps.oldest() < trail {
		g := &gaps.slots[gaps.first]
		r.Host.Note(now, r.Node, Notice{Action: Forgot, Fault: g.fault(), Seq: g.seq})
		gaps.remove(int(gaps.first))
	}
}
