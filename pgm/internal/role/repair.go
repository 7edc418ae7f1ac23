package role

import (
	"slices"

	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// A repairQueue is sections 5.2 and 5.3, which the sender and the repair servers share:
// it confirms NAKs, gathers them during a hold, and sends repairs from a window.
type repairQueue struct {
	port  Port
	rules *RepairRules
	next  int32

	pending stateTable         // the repairs that are owed
	held    fifo.Queue[dueSeq] // those whose hold is not over
	encoder encoder
	tuner   *tuner
}

func newRepairQueue(port Port, links int, rules *RepairRules) repairQueue {
	return repairQueue{port: port, rules: rules, tuner: newTuner(&rules.Tuning, links)}
}

// Next is one past the highest sequence number that the server has heard of.
func (q *repairQueue) Next() int32 { return q.next }

// Trail is the oldest packet that the server can repair.
func (q *repairQueue) Trail() int32 { return max(q.next-q.rules.WindowPackets, 0) }

// accepts reports whether a packet that is asked for is within the window.
func (q *repairQueue) accepts(now sim.Time, seq int32) bool {
	if seq < q.Trail() {
		q.port.note(now, Discarded, seq)
		return false
	}
	return true
}

// confirmList answers a NAK that has a list with one NCF (9.3.4), and returns the numbers that are accepted.
func (q *repairQueue) confirmList(now sim.Time, link Route, nak Packet) []int32 {
	for _, seq := range nak.More() {
		q.port.note(now, AskedMore, seq)
	}
	seqs := slices.DeleteFunc(nak.Seqs(), func(seq int32) bool { return !q.accepts(now, seq) })
	if len(seqs) > 0 {
		q.confirm(now, link, listing(NCF, seqs))
	}
	return seqs
}

func (q *repairQueue) confirm(now sim.Time, link Route, ncf Packet) {
	to := scope(q.rules.NCFToSubgroup, link)
	if q.tuner == nil {
		q.port.Send(now, to, ncf)
		return
	}
	q.tuner.sendNCF(now, q.port, to, ncf)
}

// repairsGoToSubgroup is also true wherever NCFs do: one silences all who hear it, and they count on the repair.
func (r *RepairRules) repairsGoToSubgroup() bool { return r.RepairToSubgroup || r.NCFToSubgroup }

// hold notes that a link is owed a repair. The first NAK for a packet starts its hold.
func (q *repairQueue) hold(now sim.Time, link Route, seq int32) {
	state, isNew := q.pending.obtain(q.port.Driver, now, seq)
	state.askers.add(link)
	if isNew {
		q.startHold(now, seq)
	}
}

func (q *repairQueue) startHold(now sim.Time, key int32) {
	q.held.Push(dueSeq{at: now + q.rules.Hold, seq: key})
}

func (q *repairQueue) holdEnds() sim.Time {
	if q.held.Len() == 0 {
		return Never
	}
	return q.held.Front().at
}

// release sends a repair that is owed, and reports whether the packet was still there to send.
func (q *repairQueue) release(now sim.Time, seq int32) bool {
	state := q.pending.find(now, seq)
	if state.parity != nil {
		return q.releaseParity(now, state)
	}
	state.end()
	if seq < q.Trail() {
		return false
	}
	if q.rules.repairsGoToSubgroup() {
		q.port.Send(now, Subgroup, q.makeRepair(now, seq))
	} else {
		state.askers.send(now, q.port, q.makeRepair(now, seq))
	}
	return true
}

// repair answers a NAK at once.
func (q *repairQueue) repair(now sim.Time, seq int32, link Route) {
	q.port.Send(now, scope(q.rules.repairsGoToSubgroup(), link), q.makeRepair(now, seq))
}

func (q *repairQueue) makeRepair(now sim.Time, seq int32) Packet {
	q.announce(now, Repaired, seq)
	return Packet{Kind: RDATA, Seq: seq, Trail: q.Trail()}
}

// announce comes before each repair. A null NAK tells the sender of a loss that it would not hear of (9.5.2.1).
func (q *repairQueue) announce(now sim.Time, action Action, seq int32) {
	q.port.note(now, action, seq)
	if q.rules.NullNAKs {
		q.port.Send(now, Up, Packet{Kind: NNAK, Seq: seq})
	}
}
