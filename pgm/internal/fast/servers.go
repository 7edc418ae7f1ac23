package fast

import (
	"pgmsim/internal/base/fifo"
	"pgmsim/pgm/internal/even"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// A server is a role with a subgroup. It hears from above and from below, so it keeps to the clock.
type server struct {
	role.Agent
	node    sim.Node
	links   []sim.Node  // by role.Route
	group   *even.Group // nil unless package even takes its packets
	line    *line       // nil unless receivers may ride
	outlet  session.Outlet
	eventAt sim.Time        // for its deadline
	feed    fifo.Queue[fed] // what comes from above, in order of time
	// outflow is set, and there is no agent, if the server is the top of another zone.
	outflow *fifo.Queue[fed]
}

// An inlet is a link right below a server.
type inlet struct {
	server *server
	route  role.Route
}

type fed struct {
	at     sim.Time
	packet role.Packet
}

// Shortcut: an NCF from above gets no event, and waits in the feed until the server next has something to do.
// It is exact because an NCF makes a server send nothing, unless it is Gone, and brings no deadline forward.
func (z *zone) feed(s *server, at sim.Time, p role.Packet) {
	if s.outflow != nil {
		s.outflow.Push(fed{at: at, packet: p})
		return
	}
	s.feed.Push(fed{at: at, packet: p})
	// The second case keeps a feed short when only NCFs come.
	const longFeed = 256
	if p.Kind != role.NCF || p.IsGone() || s.feed.Len()%longFeed == 0 {
		z.agenda.Push(sim.Event{At: at, Key: session.Key(session.FromAbove, int32(s.node))})
	}
}

func (z *zone) onFeed(s *server) {
	s.readFeed(z.now)
	z.watchServer(s)
	if s.node == top {
		z.awaitFeed()
	}
}

// takeFeed moves what the zone above has relayed to the top of this one.
func (z *zone) takeFeed(from *fifo.Queue[fed]) {
	feed := &z.servers[top].feed
	if feed.Len() == 0 {
		*feed, *from = *from, *feed
	}
	for from.Len() > 0 {
		feed.Push(from.Pop())
	}
	if !z.awaitsFeed {
		z.awaitFeed()
	}
}

// awaitFeed gives an event to the next packet that another zone has for this one.
func (z *zone) awaitFeed() {
	feed := &z.servers[top].feed
	z.awaitsFeed = feed.Len() > 0
	if z.awaitsFeed {
		z.agenda.Push(sim.Event{At: feed.Front().at, Key: session.Key(session.FromAbove, int32(top))})
	}
}

func (s *server) readFeed(until sim.Time) {
	for s.feed.Len() > 0 && s.feed.Front().at <= until {
		f := s.feed.Pop()
		s.OnPacket(f.at, role.Up, f.packet)
	}
}

func (z *zone) ringServer(s *server) {
	if s.eventAt != z.now {
		return
	}
	s.eventAt = role.Never
	s.readFeed(z.now - 1) // a deadline comes before a packet of the same instant
	if s.Deadline() <= z.now {
		s.OnTimer(z.now)
	}
	z.watchServer(s)
}

// watchServer follows every call of a server, and sees that an event comes by its deadline.
func (z *zone) watchServer(s *server) {
	deadline := s.Deadline()
	if deadline >= s.eventAt || deadline > z.End || s == z.sender && z.senderRests() {
		return
	}
	s.eventAt = max(deadline, z.now)
	z.agenda.Push(sim.Event{At: s.eventAt, Key: session.Key(session.ServerTimer, int32(s.node))})
}
