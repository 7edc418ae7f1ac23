// Package session is what the two drivers share: which role runs where, what a packet is to a link,
// and the way from a role's notices to the figures.
package session

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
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
	Kind role.Kind
	Nth  int
}

// A Plan is a scenario in the terms of the roles and the links. Nodes are the tree's. It never changes.
type Plan struct {
	Tree  *topology.Tree
	Parts []Part
	End   sim.Time

	Link  func(v int) sim.Link // the one above a node
	Drops []Drop
	Wire  Wire

	Sender     role.SenderRules
	Repairer   role.RepairRules
	Router     role.RouterRules
	Receiver   role.ReceiverRules
	Waits      func(v int) (ncf, data sim.Time)
	FromSender func(v int) bool // whether the sender makes a node's repairs

	NewOutbox   func(*tally.Book) role.Outbox
	Scheme      Scheme
	FixedWindow int32 // of RMTP2

	// These only tune the drivers' speed.
	Packets  int
	Interval sim.Time

	MemoryBytes int64
}

// ServerAbove returns the nearest node above v that has a subgroup.
func (p *Plan) ServerAbove(v int) int {
	server := p.Tree.Parent(v)
	for !p.Parts[server].Serves() {
		server = p.Tree.Parent(server)
	}
	return server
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
