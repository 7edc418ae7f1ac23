package role

import (
	"slices"

	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// A repairDesk is sections 5.2 and 5.3, which the sender and the repair servers share:
// it confirms NAKs, gathers them during a hold, and sends repairs from a window.
type repairDesk struct {
	port  Port
	rules *RepairRules
	next  int32

	pending stateTable         // the repairs that are owed
	held    fifo.Queue[dueSeq] // those whose hold is not over
	encoder encoder
	tuner   *tuner
}

func newRepairDesk(port Port, rules *RepairRules) repairDesk {
	return repairDesk{port: port, rules: rules, tuner: newTuner(&rules.Tuning)}
}

// Next is one past the highest sequence number that the server has heard of.
func (d *repairDesk) Next() int32 { return d.next }

// Trail is the oldest packet that the server can repair.
func (d *repairDesk) Trail() int32 { return max(d.next-d.rules.WindowPackets, 0) }

// accepts reports whether a packet that is asked for is within the window.
func (d *repairDesk) accepts(now sim.Time, seq int32) bool {
	if seq < d.Trail() {
		d.port.note(now, Discarded, seq)
		return false
	}
	return true
}

// confirmList answers a NAK that has a list with one NCF (9.3.4), and returns the numbers that are accepted.
func (d *repairDesk) confirmList(now sim.Time, link Route, nak Packet) []int32 {
	for _, seq := range nak.More() {
		d.port.note(now, AskedMore, seq)
	}
	seqs := append([]int32{nak.Seq}, nak.More()...)
	seqs = slices.DeleteFunc(seqs, func(seq int32) bool { return !d.accepts(now, seq) })
	if len(seqs) > 0 {
		d.confirm(now, link, listing(NCF, seqs))
	}
	return seqs
}

func (d *repairDesk) confirm(now sim.Time, link Route, ncf Packet) {
	route := scope(d.rules.NCFToSubgroup, link)
	if d.tuner != nil {
		ncf = d.tuner.stamp(now, route, ncf)
	}
	d.port.Send(now, route, ncf)
}

// hold notes that a link is owed a repair. The first NAK for a packet starts its hold.
func (d *repairDesk) hold(now sim.Time, link Route, seq int32) {
	state, isNew := d.pending.obtain(d.port.Host, now, seq)
	state.askers.add(link)
	if isNew {
		d.startHold(now, seq)
	}
}

func (d *repairDesk) startHold(now sim.Time, key int32) {
	d.held.Push(dueSeq{at: now + d.rules.Hold, seq: key})
}

func (d *repairDesk) holdEnds() sim.Time {
	if d.held.Len() == 0 {
		return Never
	}
	return d.held.Front().at
}

// release sends a repair that is owed, and reports whether the packet was still there to send.
func (d *repairDesk) release(now sim.Time, seq int32) bool {
	state := d.pending.find(now, seq)
	if state.parity != nil {
		return d.releaseParity(now, state)
	}
	state.end()
	if seq < d.Trail() {
		return false
	}
	if d.rules.RepairToSubgroup {
		d.port.Send(now, Subgroup, d.makeRepair(now, seq))
	} else {
		state.askers.send(now, d.port, d.makeRepair(now, seq))
	}
	return true
}

// repair answers a NAK at once.
func (d *repairDesk) repair(now sim.Time, seq int32, link Route) {
	d.port.Send(now, scope(d.rules.RepairToSubgroup, link), d.makeRepair(now, seq))
}

func (d *repairDesk) makeRepair(now sim.Time, seq int32) Packet {
	d.announce(now, Repaired, seq)
	return Packet{Kind: RDATA, Seq: seq, Trail: d.Trail()}
}

// announce comes before each repair. A null NAK tells the sender of a loss that it would not hear of (9.5.2.1).
func (d *repairDesk) announce(now sim.Time, action Action, seq int32) {
	d.port.note(now, action, seq)
	if d.rules.NullNAKs {
		d.port.Send(now, Up, Packet{Kind: NNAK, Seq: seq})
	}
}
