package fast

import (
	"math/bits"

	"pgmsim/pgm/internal/downstream"
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// downLinks are the links on the way down, and what the driver knows of the nodes at their ends.
type downLinks struct {
	*downstream.Net
	nodes  []nodeSets // by word of a set
	latest sim.Packet // that was sent, where routes or members change
}

// nodeSets are one word of each set.
type nodeSets struct {
	routers uint64
	members uint64
	relays  uint64 // the members that are repair servers
	wrapped uint64 // the members whose role alone does not take their packets, or not for now
	behind  uint64 // the members that may have missed their server's highest first copy
	batched uint64

	byBit [downstream.WordBits]*member
}

// lowest returns the first of some nodes.
func (s *nodeSets) lowest(nodes uint64) *member {
	return s.byBit[bits.TrailingZeros64(nodes)%downstream.WordBits]
}

func (d *downLinks) setsOf(v sim.Node) *nodeSets { return &d.nodes[downstream.WordOf(v)] }

func (z *zone) layOutDown(links []sim.Link) {
	ncfsGoToAll := z.Sender.Repair.NCFToSubgroup && z.Router.NCFToSubgroup && z.Router.Tuning.Most == 0
	setup := downstream.Setup{
		End:          z.End,
		UsualBytes:   z.Wire.UsualBytes[role.ODATA],
		SendsOnLinks: !ncfsGoToAll,
		OnDiscard:    func(d sim.Discard) { z.NoteDiscard(z.net.InTree(d.Link), d) },
	}
	z.down.Net = downstream.New(z.net.Network, links, setup)
	z.down.nodes = make([]nodeSets, downstream.Words(len(links)))
}

// addSpells tells the links what acts on them for a while.
func (z *zone) addSpells() {
	for _, d := range z.Drops {
		if link, found := z.net.Find(d.Link); found && !d.Up {
			z.down.Drop(z.groupOf(link), link, uint8(d.Kind), d.Nth)
		}
	}
	for _, o := range z.Outages {
		if link, found := z.net.Find(o.Link); found {
			z.down.Cut(z.groupOf(link), link, o.From, o.Until)
		}
	}
	for v := range sim.Node(len(z.members)) {
		c := z.members[v].clocked
		if c != nil && c.JoinsAt > 0 {
			z.down.Absent(z.groupOf(v), v, 0, c.JoinsAt)
		}
		if c != nil && c.LeavesAt > 0 {
			z.down.Absent(z.groupOf(v), v, c.LeavesAt, role.Never)
		}
	}
}

func (z *zone) groupOf(link sim.Node) *downstream.Group {
	for z.ingresses[link].server == nil {
		link = z.net.Parent(link)
	}
	return z.ingresses[link].server.group
}

// Shortcut: going down, a packet crosses a whole subgroup at once, with no event for a hop.
// It is exact because only the subgroup's server sends down in it, and links are FIFOs.
func (z *zone) sendDown(now sim.Time, s *server, to role.Route, p role.Packet) {
	span := &s.group.Span
	if to != role.Subgroup {
		span = &s.group.Branches[to]
	}
	var crossings int64
	var bytes int
	if z.ChangesRoutesOrMembers {
		crossings = z.sendOnChangedRoutes(now, s, span, to, p)
		bytes = z.down.latest.Bytes
	} else {
		wire := z.Wire.Down(now, &s.egress, to, p)
		bytes = wire.Bytes
		crossings = z.down.Send(span, wire, now)
	}
	z.Collector.Crossings[p.Kind] += crossings
	z.Collector.CrossedBytes[p.Kind] += crossings * int64(bytes)
	switch {
	case p.Kind == role.NCF:
		z.dispatchNCF(s, span, p)
	case !p.Kind.IsData():
		z.dispatchRare(span, p)
	case p.Seq >= s.lead && p.IsFirst():
		z.dispatchLead(s, p)
	default:
		z.dispatchRepair(s, span, p)
	}
}

// sendOnChangedRoutes keeps the packet as the links see it, since a server that has failed passes it on as it is.
func (z *zone) sendOnChangedRoutes(now sim.Time, s *server, span *downstream.Span, to role.Route,
	p role.Packet) (crossings int64) {
	if now < s.failsAt {
		z.down.latest = z.Wire.Down(now, &s.egress, to, p)
	}
	if to == role.Subgroup || p.Repairer() == 0 {
		return z.down.Send(span, z.down.latest, now)
	}
	z.taken.Unicasts++
	return z.down.Unicast(span, sim.Node(p.Repairer()), z.down.latest, now)
}
