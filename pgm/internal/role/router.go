package role

import (
	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// A Router is the network element of section 7. It stores no data: it merges NAKs, and steers repairs.
type Router struct {
	port    Port
	rules   *RouterRules
	next    int32
	states  stateTable
	repeats fifo.Queue[dueSeq]
	tuner   *tuner
	// Redirects is nil unless a repairer may take its NAKs, and may fail to answer them.
	Redirects *Redirects
}

// NewRouter returns a router with no repair state, and so many links below it.
func NewRouter(port Port, links int, rules *RouterRules) *Router {
	return &Router{port: port, rules: rules, tuner: newTuner(&rules.Tuning, links)}
}

// Next is one past the latest original.
func (r *Router) Next() int32 { return r.next }

// Trail is 0, as a router takes a NAK for any packet.
func (r *Router) Trail() int32 { return 0 }

// OnPacket takes a packet from above, or a request from below.
func (r *Router) OnPacket(now sim.Time, from Route, p Packet) {
	switch p.Kind {
	case ODATA:
		r.next = p.Seq + 1
		r.port.Send(now, Subgroup, p)
	case SPM:
		r.port.Send(now, Subgroup, p)
	case RDATA:
		r.onRDATA(now, p)
	case Parity:
		r.onParity(now, p)
	case NCF:
		r.onNCF(now, p)
	case NAK:
		r.onNAK(now, from, p)
	case NNAK:
		r.onNullNAK(now, p)
	case POLR:
		r.Redirects.learn(from, p.Repairer())
	case SPMR:
		r.port.Send(now, Up, p)
	}
}

// onNAK confirms a NAK (7.2), and passes it up unless it eliminates it (7.3).
func (r *Router) onNAK(now sim.Time, link Route, p Packet) {
	if p.Repairer() != 0 {
		r.onRefusal(now, p)
		return
	}
	r.port.note(now, Asked, p.Seq)
	r.tuner.count(now, link, p)
	if p.IsForParity() {
		r.onParityNAK(now, link, p)
		return
	}
	r.confirm(now, link, Packet{Kind: NCF, Seq: p.Seq, Options: p.Options})
	// A list goes up intact if any of its numbers has to (9.3.3).
	outcome := r.recordNAK(now, link, p.Seq)
	for _, seq := range p.More() {
		outcome = max(outcome, r.recordNAK(now, link, seq))
	}
	switch {
	case outcome == eliminated:
		r.noteEliminated(now, p)
	case outcome == redirected:
	case p.Options == nil:
		r.sendUp(now, p)
	default:
		r.sendUp(now, listing(NAK, p.Seqs()))
	}
}

func (r *Router) noteEliminated(now sim.Time, nak Packet) {
	r.port.note(now, Eliminated, nak.Seq)
	for _, seq := range nak.More() {
		r.port.note(now, Eliminated, seq)
	}
}

func (r *Router) confirm(now sim.Time, link Route, ncf Packet) {
	to := scope(r.rules.NCFToSubgroup, link)
	if r.tuner == nil {
		r.port.Send(now, to, ncf)
		return
	}
	r.tuner.sendNCF(now, r.port, to, ncf)
}

// A nakOutcome is what a router does about one number of a NAK.
type nakOutcome uint8

const (
	eliminated nakOutcome = iota
	redirected
	forwarded
)

// recordNAK notes that a link asks for a packet (7.4).
func (r *Router) recordNAK(now sim.Time, link Route, seq int32) nakOutcome {
	state, _ := r.states.obtain(r.port.Driver, now, seq)
	state.askers.add(link)
	// An NCF silences all who hear it, so the repair has to go wherever the NCF has gone.
	state.toSubgroup = r.rules.NCFToSubgroup
	switch {
	case now < state.eliminateUntil:
		return eliminated
	case r.startAsking(now, state):
		return forwarded
	}
	return redirected
}

// startAsking reports whether a NAK has to go up, as it does unless it has gone to an off-tree repairer.
func (r *Router) startAsking(now sim.Time, state *repairState) bool {
	state.eliminateUntil = Never
	state.expires = now + r.rules.NCFWait
	r.planRepeat(now, state)
	return r.Redirects == nil || !r.redirect(now, state)
}

func (r *Router) planRepeat(now sim.Time, state *repairState) {
	state.repeatAt = now + r.rules.NAKRepeat
	r.repeats.Push(dueSeq{at: state.repeatAt, seq: state.seq})
}

func (r *Router) onNCF(now sim.Time, p Packet) {
	if r.Redirects != nil {
		r.Redirects.hear(p)
	}
	switch {
	case p.IsGone():
		r.passOnGone(now, p)
	case p.IsForParity():
		r.onParityNCF(now, p)
	default:
		r.confirmSeq(now, p.Seq)
		for _, seq := range p.More() {
			r.confirmSeq(now, seq)
		}
	}
}

// confirmSeq stops the repeats of a NAK. Without state, it anticipates the NAKs to come (7.5).
func (r *Router) confirmSeq(now sim.Time, seq int32) {
	state, _ := r.states.obtain(r.port.Driver, now, seq)
	r.awaitData(now, state)
}

func (r *Router) awaitData(now sim.Time, state *repairState) {
	state.repeatAt = Never
	state.eliminateUntil = now + r.rules.Elimination
	state.expires = now + r.rules.DataWait
}

// passOnGone tells the subgroup that a repair will not come.
func (r *Router) passOnGone(now sim.Time, p Packet) {
	state := r.states.find(now, r.keyOf(p))
	if state != nil {
		state.end()
	}
	p.ownOptions().Backoff = 0 // which is only for the hop that it came by
	r.port.Send(now, Subgroup, p)
}

// onRDATA sends a repair only where it was asked for (7.8), unless no copy has come this way before.
func (r *Router) onRDATA(now sim.Time, p Packet) {
	state := r.states.find(now, p.Seq)
	if p.Repairer() != 0 {
		p.Options = nil
	}
	switch {
	case p.IsFirst():
		r.next = max(r.next, p.Seq+1)
		r.port.Send(now, Subgroup, p)
	case state == nil:
		r.port.note(now, Discarded, p.Seq)
	case state.toSubgroup:
		r.port.Send(now, Subgroup, p)
	default:
		state.askers.send(now, r.port, p)
	}
	if state != nil {
		state.end()
	}
}

// Deadline is when the oldest forwarded NAK would be repeated.
func (r *Router) Deadline() sim.Time {
	if r.repeats.Len() == 0 {
		return Never
	}
	return r.repeats.Front().at
}

// OnTimer repeats the NAKs that no NCF has confirmed (7.3).
func (r *Router) OnTimer(now sim.Time) {
	for r.Deadline() <= now {
		state := r.states.find(now, r.repeats.Pop().seq)
		if state == nil || state.repeatAt != now {
			continue
		}
		if state.redirection == nil || !r.repeatRedirection(now, state) {
			r.sendUp(now, state.nak())
		}
		r.planRepeat(now, state)
	}
}

func scope(toSubgroup bool, link Route) Route {
	if toSubgroup {
		return Subgroup
	}
	return link
}
