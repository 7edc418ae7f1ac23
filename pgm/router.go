package pgm

import "pgmsim/sim"

// This file is RFC 3208's section 7. A PGM router stores no data.

// route takes a packet from above.
func (r *run) route(router sim.Node, p packet) {
	switch p.kind {
	case ODATA:
		r.nodes[router].next, p.first = p.seq+1, true
		r.multicast(router, p)
	case SPM:
		r.multicast(router, p)
	case NCF:
		r.routeNCF(router, p.seq)
	case RDATA:
		r.routeRDATA(router, p)
	}
}

// routeNAK is confirmation, constrained forwarding and elimination (7.2 to 7.4).
func (r *run) routeNAK(router, link sim.Node, seq int32) {
	r.confirm(router, link, seq)
	state, _ := r.awaitRepair(router, seq)
	if state.note(link); r.now < state.eliminateUntil {
		r.trace(r.now, Eliminated, router, seq)
		return
	}
	state.eliminateUntil, state.expires = forever, r.now+r.Settings.RouterNCFWait
	r.forwardNAK(router, seq, state)
}

func (r *run) forwardNAK(router sim.Node, seq int32, state *repairState) {
	r.result.NAKs++
	r.sendNAK(router, seq)
	state.repeatAt = r.now + r.Settings.RouterNAKRepeat
	r.schedule(state.repeatAt, routerTimer, router, seq, 0)
}

func (r *run) repeatNAK(router sim.Node, seq int32) {
	if state := r.repairs.find(router, seq); state != nil && state.repeatAt == r.now && r.now < state.expires {
		r.forwardNAK(router, seq, state)
	}
}

// routeNCF stops the repeats. Without state, it anticipates the NAKs to come (7.5).
func (r *run) routeNCF(router sim.Node, seq int32) {
	state, _ := r.awaitRepair(router, seq)
	state.repeatAt = forever
	state.eliminateUntil, state.expires = r.now+r.Settings.RouterElimination, r.now+r.Settings.RouterDataWait
}

// routeRDATA sends a repair only where it was asked for (7.8).
func (r *run) routeRDATA(router sim.Node, p packet) {
	state := r.repairs.find(router, p.seq)
	if state == nil || state.expires <= r.now {
		r.trace(r.now, Discarded, router, p.seq)
		return
	}
	for _, link := range state.askers() {
		r.sendDown(link, p)
	}
	r.repairs.remove(router, p.seq)
}
