package role

import (
	"slices"

	"pgmsim/sim"
)

// A demand is the parity that is asked of a server or a router for one group (11.4, 11.6).
type demand struct {
	first, end int32
	largest    int32 // the most that any link is owed, or that an NCF has promised
	links      []owed
}

type owed struct {
	to    Route
	count int32
}

// demandOf returns that of a group's state, which a NAK or an NCF for parity may have just made.
func demandOf(state *repairState, p Packet) *demand {
	if state.parity == nil {
		state.parity = &demand{first: p.Seq, end: p.Options.GroupEnd}
	}
	return state.parity
}

// raise sees that a route is owed at least so many packets, and returns how many it is.
func (d *demand) raise(to Route, count int32) int32 {
	d.largest = max(d.largest, count)
	at, found := slices.BinarySearchFunc(d.links, to, func(o owed, to Route) int { return int(o.to - to) })
	if !found {
		d.links = slices.Insert(d.links, at, owed{to: to})
	}
	d.links[at].count = max(d.links[at].count, count)
	return d.links[at].count
}

// sendOne sends one packet by each route that is owed any, and reports whether that was the last.
func (d *demand) sendOne(now sim.Time, port Port, parity Packet) (isMet bool) {
	d.largest--
	if len(d.links) == 0 {
		return d.largest <= 0
	}
	for i := range d.links {
		port.Send(now, d.links[i].to, parity)
		d.links[i].count--
	}
	d.links = slices.DeleteFunc(d.links, func(o owed) bool { return o.count == 0 })
	return len(d.links) == 0
}
