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
	if s.serverMayFail(v) {
		setup.Fallback = new(s.FallbackTimers(v, s.ServerAbove(v)))
	}
	return role.NewReceiver(setup)
}

// Wrap returns the agent that takes a receiver's packets: itself, unless its host or a window scheme has a part.
func (s *Session) Wrap(v int, r *role.Receiver, record *tally.Receiver) role.Agent {
	record.Node = int32(v)
	agent := s.withScheme(v, r)
	host := s.Hosts[v]
	if host.ReadNs > 0 {
		record.App.Reader = &tally.Reader{BusyNs: host.ReadNs, End: s.End}
		agent = &slowHost{Agent: agent, port: r.Port, reader: record.App.Reader, bufferMessages: host.BufferMessages}
	}
	if host.Repairs {
		agent = &role.OffTree{Agent: agent, Receiver: r, Rules: &s.Repairer, FailsAt: s.FailsAt(v)}
	}
	if host.IsTransient() {
		s.memberships[record.Node] = &membership{
			receiver: r, record: record, collector: s.Collector, joinsAt: host.JoinsAt, fromSender: s.endsWithSender(v),
		}
		leavesAt := cmp.Or(host.LeavesAt, role.Never)
		agent = &role.TransientReceiver{Agent: agent, Receiver: r, JoinsAt: host.JoinsAt, LeavesAt: leavesAt}
	}
	return agent
}

func (s *Session) withScheme(v int, r *role.Receiver) role.Agent {
	switch {
	case s.Scheme == NoScheme || r.Relays:
		return r
	case s.Scheme == PGMCC:
		return scheme.NewPGMCCReceiver(r, int32(v))
	}
	return scheme.NewTreeLeaf(r, s.ackTree[v].Number)
}

// NewServer returns the agent of a node that Serves.
func (s *Session) NewServer(v int, port role.Port) role.Agent {
	var server role.Server
	switch s.Parts[v] {
	case Sender:
		s.sender = role.NewSender(port, &s.Sender, s.Outbox)
		server = s.sender
	case Router:
		server = s.newRouter(v, port)
	default:
		server = role.NewRepairer(port, &s.Repairer, &s.Receiver)
	}
	switch {
	case s.Scheme == NoScheme:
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

func (s *Session) newRouter(v int, port role.Port) *role.Router {
	router := role.NewRouter(port, &s.Router)
	if s.pollers[v] || s.serverMayFail(v) {
		router.Redirects = &role.Redirects{Polls: s.pollers[v], Upstream: s.serverMayFail(v)}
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

// newACKTree numbers the members of each subgroup.
func newACKTree(p *Plan) []scheme.TreePlace {
	places := make([]scheme.TreePlace, len(p.Parts))
	for v, part := range p.Parts {
		if p.Scheme == RMTP2 {
			places[v].FixedWindow = p.FixedWindow
		}
		if part == PlainRouter || part == Sender {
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
