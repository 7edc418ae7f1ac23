package role

import (
	"math"

	"pgmsim/sim"
)

// A Repairer is the lower half of a repair server: a sender towards its subgroup. It passes on and stores
// what its Receiver relays, and answers NAKs from that store. No NAK passes it.
type Repairer struct {
	repairQueue
	gaps           gapSet // what it lacks below next
	spmsRevealLoss bool
}

// NewRepairer returns a repairer with an empty store, and so many links below it.
func NewRepairer(port Port, links int, rules *RepairRules, receiving *ReceiverRules) *Repairer {
	return &Repairer{repairQueue: newRepairQueue(port, links, rules), spmsRevealLoss: receiving.SPMsRevealLoss}
}

// Awaited is the first packet that the server neither has nor has given up.
func (r *Repairer) Awaited() int32 { return min(r.next, r.gaps.oldestOpen()) }

// OnPacket takes what the server's Receiver relays, or a NAK from below.
func (r *Repairer) OnPacket(now sim.Time, from Route, p Packet) {
	switch p.Kind {
	case ODATA, RDATA:
		r.store(p.Seq)
		if p.Kind == RDATA {
			p.Options = firstOnly
		}
		r.passOn(now, p)
		if r.rules.Parity.OnDemand {
			r.resumeParity(now, p.Seq)
		}
	case Parity:
		r.skipTo(p.Options.GroupEnd)
		r.passOn(now, p)
	case SPM:
		if r.spmsRevealLoss {
			r.skipTo(p.Seq + 1)
		}
		r.passOn(now, p)
	case NCF:
		r.markGone(p.Seq, *p.Options.Gone)
	case NAK:
		r.onNAK(now, from, p)
	case SPMR, NNAK:
		r.port.Send(now, Up, p)
	}
}

func (r *Repairer) passOn(now sim.Time, p Packet) {
	p.Trail = r.Trail()
	r.port.Send(now, Subgroup, p)
}

// skipTo notes every packet before end as a gap.
func (r *Repairer) skipTo(end int32) {
	for ; r.next < end && r.gaps.makeRoom(r.port.Driver, 1); r.next++ {
		r.gaps.add(r.next)
	}
}

func (r *Repairer) store(seq int32) {
	if seq >= r.next {
		r.skipTo(seq)
		r.next = seq + 1
		return
	}
	slot := r.gaps.find(seq)
	if slot != noSlot {
		r.gaps.remove(slot)
	}
}

func (r *Repairer) markGone(seq int32, why Fault) {
	r.skipTo(seq + 1)
	slot := r.gaps.find(seq)
	if slot != noSlot {
		why.ServersAbove = min(why.ServersAbove, math.MaxUint8-1) + 1
		r.gaps.slots[slot].inherit(why)
		r.gaps.slots[slot].phase = abandoned
	}
	// No NAK for those is accepted any more.
	for r.gaps.oldest() < min(r.Trail(), r.gaps.oldestOpen()) {
		r.gaps.remove(int(r.gaps.first))
	}
}

func (r *Repairer) onNAK(now sim.Time, link Route, p Packet) {
	r.port.note(now, Asked, p.Seq)
	r.tuner.count(now, link, p)
	if p.IsForParity() {
		r.onParityNAK(now, link, p)
		return
	}
	if p.More() != nil {
		for _, seq := range r.confirmList(now, link, p) {
			if gone := r.whyGone(seq); gone != nil {
				r.confirm(now, link, Packet{Kind: NCF, Seq: seq, Options: gone})
			}
			r.serve(now, link, seq)
		}
		return
	}
	if !r.accepts(now, p.Seq) {
		return
	}
	r.confirm(now, link, Packet{Kind: NCF, Seq: p.Seq, Options: r.whyGone(p.Seq)})
	r.serve(now, link, p.Seq)
}

// whyGone is nil unless the server has given a packet up. A trailing edge cannot tell of that, so an NCF does.
func (r *Repairer) whyGone(seq int32) *Options {
	slot := r.gaps.find(seq)
	if slot == noSlot || r.gaps.slots[slot].isOpen() {
		return nil
	}
	return &Options{Gone: new(r.gaps.slots[slot].fault())}
}

func (r *Repairer) serve(now sim.Time, link Route, seq int32) {
	switch {
	case seq >= r.next || r.gaps.find(seq) != noSlot:
		// All of the subgroup gets the packet when it arrives.
	case r.rules.Hold == 0:
		r.repair(now, seq, link)
	default:
		r.hold(now, link, seq)
	}
}

// Deadline is when the first hold ends.
func (r *Repairer) Deadline() sim.Time { return r.holdEnds() }

// OnTimer sends the repairs whose hold is over.
func (r *Repairer) OnTimer(now sim.Time) {
	for r.holdEnds() <= now {
		r.releaseAll(now, r.held.Pop().seq)
	}
}

// onParityNAK leaves out of the count what the server lacks too, as all of the subgroup gets that when it arrives.
// The rest has to wait until the group is whole.
func (r *Repairer) onParityNAK(now sim.Time, link Route, p Packet) {
	lacks, isGone := r.lacksOf(p.Seq, p.Options.GroupEnd)
	if !r.confirmParity(now, link, p, isGone) || p.Options.Count <= lacks {
		return
	}
	key, isNew := r.oweParity(now, link, p, p.Options.Count-lacks)
	if isNew && lacks == 0 {
		r.startParity(now, key)
	}
}

// resumeParity follows a first copy, which may make a group whole.
func (r *Repairer) resumeParity(now sim.Time, seq int32) {
	state := r.pending.find(now, r.rules.Parity.keyOf(seq))
	if state == nil {
		return
	}
	lacks, _ := r.lacksOf(state.parity.first, state.parity.end)
	if lacks == 0 {
		r.startParity(now, state.seq)
	}
}

func (r *Repairer) startParity(now sim.Time, key int32) {
	if r.rules.Hold > 0 {
		r.startHold(now, key)
		return
	}
	r.releaseAll(now, key)
}

// lacksOf counts the packets that the server lacks of a group, and reports whether it has given any up.
func (r *Repairer) lacksOf(first, end int32) (lacks int32, isGone bool) {
	for slot := range r.gaps.within(first, end) {
		lacks++
		isGone = isGone || !r.gaps.slots[slot].isOpen()
	}
	return lacks + max(end-max(r.next, first), 0), isGone
}
