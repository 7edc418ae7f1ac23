package pgm

import (
	"math"
	"slices"

	"pgmsim/sim"
)

// This file is RFC 3208's sections 5.2 and 5.3. A repair server is a sender too,
// towards its subgroup.

// A repairState is a repair that is awaited: by a router from above, or by a
// server until its hold is over.
type repairState struct {
	links                             []sim.Node // that asked
	expires, eliminateUntil, repeatAt sim.Time
}

const forever = sim.Time(math.MaxInt64)

func (s *repairState) note(link sim.Node) {
	// Repeats are cleared out now and then, which keeps a hub's NAKs cheap.
	if len(s.links) == cap(s.links) {
		s.links = slices.Grow(s.askers(), len(s.links)+16)
	}
	s.links = append(s.links, link)
}

func (s *repairState) askers() []sim.Node {
	if len(s.links) > 1 {
		slices.Sort(s.links)
		s.links = slices.Compact(s.links)
	}
	return s.links
}

// trailOf is the oldest packet that a server can repair.
func (r *run) trailOf(server sim.Node) int32 {
	if server == root {
		return max(r.nodes[root].next-r.sender.window, 0)
	}
	return max(r.nodes[server].next-r.store, 0)
}

func (r *run) confirm(server, link sim.Node, ncf packet) {
	if r.control != nil {
		r.control.onNAK(server, ncf.seq)
	}
	if r.Settings.NCFToSubgroup {
		r.multicast(server, ncf)
	} else {
		r.sendDown(link, ncf)
	}
}

func (r *run) serveNAK(server, link sim.Node, seq int32) {
	if server == root {
		r.result.SenderNAKs++
	}
	if seq < r.trailOf(server) {
		r.trace(r.now, Discarded, server, seq)
		return
	}
	ncf, g := packet{kind: NCF, seq: seq}, r.gaps.find(server, seq)
	lacksIt := g != nil || seq >= r.nodes[server].next
	// A trailing edge cannot tell of one packet that is gone, so the NCF does.
	if g != nil && !g.isOpen() {
		ncf.trail = seq + 1
	}
	r.confirm(server, link, ncf)
	switch {
	case lacksIt: // all of the subgroup gets it when it arrives
	case r.Settings.RepairHold == 0 && !r.waitsForTokens(server):
		r.repair(server, seq, link)
	default:
		state, isNew := r.awaitRepair(server, seq, r.now)
		if state.note(link); isNew {
			r.schedule(r.now+r.Settings.RepairHold, holdTimer, server, seq, 0)
		}
	}
}

// awaitRepair returns the node's state for a packet, made new if it has none that still holds.
func (r *run) awaitRepair(v sim.Node, seq int32, now sim.Time) (state *repairState, isNew bool) {
	state = r.repairs.find(v, seq)
	if state != nil && state.expires > now {
		return state, false
	}
	if state == nil {
		state = r.repairs.add(v, seq)
	}
	*state = repairState{links: state.links[:0], expires: forever}
	return state, true
}

func (r *run) endHold(server sim.Node, seq int32) {
	if r.waitsForTokens(server) {
		r.sender.backlog = append(r.sender.backlog, seq)
		r.sendWhatIsDue()
	} else {
		r.releaseRepair(server, seq)
	}
}

// releaseRepair reports whether the packet was still there to send.
func (r *run) releaseRepair(server sim.Node, seq int32) bool {
	held := seq >= r.trailOf(server)
	if held {
		r.repair(server, seq, r.repairs.find(server, seq).askers()...)
	}
	r.repairs.remove(server, seq)
	return held
}

func (r *run) repair(server sim.Node, seq int32, links ...sim.Node) {
	if r.result.Repairs++; server == root {
		r.result.SenderRepairs++
	}
	p := packet{kind: RDATA, seq: seq, trail: r.trailOf(server)}
	if r.Settings.RepairToSubgroup {
		r.multicast(server, p)
		return
	}
	for _, link := range links {
		r.sendDown(link, p)
	}
}
