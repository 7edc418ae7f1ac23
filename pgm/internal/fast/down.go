package fast

import (
	"pgmsim/pgm/internal/even"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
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
		z.feed(z.servers[from], now, p)
	case p.Kind == role.SPM:
		z.sendSPM(now, z.servers[from], p)
	default:
		z.sendDown(now, z.servers[from], to, p)
	}
}

func (z *zone) sendDown(now sim.Time, s *server, to role.Route, p role.Packet) {
	wire := z.Wire.Down(now, &s.outlet, to, p)
	holes := z.holes.concerned(p)
	var arrivals []sim.Arrival
	switch {
	case s.group != nil:
		wave := z.wave(s, p, wire, holes)
		switch {
		case to != role.Subgroup:
			arrivals = z.even.SendDown(s.group, s.links[to], wave, now)
		case wave.Missed != nil && s.line != nil:
			z.sendAlong(now, s, p, wave)
		default:
			arrivals = z.even.Multicast(s.group, wave, now)
		}
		z.Book.Crossings[p.Kind] += wave.Crossings
		z.Book.CrossedBytes[p.Kind] += wave.Crossings * int64(wire.Bytes)
	case to == role.Subgroup:
		arrivals = z.net.Multicast(s.node, wire, now)
	default:
		arrivals = z.net.SendDown(s.links[to], wire, now)
	}
	switch p.Kind {
	case role.NCF:
		z.handNCF(arrivals, p, holes)
	case role.SPM:
		z.handSPM(arrivals, p)
	case role.Parity:
		z.handParity(arrivals, p, holes)
	default:
		z.handData(arrivals, p, holes)
	}
}

// evenLinks are package even's shortcut, and the sets that tell it who wants a packet.
type evenLinks struct {
	*even.Net
	agents even.Set
	greedy even.Set // the agents that take every packet: routers, and members that are not bare
	behind even.Set // those, and the members that missed their server's highest first copy
	riders even.Set
	waves  [role.Kinds]even.Wave
}

func (z *zone) chooseLinks(links []sim.Link) {
	hasFaults := len(z.Drops)+len(z.Outages) > 0
	if len(links) <= even.LeastLinks || hasFaults || z.Wire.Sizes != nil || !even.Suits(links) {
		return
	}
	dataBytes := z.Wire.Bytes(role.Packet{Kind: role.ODATA})
	words := even.Words(len(links))
	e := &evenLinks{
		Net:    even.New(z.net, links, dataBytes, z.End),
		agents: make(even.Set, words),
		greedy: make(even.Set, words),
		behind: make(even.Set, words),
		riders: make(even.Set, words),
	}
	z.even = e
	for v := range sim.Node(len(links)) {
		if z.servers[v] != nil {
			z.chooseGroup(z.servers[v])
		}
		if z.parts[v] != session.PlainRouter {
			e.agents.Add(v)
			e.behind.Add(v)
		}
		if z.parts[v] != session.PlainRouter && !z.members[v].isBare {
			e.greedy.Add(v)
		}
	}
}

func (z *zone) chooseGroup(s *server) {
	s.group = z.even.Group(s.node)
	if s.group != nil && z.Book.OnDelivery == nil {
		z.addLine(s)
	}
}

// wave says who wants a packet: all but those that hand.go would skip.
func (z *zone) wave(s *server, p role.Packet, wire sim.Packet, holes even.Set) *even.Wave {
	e := z.even
	w := &e.waves[p.Kind]
	w.Bytes = wire.Bytes
	w.Fate = uint64(wire.Fate)
	w.Crossings = 0
	w.Missed = nil
	w.Spared = nil
	w.AlsoWanted = holes
	switch {
	case p.Kind == role.NCF && z.revealedBy(p) < 0:
		w.Wanted = e.greedy
	case p.Kind == role.NCF && z.revealedBy(p) <= s.outlet.Lead():
		w.Wanted = e.behind
	case p.IsFirst() && p.Seq == s.outlet.Lead():
		w.Wanted = e.agents
		w.Missed = e.behind
		w.Pinned = e.greedy
	// No member has a gap for a packet that is settled, so none heeds a trailing edge up to there.
	case p.Kind == role.RDATA && p.Seq <= s.outlet.Lead() && p.Trail <= z.Book.Settled():
		w.Wanted = e.behind
	default:
		w.Wanted = e.agents
	}
	return w
}
