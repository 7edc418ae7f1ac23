package role

import (
	"slices"

	"pgmsim/sim"
)

// This file is 9.5.3: a router finds repairers, sends its NAKs to them, and falls back towards the source.

// Redirects is what a router knows of repairers.
type Redirects struct {
	Polls           bool     // there are off-tree repairers in its subgroup
	UpstreamFailsAt sim.Time // when its own server, a repair server, fails; or Never

	bypasses bool // that server
	known    []offTree
	pollAt   sim.Time // the earliest time for the next poll
}

type offTree struct {
	node Node
	link Route
}

// A redirection is a NAK that has gone to a repairer.
type redirection struct {
	to      offTree // no node for the upstream one
	until   sim.Time
	refused bool // by an off-tree repairer, so that it is not asked for this packet again
}

// learn takes a repairer's answer to a poll.
func (d *Redirects) learn(link Route, node Node) {
	repairer := offTree{node: node, link: link}
	if !slices.Contains(d.known, repairer) {
		d.known = append(d.known, repairer)
	}
}

// hear takes an NCF. One from the upstream repairer shows that it is there.
func (d *Redirects) hear(ncf Packet) {
	if ncf.Repairer() == 0 && !ncf.Bypasses() {
		d.bypasses = false
	}
}

func (r *Router) sendUp(now sim.Time, nak Packet) {
	if r.Redirects != nil && r.Redirects.bypasses {
		nak = nak.Bypassing()
	}
	r.port.Send(now, Up, nak)
}

// redirect sends a NAK to the first off-tree repairer whose link has not asked too, and reports whether it has.
func (r *Router) redirect(now sim.Time, state *repairState) bool {
	d := r.Redirects
	if d.Polls && len(d.known) == 0 && now >= d.pollAt {
		d.pollAt = now + r.rules.NCFWait
		r.port.Send(now, Subgroup, Packet{Kind: POLL})
	}
	refused := state.redirection != nil && state.redirection.refused
	at := slices.IndexFunc(d.known, func(o offTree) bool { return !state.isAskedBy(o.link) })
	if refused || at < 0 {
		r.startRedirection(now, state, redirection{refused: refused})
		return false
	}
	r.startRedirection(now, state, redirection{to: d.known[at]})
	r.sendToRepairer(now, state)
	return true
}

// startRedirection keeps the state for long enough to fall back, and to wait for an NCF once more.
func (r *Router) startRedirection(now sim.Time, state *repairState, way redirection) {
	way.until = Never
	if way.to.node != 0 || now >= r.Redirects.UpstreamFailsAt && !r.Redirects.bypasses {
		way.until = now + r.rules.NCFWait
		state.expires = way.until + r.rules.NAKRepeat + r.rules.NCFWait
	}
	state.redirection = &way
}

func (r *Router) sendToRepairer(now sim.Time, state *repairState) {
	nak := state.nak()
	nak.ownOptions().Repairer = state.redirection.to.node
	r.port.Send(now, state.redirection.to.link, nak)
}

// repeatRedirection repeats a NAK to an off-tree repairer, and reports whether it has. If the wait for an NCF is over,
// it gives the repairer up instead.
func (r *Router) repeatRedirection(now sim.Time, state *repairState) bool {
	way := state.redirection
	if now >= way.until {
		r.port.note(now, FellBack, state.nak().Seq)
		r.Redirects.forget(way.to)
		r.startRedirection(now, state, redirection{refused: way.refused})
		return false
	}
	if way.to.node != 0 {
		r.sendToRepairer(now, state)
	}
	return way.to.node != 0
}

func (d *Redirects) forget(repairer offTree) {
	d.bypasses = d.bypasses || repairer.node == 0
	d.known = slices.DeleteFunc(d.known, func(o offTree) bool { return o == repairer })
}

// onRefusal takes the NAK by which an off-tree repairer says that it cannot repair.
func (r *Router) onRefusal(now sim.Time, p Packet) {
	state := r.states.find(now, r.keyOf(p))
	if state == nil || state.redirection == nil || state.redirection.refused {
		return
	}
	state.redirection.refused = true
	r.startAsking(now, state)
	r.sendUp(now, state.nak())
}

// onNullNAK passes one up, unless the sender has heard of the loss. It asks for no repair, and eliminates no NAK.
func (r *Router) onNullNAK(now sim.Time, p Packet) {
	if p.Repairer() == 0 {
		state, isNew := r.states.obtain(r.port.Driver, now, p.Seq)
		if !isNew {
			r.port.note(now, Eliminated, p.Seq)
			return
		}
		state.expires = now + r.rules.Elimination
	}
	r.port.Send(now, Up, Packet{Kind: NNAK, Seq: p.Seq})
}
