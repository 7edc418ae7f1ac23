package fast

import (
	"context"
	"math"

	"pgmsim/pgm/internal/downstream"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// A zone is a part of the tree with one clock. A role.Node is a sim.Node of its network.
type zone struct {
	session.Session               // with the collector of whoever runs the zone, and a meter of its own
	net             session.Links // for the way up
	down            downLinks
	events          session.EventQueue
	inFlight        session.Pool[inFlight]
	now             sim.Time
	nodes           []int32 // of the tree, in the order of the network's links

	// By sim.Node.
	parts     []session.Part
	members   []member
	servers   []*server
	ingresses []ingress
	gaps      gapIndex

	sweep   sweep
	batches []*batch
	taken   Shortcuts

	awaitsInbox bool
	hasPassedUp bool    // a packet for the zone above
	sender      *server // nil unless it is in this zone
	// lateSPMs is nil unless there are other zones.
	lateSPMs map[sim.Time]load
}

const top sim.Node = 0

// newZone starts at a server, and ends at the leaves and at the tops of other zones.
func newZone(s *session.Session, head int, isTop func(v int) bool) *zone {
	z := &zone{Session: *s}
	links := z.gather(head, isTop)
	size := len(links)
	z.net = s.NewNetwork(links, z.nodes)
	z.events = session.NewEventQueue(s.EventsPerSecond(links), &z.Meter)
	z.parts = make([]session.Part, size)
	z.members = make([]member, size)
	z.servers = make([]*server, size)
	z.ingresses = make([]ingress, size)
	z.gaps = newGapIndex(size)
	z.sweep = newSweep(size, s.Interval)
	z.layOutDown(links)
	ranks := session.Preorder(links)
	for i, index := range z.nodes {
		v := z.net.Node(i)
		z.parts[v] = s.Parts[index]
		z.members[v] = member{zone: z, node: v, link: z.down.Link(v), rank: ranks[i]}
		z.down.setsOf(v).byBit[v%downstream.WordBits] = &z.members[v]
		if above := z.servers[z.net.Parent(v)]; above != nil {
			z.ingresses[v] = ingress{server: above, route: role.Route(len(above.links))}
			above.links = append(above.links, v)
		}
		if z.parts[v].Receives() && v != top {
			z.addMember(v, int(index), &links[i])
		}
		if z.parts[v].Serves() {
			z.addServer(v, int(index), v != top && isTop(int(index)))
		}
	}
	z.addSpells()
	z.addBatches()
	return z
}

// gather lists the zone's nodes, in the tree's order, and returns their links.
func (z *zone) gather(head int, isTop func(v int) bool) []sim.Link {
	z.nodes = []int32{int32(head)}
	parents := []int32{0}
	for i := 0; i < len(z.nodes); i++ {
		first, end := z.Tree.Children(int(z.nodes[i]))
		for child := first; child < end && (i == 0 || !isTop(int(z.nodes[i]))); child++ {
			z.nodes = append(z.nodes, int32(child))
			parents = append(parents, int32(i))
		}
	}
	links := make([]sim.Link, len(z.nodes))
	for i := 1; i < len(links); i++ {
		links[i] = z.Link(int(z.nodes[i]))
		links[i].Parent = int(parents[i])
	}
	return links
}

func (z *zone) addServer(v sim.Node, index int, isElsewhere bool) {
	s := &server{zone: z, node: v, egress: z.NewEgress(index), eventAt: role.Never, failsAt: z.FailsAt(index)}
	s.group = z.down.Group(v)
	s.lastTimerAt = min(z.End, s.failsAt-1)
	z.servers[v] = s
	if z.parts[v] == session.Router {
		z.down.setsOf(v).routers |= downstream.BitOf(v)
	}
	if !isElsewhere {
		s.Agent = z.NewServer(index, s.port())
	}
	if z.parts[v] == session.Sender {
		z.sender = s
		z.watchServer(s)
	}
}

// epochEnd is the key of the event that ends an epoch, after all others of its instant.
const epochEnd = math.MaxUint64

// run goes on until a time, or until it has no memory left. onTurn hears the time now and then.
func (z *zone) run(ctx context.Context, until sim.Time, onTurn func(sim.Time)) error {
	if until != role.Never {
		z.events.Push(sim.Event{At: until, Key: epochEnd})
	}
	defer z.flushBatches()
	for count := uint8(1); z.events.HasRoom(); count++ {
		if count == 0 {
			z.ReserveRows()
			onTurn(z.now)
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
		e, ok := z.events.Pop()
		if !ok || e.Key == epochEnd {
			return ctx.Err()
		}
		z.now = e.At
		v := sim.Node(session.NodeOf(e.Key))
		class := session.ClassOf(e.Key)
		switch {
		case class > session.FromAbove:
			z.climb(e)
		case e.Arg == forClockedMember:
			z.onClock(v, class)
		case class == session.FromAbove:
			z.onInbox(z.servers[v])
		case class == session.ServerTimer:
			z.onServerTimer(z.servers[v])
		case v == top:
			z.sweepMembers()
		default:
			z.wake(v)
		}
	}
	z.CutShortAt = max(z.now, 1)
	return nil
}

func (z *zone) finish() {
	for i := 1; i < len(z.nodes); i++ {
		v := z.net.Node(i)
		if z.parts[v] == session.Receiver {
			z.Finish(&z.members[v].Receiver, &z.members[v].record)
		}
	}
	z.CountLinks(z.net.Network)
	z.Collector.QueueDrops += z.down.Overflows
	for i, index := range z.nodes {
		if bytes := z.members[z.net.Node(i)].upLoadBytes; bytes > 0 { // else the node may be another zone's
			z.AddUpLoad(int(index), bytes)
		}
	}
}
