package predict

import "pgmsim/sim"

// A memo keeps what a local search has solved. With usual arrivals, a subtree's answer depends only on the servers
// in it, so moving a server leaves all to be recalled but the scopes on its way to the sender.
type memo struct {
	fingerprints []sim.Stream // by node: a fingerprint of the servers at and under it
	arrivals     map[int]*arrival
	responses    map[subtreeKey]*response
	outcomes     map[subtreeKey]*outcome
}

type subtreeKey struct {
	node        int
	fingerprint sim.Stream
}

func fingerprint(server int) sim.Stream { return sim.NewStream(0).At(uint64(server)) }

// remember makes a solver use a memo.
func (sv *solver) remember() {
	sv.memo = &memo{
		fingerprints: make([]sim.Stream, sv.tree.Len()),
		arrivals:     map[int]*arrival{},
		responses:    map[subtreeKey]*response{},
		outcomes:     map[subtreeKey]*outcome{},
	}
	sv.updateFingerprints()
}

// updateFingerprints must follow any change to isServer that was not made by toggle.
func (sv *solver) updateFingerprints() {
	fingerprints := sv.memo.fingerprints
	clear(fingerprints)
	for v := len(fingerprints) - 1; v > 0; v-- {
		if sv.isServer[v] {
			fingerprints[v] ^= fingerprint(v)
		}
		fingerprints[sv.tree.Parent(v)] ^= fingerprints[v]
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
		sv.memo.fingerprints[above] ^= change
	}
	sv.memo.fingerprints[sender] ^= change
}

func (sv *solver) recallResponse(server int) *response {
	m := sv.memo
	key := subtreeKey{node: server, fingerprint: m.fingerprints[server]}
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
	key := subtreeKey{node: first, fingerprint: m.fingerprints[first]}
	if m.outcomes[key] == nil {
		m.outcomes[key] = sv.solveScope(sv.newScope(sv.isServer, first, end), a)
	}
	return m.outcomes[key]
}
