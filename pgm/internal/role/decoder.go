package role

import (
	"slices"

	"pgmsim/sim"
)

// This file is how a receiver uses parity (11.5). It counts packets and codes no bytes: any k packets of a group
// of k, data or parity, give all of its data. groupasking.go has how it asks for parity.

// A decoder has the transmission groups of which a receiver lacks data, in order.
type decoder struct {
	rules   *ParityRules
	groups  []group
	soonest sim.Time // no later than any of their timers

	start   int32 // the first packet that the receiver wanted
	spmLead int32 // of the latest SPM
}

// A group is a transmission group. Its gap has the first number, and the state of its own NAKs.
type group struct {
	gap
	end         int32
	lacks, held int32 // packets of data, and of parity
	isSelective bool  // each of its gaps asks for itself
}

const bytesPerGroup = 40

func newDecoder(rules *ParityRules) *decoder {
	return &decoder{rules: rules, soonest: Never, spmLead: noSeq}
}

// needs is how many more packets would rebuild the group.
func (g *group) needs() int32 { return g.lacks - g.held }

// find returns the place of a packet's group.
func (d *decoder) find(seq int32) (at int, found bool) {
	first := d.rules.firstOf(seq)
	return slices.BinarySearchFunc(d.groups, first, func(g group, first int32) int { return int(g.seq - first) })
}

// countGap takes a new gap, and reports whether its group will ask for it.
func (r *Receiver) countGap(seq int32) bool {
	d := r.decoder
	first := d.rules.firstOf(seq)
	if len(d.groups) == 0 || d.groups[len(d.groups)-1].seq != first {
		if len(d.groups) == cap(d.groups) {
			r.Driver.Reserve(2 * len(d.groups) * bytesPerGroup)
		}
		d.groups = append(d.groups, group{
			gap:         gap{seq: first, due: Never, phase: awaitingGroup},
			end:         first + d.rules.GroupPackets,
			lacks:       max(d.start-first, 0),
			isSelective: !d.rules.OnDemand,
		})
	}
	g := &d.groups[len(d.groups)-1]
	g.lacks++
	return !g.isSelective
}

// countRepair takes data that has filled a gap.
func (r *Receiver) countRepair(now sim.Time, seq int32) {
	at, _ := r.decoder.find(seq)
	r.decoder.groups[at].lacks--
	r.rebuild(now, at)
}

// onParity takes parity, which also shows that all the data of its group was sent.
func (r *Receiver) onParity(now sim.Time, p Packet) {
	if p.IsProactive() {
		r.relay(now, p)
	}
	r.openGaps(now, p.Options.GroupEnd, 0, true)
	if at, found := r.decoder.find(p.Seq); found {
		r.decoder.groups[at].held++
		r.rebuild(now, at)
	}
	r.moveWindow(now, p.Trail)
}

// rebuild fills all the gaps of a group, if it needs no more.
func (r *Receiver) rebuild(now sim.Time, at int) {
	d := r.decoder
	g := &d.groups[at]
	if g.needs() > 0 {
		return
	}
	for slot := range r.gaps.within(g.seq, g.end) {
		seq := r.gaps.slots[slot].seq
		r.gaps.remove(slot)
		r.note(now, Rebuilt, seq)
		r.note(now, Recovered, seq)
		r.relay(now, Packet{Kind: RDATA, Seq: seq})
	}
	d.groups = slices.Delete(d.groups, at, at+1)
}

// dropSpentGroups forgets those at the front in which no gap is left, or can still open.
func (r *Receiver) dropSpentGroups() {
	d := r.decoder
	oldest := min(r.gaps.oldest(), r.next)
	for len(d.groups) > 0 && d.groups[0].end <= oldest {
		d.groups = d.groups[1:]
	}
}
