package fast

import (
	"pgmsim/internal/base/fifo"
	"pgmsim/pgm/internal/downstream"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// A server is a role with a subgroup. It hears from above and from below, so it keeps to the clock.
type server struct {
	role.Agent
	zone    *zone
	node    sim.Node
	links   []sim.Node // by role.Route
	group   *downstream.Group
	lead    int32  // the highest first copy that has gone down, or 0
	batch   *batch // nil unless receivers may be batched
	egress  session.Egress
	eventAt sim.Time            // for its deadline
	inbox   fifo.Queue[arrival] // what comes from above, in order of time

	failsAt, lastTimerAt sim.Time
	askedAt              sim.Time // when it last heard from below
	// remoteInbox is set, and there is no agent, if the server is the top of another zone.
	remoteInbox *fifo.Queue[arrival]
}

// An ingress is a link right below a server.
type ingress struct {
	server *server
	route  role.Route
}

type arrival struct {
	at     sim.Time
	packet role.Packet
}

// Shortcut: an NCF from above gets no event, and waits in the inbox until the server next has something to do.
// It is exact because an NCF makes a server send nothing, unless it is Gone, and brings no deadline forward.
func (z *zone) inbox(s *server, at sim.Time, p role.Packet) {
	if s.remoteInbox != nil {
		s.remoteInbox.Push(arrival{at: at, packet: p})
		return
	}
	s.inbox.Push(arrival{at: at, packet: p})
	// The second case keeps an inbox short when only NCFs come.
	const longInbox = 256
	if p.Kind != role.NCF || p.IsGone() || s.inbox.Len()%longInbox == 0 {
		z.events.Push(sim.Event{At: at, Key: session.Key(session.FromAbove, int32(s.node))})
	}
}

func (z *zone) onInbox(s *server) {
	s.readInbox(z.now)
	z.watchServer(s)
	if s.node == top {
		z.awaitInbox()
	}
}

// takeInbox moves what the zone above has relayed to the top of this one.
func (z *zone) takeInbox(from *fifo.Queue[arrival]) {
	inbox := &z.servers[top].inbox
	if inbox.Len() == 0 {
		*inbox, *from = *from, *inbox
	}
	for from.Len() > 0 {
		inbox.Push(from.Pop())
	}
	if !z.awaitsInbox {
		z.awaitInbox()
	}
}

// awaitInbox gives an event to the next packet that another zone has for this one.
func (z *zone) awaitInbox() {
	inbox := &z.servers[top].inbox
	z.awaitsInbox = inbox.Len() > 0
	if z.awaitsInbox {
		z.events.Push(sim.Event{At: inbox.Front().at, Key: session.Key(session.FromAbove, int32(top))})
	}
}

func (s *server) readInbox(until sim.Time) {
	for s.inbox.Len() > 0 && s.inbox.Front().at <= until {
		a := s.inbox.Pop()
		s.OnPacket(a.at, role.Up, a.packet)
	}
}

func (z *zone) onServerTimer(s *server) {
	if s.eventAt != z.now {
		return
	}
	s.eventAt = role.Never
	s.readInbox(z.now - 1) // a deadline comes before a packet of the same instant
	if s.Deadline() <= z.now {
		s.OnTimer(z.now)
	}
	z.watchServer(s)
}

// watchServer follows every call of a server, and sees that an event comes by its deadline.
func (z *zone) watchServer(s *server) {
	deadline := s.Deadline()
	if deadline >= s.eventAt || deadline > s.lastTimerAt || s == z.sender && z.senderIsIdle() {
		return
	}
	s.eventAt = max(deadline, z.now)
	z.events.Push(sim.Event{At: s.eventAt, Key: session.Key(session.ServerTimer, int32(s.node))})
}
