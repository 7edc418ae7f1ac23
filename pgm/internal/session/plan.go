// Package session is what the two drivers share: which role runs where, what a packet is to a link,
// and the way from a role's notes to the figures.
package session

import (
	"pgmsim/internal/duplex"
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
	"pgmsim/topology"
)

// A Part is what a node does.
type Part uint8

// The parts.
const (
	PlainRouter Part = iota
	Receiver
	RepairServer // a Receiver and a Repairer
	Router
	Sender
)

// Receives reports whether the node has a role.Receiver.
func (p Part) Receives() bool { return p == Receiver || p == RepairServer }

// Serves reports whether the node has a subgroup.
func (p Part) Serves() bool { return p >= RepairServer }

// A Scheme is what holds the sender back.
type Scheme uint8

// The schemes.
const (
	NoScheme Scheme = iota
	PGMCC
	RMTP2
	MTCP
)

// A Drop loses the Nth packet of a kind on the link above a node.
type Drop struct {
	Link int
	Up   bool
	Kind role.Kind
	Nth  int
}

// An Outage loses all that starts across the link above a node, either way, from one time until another.
type Outage struct {
	Link        int
	From, Until sim.Time
}

// A Host is how a receiver differs from the others.
type Host struct {
	Passive bool
	// ReadNs is the time that its application takes for each message, or 0.
	ReadNs         float64
	BufferMessages float64
	// Where messages are split, a buffer that is given as a size also fills with their packets. Else these are 0.
	BufferBytes, ReadNsPerByte float64

	JoinsAt, LeavesAt sim.Time // the second is 0 if it stays
	Repairs           bool     // for the router above it
}

// IsTransient reports whether the receiver is away for a part of the run.
func (h Host) IsTransient() bool { return h.JoinsAt > 0 || h.LeavesAt > 0 }

// IsAway reports whether the receiver is no member at a time.
func (h Host) IsAway(at sim.Time) bool { return at < h.JoinsAt || h.LeavesAt > 0 && at >= h.LeavesAt }

// A Plan is a scenario in the terms of the roles and the links. Nodes are the tree's. It never changes.
type Plan struct {
	Tree  *topology.Tree
	Parts []Part
	Span  sim.Time // of the sending
	End   sim.Time

	Link    func(v int) sim.Link    // the one above a node
	Ways    func(v int) duplex.Link // of the same
	Drops   []Drop
	Outages []Outage
	Wire    Wire

	Sender     role.SenderRules
	Repairer   role.RepairRules
	Router     role.RouterRules
	Receiver   role.ReceiverRules
	Timers     func(v int) role.Timers
	Hosts      map[int]Host     // the receivers that differ from the others
	FromSender func(v int) bool // whether the sender makes a node's repairs

	// ChangesRoutesOrMembers says that a NAK may go elsewhere than to a node's server, or a receiver be away.
	ChangesRoutesOrMembers bool
	Failures               map[int]sim.Time // of repairers
	// FallbackTimers are those of a receiver towards the server above its own.
	FallbackTimers func(v, server int) role.Timers

	Scheme      Scheme
	FixedWindow int32 // of RMTP2

	// These only tune the drivers' speed.
	Packets        int
	Interval       sim.Time
	LoadsUntil     sim.Time // the end of what counts as the links' loads
	LateSPMs       int      // the most that can follow the sending
	HasQueueLimits bool
	SlowestBps     float64 // of any link, either way

	MemoryBytes int64
	OnMemoryUse func(usedBytes int64) // may be nil
}

// ServerAbove returns the nearest node above v that has a subgroup.
func (p *Plan) ServerAbove(v int) int {
	server := p.Tree.Parent(v)
	for !p.Parts[server].Serves() {
		server = p.Tree.Parent(server)
	}
	return server
}

// RepairerAbove is ServerAbove, but looks past routers.
func (p *Plan) RepairerAbove(v int) int {
	server := p.ServerAbove(v)
	for p.Parts[server] == Router {
		server = p.ServerAbove(server)
	}
	return server
}

// FailsAt returns when a repairer fails, or Never.
func (p *Plan) FailsAt(v int) sim.Time {
	if at, fails := p.Failures[v]; fails {
		return at
	}
	return role.Never
}

// serverFailsAt is FailsAt for a node's server.
func (p *Plan) serverFailsAt(v int) sim.Time {
	if len(p.Failures) == 0 {
		return role.Never
	}
	return p.FailsAt(p.ServerAbove(v))
}

// EventsPerSecond estimates the work on some links, parents first, to size an event queue.
func (p *Plan) EventsPerSecond(links []sim.Link) int {
	const eventsPerLoss = 8
	lossAbove := make([]float64, len(links))
	perPacket := 1.0
	for v := 1; v < len(links); v++ {
		lossAbove[v] = min(1, lossAbove[links[v].Parent]+links[v].Loss)
		if links[v].Agent {
			perPacket += eventsPerLoss * lossAbove[v]
		}
	}
	packetsPerSecond := float64(sim.Second) / float64(max(p.Interval, 1))
	return int(perPacket * min(packetsPerSecond, float64(p.Packets)))
}
