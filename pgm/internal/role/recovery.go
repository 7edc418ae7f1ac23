package role

import (
	"math"

	"pgmsim/sim"
)

// This file is section 6.3: how a receiver asks for a packet that it lacks.

// Deadline is no later than the first of the receiver's timers.
func (r *Receiver) Deadline() sim.Time {
	if r.asking == nil {
		return r.gaps.soonest
	}
	return min(r.gaps.soonest, r.asking.turnAt, r.asking.requestAt, r.decoder.deadline())
}

// OnTimer moves each gap whose timer has run out to its next phase, the oldest first.
func (r *Receiver) OnTimer(now sim.Time) {
	gaps := &r.gaps
	if gaps.blocks == nil {
		gaps.soonest = r.expire(now, int(gaps.head), len(gaps.slots))
	} else {
		gaps.soonest = r.expireByBlock(now)
	}
	if r.asking != nil {
		r.finishAsking(now)
	}
}

func (r *Receiver) expireByBlock(now sim.Time) sim.Time {
	gaps := &r.gaps
	soonest := Never
	for block := int(gaps.head) / blockSlots; block*blockSlots < len(gaps.slots); block++ {
		if gaps.blocks[block] <= now {
			gaps.blocks[block] = r.expire(now, block*blockSlots, min((block+1)*blockSlots, len(gaps.slots)))
		}
		soonest = min(soonest, gaps.blocks[block])
	}
	return soonest
}

// expire serves the timers of some slots, and returns the first that is left.
func (r *Receiver) expire(now sim.Time, first, end int) sim.Time {
	soonest := Never
	slots := r.gaps.slots[first:end]
	for i := range slots {
		if slots[i].due <= now {
			r.advance(now, first+i)
		}
		soonest = min(soonest, slots[i].due)
	}
	return soonest
}

// advance takes a gap through the phases whose timers have run out.
func (r *Receiver) advance(now sim.Time, slot int) {
	g := &r.gaps.slots[slot]
	for g.due <= now {
		switch g.phase {
		case backingOff:
			r.ask(now, slot)
		case awaitingNCF:
			r.fallBack(now, g.seq)
			r.retry(now, slot, &g.ncfTimeouts, r.Rules.NCFRetries, OutOfNCFRetries)
		default:
			r.retry(now, slot, &g.dataTimeouts, r.Rules.DataRetries, OutOfDataRetries)
		}
	}
}

// backOff draws by a number, and by the attempt.
func (r *Receiver) backOff(now sim.Time, slot int, drawnFor int32) {
	g := &r.gaps.slots[slot]
	g.phase = backingOff
	draw := r.Backoffs.At(uint64(drawnFor)<<32 | uint64(g.attempt()))
	due := now + sim.Time(draw.Below(int64(r.Timers.Backoff)))
	if r.Rules.BackoffsInTurn {
		g.due = Never
		r.asking.turns.Push(turn{at: due, seq: g.seq, attempt: g.attempt()})
		return
	}
	r.gaps.setTimer(slot, due)
}

func (r *Receiver) ask(now sim.Time, slot int) {
	if r.Rules.NeedsSPM && r.lacksSPM() {
		r.giveUp(now, slot, NoSPM)
		r.deliver(now)
		return
	}
	g := &r.gaps.slots[slot]
	g.phase = awaitingNCF
	r.gaps.setTimer(slot, now+r.grown(r.Timers.NCFWait, g.ncfTimeouts))
	if r.Passive {
		return
	}
	g.noteNAK()
	if r.Rules.ListLength > 0 {
		r.asking.list = append(r.asking.list, g.seq)
		return
	}
	r.sendNAK(now, Packet{Kind: NAK, Seq: g.seq})
}

// grown is a wait after so many of its time-outs.
func (r *Receiver) grown(wait sim.Time, timeouts int32) sim.Time {
	if r.Rules.WaitGrowth == 0 {
		return wait
	}
	return r.Rules.grow(wait, timeouts)
}

// grow is apart from grown so that the latter is inlined.
func (r *ReceiverRules) grow(wait sim.Time, timeouts int32) sim.Time {
	return sim.Time(min(float64(wait)*math.Pow(r.WaitGrowth, float64(timeouts)), latestNs))
}

func (r *Receiver) retry(now sim.Time, slot int, timeouts *int32, allowed int32, cause Cause) {
	if *timeouts == allowed {
		r.giveUp(now, slot, cause)
		r.deliver(now)
		return
	}
	*timeouts++
	r.backOff(now, slot, r.gaps.slots[slot].seq)
}

func (r *Receiver) onNCFWithOptions(now sim.Time, p Packet) {
	if p.Options.Backoff > 0 {
		r.Timers.Backoff = p.Options.Backoff
	}
	if p.IsForParity() {
		r.onParityNCF(now, p)
		return
	}
	r.onNCF(now, p.Seq, p.Options.Gone)
	for _, seq := range p.More() {
		r.onNCF(now, seq, nil)
	}
}

// onNCF suppresses a NAK that is not sent yet, or restarts the wait for data.
func (r *Receiver) onNCF(now sim.Time, seq int32, gone *Fault) {
	if seq >= r.next && r.Rules.NCFsRevealLoss {
		r.openGaps(now, seq+1, 0, true)
		r.moveWindow(now, 0)
	}
	slot := r.gaps.find(seq)
	if slot == noSlot || !r.gaps.slots[slot].isOpen() || r.gaps.slots[slot].phase == awaitingGroup {
		return
	}
	g := &r.gaps.slots[slot]
	if gone != nil {
		g.inherit(*gone)
		r.giveUp(now, slot, gone.Cause)
		r.deliver(now)
		return
	}
	if g.phase == backingOff {
		r.note(now, Suppressed, seq)
	}
	g.confirm()
	r.gaps.setTimer(slot, r.dataDue(now, g))
}

func (r *Receiver) dataDue(now sim.Time, g *gap) sim.Time {
	return now + r.grown(r.Timers.DataWait, g.dataTimeouts)
}

// Confirm takes a plain NCF, when no timer is due, if that only puts off a wait and so leaves the Deadline as it is.
// It reports whether it has.
func (r *Receiver) Confirm(now sim.Time, seq int32) bool {
	slot := r.gaps.find(seq)
	if slot == noSlot || r.asking != nil {
		return false
	}
	g := &r.gaps.slots[slot]
	due := r.dataDue(now, g)
	isWaiting := g.phase == awaitingData || g.phase == awaitingNCF
	if !isWaiting || due < g.due {
		return false
	}
	g.confirm()
	g.due = due
	return true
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
	if r.Relays {
		r.Send(now, Inward, Packet{Kind: NCF, Seq: g.seq, Options: &Options{Gone: new(g.fault())}})
	}
}
