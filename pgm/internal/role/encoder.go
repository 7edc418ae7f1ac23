package role

import "pgmsim/sim"

// This file is how the sender and the repairers make parity (11.4). Each packet counts as a new one, which holds
// for the first 255 of a group, data included.

// An encoder numbers the parity of each group. It remembers that of the latest groups only.
type encoder struct{ made []madeOf }

type madeOf struct{ first, count int32 }

const rememberedGroups = 256

// onDemand returns a parity packet that follows the proactive ones.
func (e *encoder) onDemand(rules *ParityRules, first, end int32) Packet {
	if e.made == nil {
		e.made = make([]madeOf, rememberedGroups)
	}
	made := &e.made[first/rules.GroupPackets%rememberedGroups]
	if made.first != first {
		*made = madeOf{first: first}
	}
	index := rules.Proactive + made.count
	made.count++
	return Packet{Kind: Parity, Seq: first, Options: &Options{GroupEnd: end, Index: index}}
}

// confirmParity answers a NAK for parity, and reports whether any can be made. If a part of the group is gone,
// the NCF says so, and those who hear it ask for single packets.
func (q *repairQueue) confirmParity(now sim.Time, link Route, nak Packet, lacksPart bool) bool {
	if !q.accepts(now, nak.Options.GroupEnd-1) {
		return false
	}
	ncf := forParity(NCF, nak.Seq, nak.Options.GroupEnd, nak.Options.Count)
	if lacksPart || nak.Seq < q.Trail() {
		ncf.Options.Gone = &Fault{Cause: PastTrail}
	}
	q.confirm(now, link, ncf)
	return !ncf.IsGone()
}

// oweParity notes that a link is owed so many packets of a NAK's group. Those that are owed already count.
func (q *repairQueue) oweParity(now sim.Time, link Route, nak Packet, count int32) (key int32, isNew bool) {
	key = q.rules.Parity.keyOf(nak.Seq)
	state, isNew := q.pending.obtain(q.port.Driver, now, key)
	demandOf(state, nak).raise(scope(q.rules.repairsGoToSubgroup(), link), count)
	return key, isNew
}

// releaseParity sends one packet that is owed, and reports whether the group was still there to make it of.
func (q *repairQueue) releaseParity(now sim.Time, state *repairState) bool {
	owed := state.parity
	if owed.first < q.Trail() {
		state.end()
		return false
	}
	parity := q.encoder.onDemand(&q.rules.Parity, owed.first, owed.end)
	parity.Trail = q.Trail()
	q.announce(now, Encoded, owed.first)
	if owed.sendOne(now, q.port, parity) {
		state.end()
	}
	return true
}

// releaseAll sends all that is owed under a key.
func (q *repairQueue) releaseAll(now sim.Time, key int32) {
	for q.owes(now, key) {
		q.release(now, key)
	}
}

func (q *repairQueue) owes(now sim.Time, key int32) bool { return q.pending.find(now, key) != nil }
