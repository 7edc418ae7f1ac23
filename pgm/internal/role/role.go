// Package role is the protocol: the sender, repair server, router and receiver of RFC 3208, each a state machine.
//
// A role owns its state. It is given a packet or told that its deadline has come, each time with the time,
// and it acts only through its Port. It knows of no clock, no queue and no network.
package role

import (
	"math"

	"pgmsim/sim"
)

// Never is the deadline of a role that waits for nothing.
const Never = sim.Time(math.MaxInt64)

// An Agent is any role. Its calls come in order of time, and a deadline comes before a packet of the same instant.
type Agent interface {
	// OnPacket takes a packet that has come by a route: Up, or one of the links below.
	OnPacket(now sim.Time, from Route, p Packet)
	// Deadline is when OnTimer is next due. Any call may change it.
	Deadline() sim.Time
	OnTimer(now sim.Time)
}

// A Server is a role with a subgroup below it.
type Server interface {
	Agent
	// Next is one past the highest sequence number that it has heard of.
	Next() int32
	// Trail is the oldest packet for which it accepts a NAK.
	Trail() int32
}

// A Route leads from a node to its neighbours. Those from 0 up are the links below it.
type Route int32

// The routes that every node has.
const (
	Up       Route = -1 // the way to the node's own server
	Subgroup Route = -2 // all the links below
	Inward   Route = -3 // from a repair server's Receiver to its Repairer, in no time
)

// A Node is the driver's name for the place where a role runs.
type Node int32

// A Driver is the one seam between the roles and whatever runs them.
type Driver interface {
	Send(now sim.Time, from Node, to Route, p Packet)
	Note(now sim.Time, at Node, n Note)
	// Reserve asks for memory. After a refusal the run is about to end.
	Reserve(bytes int) bool
}

// A Port is a role's place on its driver.
type Port struct {
	Driver Driver
	Node   Node
}

// Send sends a packet from this node.
func (p Port) Send(now sim.Time, to Route, packet Packet) { p.Driver.Send(now, p.Node, to, packet) }

func (p Port) note(now sim.Time, action Action, seq int32) {
	p.Driver.Note(now, p.Node, Note{Action: action, Seq: seq})
}

// Ignore is all that a repairer does with a NAK once it has failed.
func (p Port) Ignore(now sim.Time, nak Packet) {
	for _, seq := range nak.Seqs() {
		p.note(now, Ignored, seq)
	}
	for seq := nak.Seq + 1; nak.IsForParity() && seq < nak.Options.GroupEnd; seq++ {
		p.note(now, Ignored, seq)
	}
}
