package role

import "pgmsim/sim"

// A Repairer is the lower half of a repair server: a sender towards its subgroup. It passes on and stores
// what its Receiver relays, and answers NAKs from that store. No NAK passes it.
type Repairer struct {
	repairDesk
	holes          gapSet // what it lacks below next
	spmsRevealLoss bool
}

// NewRepairer returns a repairer with an empty store.
func NewRepairer(port Port, rules *RepairRules, receiving *ReceiverRules) *Repairer {
	return &Repairer{repairDesk: repairDesk{port: port, rules: rules}, spmsRevealLoss: receiving.SPMsRevealLoss}
}

// Awaited is the first packet that the server neither has nor has given up.
func (r *Repairer) Awaited() int32 { return min(r.next, r.holes.oldestOpen()) }

// OnPacket takes what the server's Receiver relays, or a NAK from below.
func (r *Repairer) OnPacket(now sim.Time, from Route, p Packet) {
	switch p.Kind {
	case ODATA, RDATA:
		r.store(p.Seq)
		if p.Kind == RDATA {
			p.Options = firstOnly
		}
		r.passOn(now, p)
	case SPM:
		if r.spmsRevealLoss {
			r.skipTo(p.Seq + 1)
		}
		r.passOn(now, p)
	case NCF:
		r.markGone(p.Seq)
	case NAK:
		r.onNAK(now, from, p)
	case SPMR:
		r.port.Send(now, Up, p)
	}
}

func (r *Repairer) passOn(now sim.Time, p Packet) {
	p.Trail = r.Trail()
	r.port.Send(now, Subgroup, p)
}

// skipTo notes every packet before end as a hole.
func (r *Repairer) skipTo(end int32) {
	for ; r.next < end && r.holes.makeRoom(r.port.Host, 1); r.next++ {
		r.holes.add(r.next)
	}
}

func (r *Repairer) store(seq int32) {
	if seq >= r.next {
		r.skipTo(seq)
		r.next = seq + 1
		return
	}
	slot := r.holes.find(seq)
	if slot != noSlot {
		r.holes.remove(slot)
	}
}

func (r *Repairer) markGone(seq int32) {
	r.skipTo(seq + 1)
	slot := r.holes.find(seq)
	if slot != noSlot {
		r.holes.slots[slot].phase = abandoned
	}
}

func (r *Repairer) onNAK(now sim.Time, link Route, p Packet) {
	r.port.note(now, Asked, p.Seq)
	if p.More() != nil {
		for _, seq := range r.confirmList(now, link, p) {
			if r.isGone(seq) {
				r.confirm(now, link, Packet{Kind: NCF, Seq: seq, Options: goneOnly})
			}
			r.serve(now, link, seq)
		}
		return
	}
	if !r.accepts(now, p.Seq) {
		return
	}
	ncf := Packet{Kind: NCF, Seq: p.Seq}
	if r.isGone(p.Seq) {
		ncf.Options = goneOnly
	}
	r.confirm(now, link, ncf)
	r.serve(now, link, p.Seq)
}

// isGone reports whether the server has given a packet up. A trailing edge cannot tell of that, so an NCF does.
func (r *Repairer) isGone(seq int32) bool {
	hole := r.holes.find(seq)
	return hole != noSlot && !r.holes.slots[hole].isOpen()
}

func (r *Repairer) serve(now sim.Time, link Route, seq int32) {
	switch {
	case seq >= r.next || r.holes.find(seq) != noSlot:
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
		r.release(now, r.held.Pop().seq)
	}
}
