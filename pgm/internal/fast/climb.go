package fast

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// Shortcut: a packet that goes up has one event, at the time when it is due at its server.
// It is exact because all packets on an upward link have the same way left, so the order in which they are due
// is their order on the link. One that has to queue stops there, and gets a later event.
// That takes packets of one size. Where sizes vary, there is an event for each hop.

// An inFlight is a packet on its way up.
type inFlight struct {
	packet   role.Packet
	progress progress
}

// A progress is how far a packet has come.
type progress int32

const (
	linkMask   progress = hasArrived - 1 // the link that it is about to take, or has arrived by
	hasArrived progress = 1 << 24
)

// sendUp goes by the time of leaving: a packet takes its first links even if it is due after the end.
func (z *zone) sendUp(now sim.Time, m *member, p role.Packet) {
	v := m.node
	if v == top {
		z.hasPassedUp = true
		return
	}
	if p.Kind == role.NAK {
		z.Collector.NAKs++
		m.record.NAKs++
	}
	if now <= z.LoadsUntil {
		m.upLoadBytes += int64(z.Wire.Bytes(p))
	}
	z.putOnWay(now+z.climbTime(v), session.UpKey(p, m.rank), inFlight{packet: p, progress: progress(v)})
}

// putOnWay fits a plain NAK in its event, whose key has the number. Any other goes in the pool, with an Arg below 0.
func (z *zone) putOnWay(due sim.Time, key uint64, p inFlight) {
	arg := int32(p.progress)
	if p.packet.Options != nil || p.packet.Kind != role.NAK {
		arg = ^z.inFlight.Put(p)
	}
	z.events.Push(sim.Event{At: due, Key: key, Arg: arg})
}

func (z *zone) climb(e sim.Event) {
	p := inFlight{packet: role.Packet{Kind: role.NAK, Seq: session.SeqOf(e.Key)}, progress: progress(e.Arg)}
	if e.Arg < 0 {
		p = z.inFlight.Take(^e.Arg)
	}
	link := sim.Node(p.progress & linkMask)
	if p.progress&hasArrived == 0 {
		c, ok := z.ascend(link, z.Wire.Up(p.packet))
		if !ok {
			return
		}
		link = c.Node
		if c.Due > z.now {
			p.progress = progress(link)
			if c.Arrived {
				p.progress |= hasArrived
			}
			z.putOnWay(c.Due, e.Key, p)
			return
		}
	}
	in := z.ingresses[link]
	if z.now >= in.server.failsAt {
		z.passUp(in.server, e.Key, p.packet)
		return
	}
	if in.server.inbox.Len() > 0 {
		in.server.readInbox(z.now)
	}
	in.server.askedAt = z.now
	in.server.OnPacket(z.now, in.route, p.packet)
	z.watchServer(in.server)
}

// passUp is what a repair server does with a packet from below once it has failed.
func (z *zone) passUp(s *server, key uint64, p role.Packet) {
	if p.Kind == role.NAK && !p.Bypasses() {
		s.port().Ignore(z.now, p)
		return
	}
	z.putOnWay(z.now+z.climbTime(s.node), key, inFlight{packet: p, progress: progress(s.node)})
}

// climbTime is from a packet's leaving a node to its event.
func (z *zone) climbTime(v sim.Node) sim.Time {
	if z.Wire.UpSizesVary {
		return 0
	}
	return z.net.ClimbTime(v)
}

func (z *zone) ascend(link sim.Node, p sim.Packet) (sim.Climb, bool) {
	if !z.Wire.UpSizesVary {
		return z.net.Climb(link, p, z.now)
	}
	at, ok := z.net.Ascend(link, p, z.now)
	if z.ingresses[link].server != nil {
		return sim.Climb{Due: at, Node: link, Arrived: true}, ok
	}
	return sim.Climb{Due: at, Node: z.net.Parent(link)}, ok
}
