package role

import "pgmsim/sim"

// This file is section 6.3: how a receiver asks for a packet that it lacks.

// Deadline is no later than the first of the gaps' timers.
func (r *Receiver) Deadline() sim.Time { return r.gaps.soonest }

// OnTimer moves each gap whose timer has run out to its next phase, the oldest first.
func (r *Receiver) OnTimer(now sim.Time) {
	gaps := &r.gaps
	if gaps.blocks == nil {
		gaps.soonest = r.expire(now, int(gaps.head), len(gaps.slots))
		return
	}
	soonest := Never
	for block := int(gaps.head) / blockSlots; block*blockSlots < len(gaps.slots); block++ {
		if gaps.blocks[block] <= now {
			gaps.blocks[block] = r.expire(now, block*blockSlots, min((block+1)*blockSlots, len(gaps.slots)))
		}
		soonest = min(soonest, gaps.blocks[block])
	}
	gaps.soonest = soonest
}

// expire serves the timers of some slots, and returns the first that is left.
func (r *Receiver) expire(now sim.Time, first, end int) sim.Time {
	soonest := Never
	for slot := first; slot < end; slot++ {
		g := &r.gaps.slots[slot]
		for g.due <= now {
			switch g.phase {
			case backingOff:
				r.ask(now, slot)
			case awaitingNCF:
				r.retry(now, slot, &g.ncfTimeouts, r.Rules.NCFRetries, OutOfNCFRetries)
			default:
				r.retry(now, slot, &g.dataTimeouts, r.Rules.DataRetries, OutOfDataRetries)
			}
		}
		soonest = min(soonest, g.due)
	}
	return soonest
}

func (r *Receiver) backOff(now sim.Time, slot int) {
	g := &r.gaps.slots[slot]
	g.phase = backingOff
	attempt := g.ncfTimeouts + g.dataTimeouts
	draw := r.Backoffs.At(uint64(g.seq)<<32 | uint64(attempt))
	r.gaps.setTimer(slot, now+sim.Time(draw.Below(int64(r.Rules.Backoff))))
}

func (r *Receiver) ask(now sim.Time, slot int) {
	g := &r.gaps.slots[slot]
	g.phase = awaitingNCF
	g.asked = true
	r.gaps.setTimer(slot, now+r.NCFWait)
	r.Send(now, Up, Packet{Kind: NAK, Seq: g.seq})
}

func (r *Receiver) retry(now sim.Time, slot int, timeouts *int32, allowed int32, cause Cause) {
	if *timeouts == allowed {
		r.giveUp(now, slot, cause)
		r.deliver(now)
		return
	}
	*timeouts++
	r.backOff(now, slot)
}

// onNCF suppresses a NAK that is not sent yet, or restarts the wait for data.
func (r *Receiver) onNCF(now sim.Time, p Packet) {
	slot := r.gaps.find(p.Seq)
	if slot == noSlot || !r.gaps.slots[slot].isOpen() {
		return
	}
	if p.IsGone() {
		r.giveUp(now, slot, PastTrail)
		r.deliver(now)
		return
	}
	g := &r.gaps.slots[slot]
	if g.phase == backingOff {
		r.note(now, Suppressed, p.Seq)
	}
	g.phase = awaitingData
	g.confirmed = true
	r.gaps.setTimer(slot, now+r.DataWait)
}

func (r *Receiver) giveUp(now sim.Time, slot int, cause Cause) {
	r.note(now, GaveUp, r.gaps.slots[slot].seq)
	r.abandon(now, slot, cause)
}

func (r *Receiver) abandon(now sim.Time, slot int, cause Cause) {
	g := &r.gaps.slots[slot]
	g.phase = abandoned
	g.cause = cause
	r.gaps.setTimer(slot, Never)
	r.relay(now, Packet{Kind: NCF, Seq: g.seq, Options: goneOnly})
}
