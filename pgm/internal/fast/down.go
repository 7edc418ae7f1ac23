package fast

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/uniform"
	"pgmsim/sim"
)

// Send puts a role's packet on its way. For a member, now may be ahead of the clock.
//
// Shortcut: going down, a packet crosses a whole subgroup at once, with no event for a hop.
// It is exact because only the subgroup's server sends down in it, and links are FIFOs.
func (z *zone) Send(now sim.Time, from role.Node, to role.Route, p role.Packet) {
	switch {
	case to == role.Up:
		z.sendUp(now, sim.Node(from), p)
	case to == role.Inward:
		z.inbox(z.servers[from], now, p)
	case p.Kind == role.SPM:
		z.sendSPM(now, z.servers[from], p)
	default:
		z.sendDown(now, z.servers[from], to, p)
	}
}

func (z *zone) sendDown(now sim.Time, s *server, to role.Route, p role.Packet) {
	wire := z.Wire.Down(now, &s.egress, to, p)
	gaps := z.gaps.set(p.Seq)
	if p.Options != nil {
		gaps = z.gaps.unionFor(p)
	}
	var arrivals []sim.Arrival
	switch {
	case s.group != nil:
		transmission := z.transmission(s, p, wire, gaps)
		switch {
		case to != role.Subgroup:
			arrivals = z.uniform.SendDown(s.group, s.links[to], transmission, now)
		case transmission.Missed != nil && s.batch != nil:
			z.sendBatched(now, s, p, transmission)
		default:
			arrivals = z.uniform.Multicast(s.group, transmission, now)
		}
		z.Collector.Crossings[p.Kind] += transmission.Crossings
		z.Collector.CrossedBytes[p.Kind] += transmission.Crossings * int64(wire.Bytes)
	case to == role.Subgroup:
		arrivals = z.net.Multicast(s.node, wire, now)
	default:
		arrivals = z.net.SendDown(s.links[to], wire, now)
	}
	switch p.Kind {
	case role.NCF:
		z.dispatchNCF(arrivals, p, gaps)
	case role.SPM:
		z.dispatchSPM(arrivals, p)
	case role.Parity:
		z.dispatchParity(arrivals, p, gaps)
	default:
		z.dispatchData(arrivals, p, gaps)
	}
}

// uniformLinks are package uniform's shortcut, and the sets that tell it who wants a packet.
type uniformLinks struct {
	*uniform.Net
	agents        uniform.Set
	takesAll      uniform.Set // the agents that take every packet: routers, and members that are wrapped
	behind        uniform.Set // those, and the members that missed their server's highest first copy
	batched       uniform.Set
	transmissions [role.Kinds]uniform.Transmission
}

func (z *zone) chooseLinks(links []sim.Link) {
	hasFaults := len(z.Drops)+len(z.Outages) > 0
	if len(links) <= uniform.LeastLinks || hasFaults || z.Wire.Sizes != nil || !uniform.Suits(links) {
		return
	}
	dataBytes := z.Wire.Bytes(role.Packet{Kind: role.ODATA})
	words := uniform.Words(len(links))
	e := &uniformLinks{
		Net:      uniform.New(z.net, links, dataBytes, z.End),
		agents:   make(uniform.Set, words),
		takesAll: make(uniform.Set, words),
		behind:   make(uniform.Set, words),
		batched:  make(uniform.Set, words),
	}
	z.uniform = e
	for v := range sim.Node(len(links)) {
		if z.servers[v] != nil {
			z.chooseGroup(z.servers[v])
		}
		if z.parts[v] != session.PlainRouter {
			e.agents.Add(v)
			e.behind.Add(v)
		}
		if z.parts[v] != session.PlainRouter && !z.members[v].isUnwrapped {
			e.takesAll.Add(v)
		}
	}
}

func (z *zone) chooseGroup(s *server) {
	s.group = z.uniform.Group(s.node)
	if s.group != nil && z.Collector.OnDelivery == nil {
		z.addBatch(s)
	}
}

// transmission says who wants a packet: all but those that dispatch.go would skip.
func (z *zone) transmission(s *server, p role.Packet, wire sim.Packet, gaps uniform.Set) *uniform.Transmission {
	e := z.uniform
	t := &e.transmissions[p.Kind]
	t.Bytes = wire.Bytes
	t.LossKey = uint64(wire.Fate)
	t.Crossings = 0
	t.Missed = nil
	t.Batched = nil
	t.AlsoWanted = gaps
	switch {
	case p.Kind == role.NCF && z.revealedBy(p) < 0:
		t.Wanted = e.takesAll
	case p.Kind == role.NCF && z.revealedBy(p) <= s.egress.Lead():
		t.Wanted = e.behind
	case p.IsFirst() && p.Seq == s.egress.Lead():
		t.Wanted = e.agents
		t.Missed = e.behind
		t.Pinned = e.takesAll
	// No member has a gap for a packet that is settled, so none heeds a trailing edge up to there.
	case p.Kind == role.RDATA && p.Seq <= s.egress.Lead() && p.Trail <= z.Collector.Settled():
		t.Wanted = e.behind
	default:
		t.Wanted = e.agents
	}
	return t
}
