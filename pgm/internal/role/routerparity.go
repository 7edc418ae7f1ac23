package role

import "pgmsim/sim"

// This file is 11.6: a router keeps, for each link, how much parity it is owed.

// keyOf returns that of the state which a NAK or an NCF concerns.
func (r *Router) keyOf(p Packet) int32 {
	if p.IsForParity() {
		return r.rules.Parity.keyOf(p.Seq)
	}
	return p.Seq
}

// onParityNAK passes a NAK up only if it asks for more than is on its way, or if elimination is over.
func (r *Router) onParityNAK(now sim.Time, link Route, p Packet) {
	state, _ := r.states.obtain(r.port.Driver, now, r.keyOf(p))
	owed := demandOf(state, p)
	asksForMore := p.Options.Count > owed.largest
	known := owed.raise(scope(r.rules.NCFToSubgroup, link), p.Options.Count)
	r.confirm(now, link, forParity(NCF, owed.first, owed.end, known))
	switch {
	case !asksForMore && now < state.eliminateUntil:
		r.port.note(now, Eliminated, p.Seq)
	case r.startAsking(now, state):
		r.sendUp(now, state.nak())
	}
}

// onParityNCF takes an NCF only if it promises all that is asked for.
func (r *Router) onParityNCF(now sim.Time, p Packet) {
	state, _ := r.states.obtain(r.port.Driver, now, r.keyOf(p))
	owed := demandOf(state, p)
	if p.Options.Count >= owed.largest {
		owed.largest = p.Options.Count
		r.awaitData(now, state)
	}
}

func (r *Router) onParity(now sim.Time, p Packet) {
	if p.IsProactive() {
		r.port.Send(now, Subgroup, p)
		return
	}
	if p.Repairer() != 0 {
		p.ownOptions().Repairer = 0
	}
	state := r.states.find(now, r.rules.Parity.keyOf(p.Seq))
	switch {
	case state == nil:
		r.port.note(now, Discarded, p.Seq)
	case state.parity.sendOne(now, r.port, p):
		state.end()
	}
}
