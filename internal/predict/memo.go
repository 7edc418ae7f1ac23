package predict

import "pgmsim/sim"

// A memo keeps what a search has solved. With usual arrivals, a subtree's answer depends only on the servers in it,
// so moving a server leaves all to be recalled but the scopes on its way to the sender.
type memo struct {
	prints    []sim.Stream // by node: a fingerprint of the servers at and under it
	arrivals  map[int]*arrival
	responses map[subtreeKey]*response
	outcomes  map[subtreeKey]*outcome
}

type subtreeKey struct {
	node  int
	print sim.Stream
}

func fingerprint(server int) sim.Stream { return sim.NewStream(0).At(uint64(server)) }

// remember makes a solver use a memo.
func (sv *solver) remember() {
	sv.memo = &memo{
		prints:    make([]sim.Stream, sv.tree.Len()),
		arrivals:  map[int]*arrival{},
		responses: map[subtreeKey]*response{},
		outcomes:  map[subtreeKey]*outcome{},
	}
	sv.reprint()
}

// reprint must follow any change to isServer that was not made by toggle.
func (sv *solver) reprint() {
	prints := sv.memo.prints
	clear(prints)
	for v := len(prints) - 1; v > 0; v-- {
		if sv.isServer[v] {
			prints[v] ^= fingerprint(v)
		}
		prints[sv.tree.Parent(v)] ^= prints[v]
	}
}

// toggle adds a server, or takes one away.
func (sv *solver) toggle(v int) {
	sv.isServer[v] = !sv.isServer[v]
	if sv.memo == nil {
		return
	}
	sv.work += sv.fromSender[v].hops
	change := fingerprint(v)
	for above := range sv.tree.Up(v) {
		sv.memo.prints[above] ^= change
	}
	sv.memo.prints[sender] ^= change
}

func (sv *solver) recallResponse(server int) *response {
	m := sv.memo
	key := subtreeKey{node: server, print: m.prints[server]}
	if m.arrivals[server] == nil {
		m.arrivals[server] = sv.usualArrival(server)
	}
	if m.responses[key] == nil {
		m.responses[key] = sv.respond(server, m.arrivals[server])
	}
	return m.responses[key]
}

// recallOutcome solves the scope headed by the nodes from first up to end, unless a memo has it.
func (sv *solver) recallOutcome(first, end int, a *arrival) *outcome {
	m := sv.memo
	// A scope with several heads is a whole subgroup, which is recalled as a response.
	if m == nil || end-first > 1 {
		return sv.solveScope(sv.newScope(sv.isServer, first, end), a)
	}
	key := subtreeKey{node: first, print: m.prints[first]}
	if m.outcomes[key] == nil {
		m.outcomes[key] = sv.solveScope(sv.newScope(sv.isServer, first, end), a)
	}
	return m.outcomes[key]
}
