package session

import (
	"cmp"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/scheme"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// This file gives each node its roles.

// NewReceiver returns the role of a node that Receives. It must not be copied once Wrap has seen it.
func (s *Session) NewReceiver(v int, port role.Port, link *sim.Link) role.Receiver {
	setup := role.ReceiverSetup{
		Port:         port,
		Rules:        &s.Receiver,
		Backoffs:     link.Stream.Named("back-off"),
		Relays:       s.Parts[v] == RepairServer,
		TrailIsFinal: s.Parts[v] == Receiver && s.FromSender(v) && !s.Hosts[v].Repairs,
		Timers:       s.Timers(v),
		Passive:      s.Hosts[v].Passive,
	}
	if failsAt := s.serverFailsAt(v); failsAt != role.Never {
		setup.Fallback = &role.Fallback{From: failsAt, Timers: s.FallbackTimers(v, s.ServerAbove(v))}
	}
	return role.NewReceiver(setup)
}

// Wrap returns the agent that takes a receiver's packets: itself, unless its host or a window scheme has a part.
func (s *Session) Wrap(v int, r *role.Receiver, record *tally.Receiver) role.Agent {
	record.Node = int32(v)
	agent := s.withScheme(v, r)
	host := s.Hosts[v]
	leavesAt := cmp.Or(host.LeavesAt, role.Never)
	if host.ReadNs > 0 {
		record.App.Reader = &tally.Reader{BusyNs: host.ReadNs, End: min(s.End, leavesAt)}
		agent = &slowHost{Agent: agent, Host: host, port: r.Port, reader: record.App.Reader, wire: &s.Wire}
	}
	if host.Repairs {
		agent = &role.OffTree{Agent: agent, Receiver: r, Rules: &s.Repairer, FailsAt: s.FailsAt(v)}
	}
	if host.IsTransient() {
		s.Collector.ExpectJoin(host.JoinsAt)
		s.memberships[record.Node] = &membership{session: s, receiver: r, record: record, joinsAt: host.JoinsAt}
		agent = &role.TransientReceiver{Agent: agent, Receiver: r, JoinsAt: host.JoinsAt, LeavesAt: leavesAt}
	}
	return agent
}

// OnlyComesAndGoes reports whether Wrap adds nothing to a node's receiver but, perhaps, its joining and leaving.
func (s *Session) OnlyComesAndGoes(v int, r *role.Receiver) bool {
	host := s.Hosts[v]
	return host.ReadNs == 0 && !host.Repairs && !s.hasScheme(r)
}

func (s *Session) hasScheme(r *role.Receiver) bool {
	return s.Scheme != NoScheme && !r.Relays && !r.Passive
}

func (s *Session) withScheme(v int, r *role.Receiver) role.Agent {
	switch {
	case !s.hasScheme(r):
		return r
	case s.Scheme == PGMCC:
		return scheme.NewPGMCCReceiver(r, int32(v))
	}
	return scheme.NewTreeLeaf(r, s.ackTree[v].Number)
}

// NewServer returns the agent of a node that Serves.
func (s *Session) NewServer(v int, port role.Port) role.Agent {
	first, end := s.Tree.Children(v)
	links := end - first
	var server role.Server
	switch s.Parts[v] {
	case Sender:
		s.sender = role.NewSender(port, links, &s.Sender, s.Outbox)
		server = s.sender
	case Router:
		server = s.newRouter(v, port, links)
	default:
		server = role.NewRepairer(port, links, &s.Repairer, &s.Receiver)
	}
	switch {
	case s.Scheme == NoScheme:
		return server
	case s.Scheme != PGMCC && s.ackTree[v].Members == 0:
		return server
	case s.Scheme != PGMCC:
		place := s.ackTree[v]
		place.Port = port
		return scheme.NewTreeServer(server, place)
	case s.Parts[v] == Sender:
		s.pgmcc = scheme.NewPGMCC(s.sender)
		return s.pgmcc
	}
	return scheme.NewRelay(server, port)
}

func (s *Session) newRouter(v int, port role.Port, links int) *role.Router {
	router := role.NewRouter(port, links, &s.Router)
	if failsAt := s.serverFailsAt(v); s.pollers[v] || failsAt != role.Never {
		router.Redirects = &role.Redirects{Polls: s.pollers[v], UpstreamFailsAt: failsAt}
	}
	return router
}

// findPollers returns the routers that have an off-tree repairer. The others would poll in vain, and do not.
func findPollers(p *Plan) map[int]bool {
	pollers := map[int]bool{}
	for v, host := range p.Hosts {
		if host.Repairs {
			pollers[p.ServerAbove(v)] = true
		}
	}
	return pollers
}

// newACKTree numbers the members of each subgroup. A passive receiver is none, nor is a server that has none.
func newACKTree(p *Plan) []scheme.TreePlace {
	acknowledges := make([]bool, len(p.Parts))
	for v := len(p.Parts) - 1; v > 0; v-- {
		if acknowledges[v] || p.Parts[v] == Receiver && !p.Hosts[v].Passive {
			acknowledges[v] = true
			acknowledges[p.ServerAbove(v)] = true
		}
	}
	places := make([]scheme.TreePlace, len(p.Parts))
	for v, part := range p.Parts {
		if p.Scheme == RMTP2 {
			places[v].FixedWindow = p.FixedWindow
		}
		if !acknowledges[v] || part == Sender {
			continue
		}
		above := &places[p.ServerAbove(v)]
		places[v].Number = above.Members
		above.Members++
		if part.Serves() {
			above.Servers = append(above.Servers, places[v].Number)
		}
	}
	return places
}
