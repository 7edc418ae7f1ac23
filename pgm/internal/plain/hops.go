package plain

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// An inFlight is a packet at a node of the tree.
type inFlight struct {
	packet role.Packet
	wire   sim.Packet
	origin int // whose role made it
	node   int
	link   int // going up, the link that it came by; or atOrigin
}

const atOrigin = -1

// Send puts a role's packet on its way.
func (d *driver) Send(now sim.Time, from role.Node, to role.Route, p role.Packet) {
	v := int(from)
	egress := &d.nodes[v].egress
	switch to {
	case role.Inward:
		d.giveServer(now, v, role.Up, p)
	case role.Up:
		if p.Kind == role.NAK {
			d.Collector.NAKs++
			d.nodes[v].record.NAKs++
		}
		if now <= d.LoadsUntil {
			d.AddUpLoad(v, int64(d.Wire.Bytes(p)))
		}
		// Through the queue, so that it takes its turn among the packets of this instant.
		start := inFlight{packet: p, wire: d.Wire.Up(p), origin: v, node: v, link: atOrigin}
		d.events.Push(sim.Event{At: now, Key: session.UpKey(p, d.nodes[v].preorder), Arg: d.inFlight.Put(start)})
	case role.Subgroup:
		if v != sender || p.Kind != role.SPM || !d.IsOver(now) {
			d.copyToChildren(now, inFlight{packet: p, wire: d.Wire.Down(now, egress, to, p), origin: v, node: v})
		}
	default:
		first, _ := d.Tree.Children(v)
		child := first + int(to)
		d.tracer.expect(p, v)
		d.hopDown(now, inFlight{packet: p, wire: d.Wire.Down(now, egress, to, p), origin: v, node: child})
	}
}

func (d *driver) copyToChildren(now sim.Time, p inFlight) {
	first, end := d.Tree.Children(p.node)
	if p.packet.Repairer() != 0 {
		first = d.childTowards(p.node, int(p.packet.Repairer()))
		end = first + 1
	}
	d.tracer.expect(p.packet, p.origin)
	for p.node = first; p.node < end; p.node++ {
		d.hopDown(now, p)
	}
}

func (d *driver) childTowards(v, below int) int {
	for d.Tree.Parent(below) != v {
		below = d.Tree.Parent(below)
	}
	return below
}

func (d *driver) hasFailed(now sim.Time, v int) bool { return now >= d.nodes[v].failsAt }

// hopDown takes a packet over the link above its node.
func (d *driver) hopDown(now sim.Time, p inFlight) {
	if len(d.Hosts) > 0 && d.Hosts[p.node].IsAway(now) {
		return
	}
	for _, a := range d.net.SendDown(d.net.Node(p.node), p.wire, now) {
		d.events.Push(sim.Event{At: a.At, Key: session.Key(session.FromAbove, int32(p.node)), Arg: d.inFlight.Put(p)})
	}
}

func (d *driver) comeDown(now sim.Time, p inFlight) {
	part := d.Parts[p.node]
	switch {
	case d.hasFailed(now, p.node):
		if p.packet.Kind == role.NCF {
			p.packet = p.packet.Bypassing()
		}
		d.copyToChildren(now, p)
	case part.Receives():
		d.nodes[p.node].upper.OnPacket(now, role.Up, p.packet)
		d.watchReceiver(p.node)
	case part.Serves():
		d.giveServer(now, p.node, role.Up, p.packet)
	default:
		d.copyToChildren(now, p)
	}
}

func (d *driver) comeUp(now sim.Time, key uint64, p inFlight) {
	switch {
	case p.link == atOrigin || !d.Parts[p.node].Serves():
	case !d.hasFailed(now, p.node):
		first, _ := d.Tree.Children(p.node)
		d.giveServer(now, p.node, role.Route(p.link-first), p.packet)
		return
	case p.packet.Kind == role.NAK && !p.packet.Bypasses(): // it is addressed to the server that has failed
		d.tracer.note(now, p.node, role.Note{Action: role.Discarded, Seq: p.packet.Seq})
		role.Port{Driver: d, Node: role.Node(p.node)}.Ignore(now, p.packet)
		return
	}
	d.tracer.expect(p.packet, p.origin)
	at, arrives := d.net.Ascend(d.net.Node(p.node), p.wire, now)
	if arrives {
		p.link = p.node
		p.node = d.Tree.Parent(p.node)
		d.events.Push(sim.Event{At: at, Key: key, Arg: d.inFlight.Put(p)})
	}
}

func (d *driver) giveServer(now sim.Time, v int, from role.Route, p role.Packet) {
	d.nodes[v].lower.OnPacket(now, from, p)
	d.watchServer(now, v)
}
