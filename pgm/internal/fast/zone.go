// Package fast drives the same roles as package plain, to the same result, with few events.
// Every shortcut of the simulator is here, each beside the reason why it is exact.
package fast

import (
	"context"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// A zone is a part of the tree with one clock, and the host of its roles.
// A role.Node is a sim.Node of its network.
type zone struct {
	*session.Session
	net     *sim.Network
	even    *evenLinks // nil unless the links are even
	agenda  session.Agenda
	parcels session.Pool[parcel]
	now     sim.Time

	// By sim.Node.
	parts   []session.Part
	members []member
	servers []*server
	inlets  []inlet
	holes   holeCounts

	sweep sweep
}

const top sim.Node = 0

// Run drives a session to its end.
func Run(ctx context.Context, s *session.Session) error {
	z := newZone(s)
	z.watchServer(z.servers[top])
	if err := z.run(ctx); err != nil {
		return err
	}
	z.finish()
	return nil
}

func newZone(s *session.Session) *zone {
	size := len(s.Parts)
	links := make([]sim.Link, size)
	for v := 1; v < size; v++ {
		links[v] = s.Link(v)
	}
	z := &zone{
		Session: s,
		net:     s.NewNetwork(links, func(v int) int { return v }),
		agenda:  session.NewAgenda(s.EventsPerSecond(links), &s.Meter),
		parts:   make([]session.Part, size),
		members: make([]member, size),
		servers: make([]*server, size),
		inlets:  make([]inlet, size),
		holes:   newHoleCounts(size),
		sweep:   newSweep(size, s.Interval),
	}
	delays := make([]sim.Time, size) // from the server above
	for index, part := range s.Parts {
		v := z.net.Node(index)
		z.parts[v] = part
		delays[index] = links[index].Delay
		if !s.Parts[links[index].Parent].Serves() {
			delays[index] += delays[links[index].Parent]
		}
		above := z.servers[z.net.Parent(v)]
		if index > 0 && above != nil {
			z.inlets[v] = inlet{server: above, route: role.Route(len(above.links))}
			above.links = append(above.links, v)
		}
		if part.Receives() {
			z.addMember(v, index, &links[index], delays[index])
		}
		if part.Serves() {
			agent := s.NewServer(index, role.Port{Host: z, Node: role.Node(v)})
			z.servers[v] = &server{Agent: agent, node: v, eventAt: role.Never}
		}
	}
	z.chooseLinks(links)
	return z
}

func (z *zone) run(ctx context.Context) error {
	for count := uint8(0); z.agenda.HasRoom(); count++ {
		if count == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e, ok := z.agenda.Pop()
		if !ok {
			return nil
		}
		z.now = e.At
		v := sim.Node(session.NodeOf(e.Key))
		class := session.ClassOf(e.Key)
		switch {
		case class > session.FromAbove:
			z.climb(e)
		case class == session.FromAbove:
			z.servers[v].readFeed(z.now)
			z.watchServer(z.servers[v])
		case class == session.ServerTimer:
			z.ringServer(z.servers[v])
		case v == top:
			z.sweepMembers()
		default:
			z.wake(v)
		}
	}
	z.CutShortAt = max(z.now, 1)
	return nil
}

// Note books a role's notice.
func (z *zone) Note(now sim.Time, at role.Node, n role.Notice) {
	switch n.Action {
	case role.Missed, role.Overlooked:
		z.holes.open(sim.Node(at), n.Seq)
	case role.Recovered, role.Forgot:
		z.holes.close(sim.Node(at), n.Seq)
		fallthrough
	case role.Received, role.Released, role.Skipped, role.Overflowed, role.Rebuilt:
		if z.parts[at] == session.Receiver {
			z.NoteAtReceiver(now, &z.members[at].record, n)
		}
	default:
		z.NoteAtServer(sim.Node(at) == top, n)
	}
}

// Reserve passes a role's need of memory on to the meter.
func (z *zone) Reserve(bytes int) bool { return z.Meter.Reserve(bytes) }

func (z *zone) finish() {
	for index, part := range z.Parts {
		if part.Receives() {
			m := &z.members[z.net.Node(index)]
			z.Retire(index, &m.Receiver, &m.record)
		}
	}
	z.CountLinks(z.net)
}
