package pgm

import "pgmsim/sim"

// This file is RFC 3208's section 7. A PGM router stores no data.

// An inbox holds the NCFs on their way to a router. They only change its state,
// so they need no events: it reads them when it next has something to do.
type inbox struct {
	router sim.Node
	ncfs   []pendingNCF
	read   int
}

type pendingNCF struct {
	at  sim.Time
	seq int32
}

func (b *inbox) put(at sim.Time, seq int32) {
	if len(b.ncfs) == cap(b.ncfs) && 2*b.read >= len(b.ncfs) {
		b.ncfs, b.read = b.ncfs[:copy(b.ncfs, b.ncfs[b.read:])], 0
	}
	b.ncfs = append(b.ncfs, pendingNCF{at, seq})
}

// readNCFs stops the repeats of each NAK. Without state, it anticipates the NAKs to come (7.5).
func (r *run) readNCFs(router sim.Node, until sim.Time) {
	for b := &r.inboxes[r.nodes[router].inbox]; b.read < len(b.ncfs) && b.ncfs[b.read].at <= until; b.read++ {
		ncf := b.ncfs[b.read]
		r.unread--
		state, _ := r.awaitRepair(router, ncf.seq, ncf.at)
		state.repeatAt = forever
		state.eliminateUntil, state.expires = ncf.at+r.Settings.RouterElimination, ncf.at+r.Settings.RouterDataWait
	}
}

// route takes data or an SPM from above.
func (r *run) route(router sim.Node, p packet) {
	switch p.kind {
	case ODATA:
		r.nodes[router].next, p.first = p.seq+1, true
		r.multicast(router, p)
		if r.readNCFs(router, r.now); r.repairs.live >= r.purgeAt {
			r.purgeRepairs()
		}
	case SPM:
		r.multicast(router, p)
	case RDATA:
		r.routeRDATA(router, p)
	}
}

// routeNAK is confirmation, constrained forwarding and elimination (7.2 to 7.4).
func (r *run) routeNAK(router, link sim.Node, seq int32) {
	r.readNCFs(router, r.now)
	r.confirm(router, link, packet{kind: NCF, seq: seq})
	state, _ := r.awaitRepair(router, seq, r.now)
	if state.note(link); r.now < state.eliminateUntil {
		r.trace(r.now, Eliminated, router, seq)
		return
	}
	state.eliminateUntil, state.expires = forever, r.now+r.Settings.RouterNCFWait
	r.forwardNAK(router, seq, state)
}

func (r *run) forwardNAK(router sim.Node, seq int32, state *repairState) {
	r.sendNAK(router, seq, r.now)
	state.repeatAt = r.now + r.Settings.RouterNAKRepeat
	r.schedule(state.repeatAt, routerTimer, router, seq, 0)
}

func (r *run) repeatNAK(router sim.Node, seq int32) {
	r.readNCFs(router, r.now-1) // a timer comes before an arrival of the same instant
	if state := r.repairs.find(router, seq); state != nil && state.repeatAt == r.now && r.now < state.expires {
		r.forwardNAK(router, seq, state)
	}
}

// routeRDATA sends a repair only where it was asked for (7.8).
func (r *run) routeRDATA(router sim.Node, p packet) {
	r.readNCFs(router, r.now)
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

// purgeRepairs frees expired states in batches, which costs less than an event for each.
func (r *run) purgeRepairs() {
	for _, b := range r.inboxes {
		r.readNCFs(b.router, r.now-1)
	}
	r.repairs.each(func(v sim.Node, seq int32, state *repairState) {
		if state.expires <= r.now {
			r.repairs.remove(v, seq)
		}
	})
	r.purgeAt = max(2*r.repairs.live, len(r.repairs.entries), len(r.inboxes), 256)
}
