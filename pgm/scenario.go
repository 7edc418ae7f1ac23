// Package pgm simulates loss recovery in PGM (RFC 3208) on a multicast tree: the
// sender, PGM routers, repair servers and receivers. It does no I/O.
package pgm

import (
	"pgmsim/sim"
	"pgmsim/topology"
)

// Links are the settings that all links share. The zero value is PGM's ideal network.
type Links struct {
	QueuePackets int     // how many may wait in each direction; 0 for no limit
	BurstLength  float64 // the mean run of lost packets; 0 for independent loss
	UpLoss       float64 // of NAKs and ACKs; or SameAsDown
}

// SameAsDown, as UpLoss, gives each link its own downward loss.
const SameAsDown = -1

// A Drop loses the Nth packet of a kind, counted from 1, on the link between two nodes.
type Drop struct {
	From, To int
	Kind     Kind
	Nth      int
}

// A Scenario is everything that decides a run. Nodes are the tree's.
type Scenario struct {
	Tree     *topology.Tree
	Servers  []int // the sender is one, listed or not
	Settings Settings
	Traffic  Traffic
	Links    Links
	Drops    []Drop
	Seed     uint64

	// OnDelivery, if set, hears of each first copy: in order for one receiver, but not across them.
	OnDelivery func(seq, receiver int, delay sim.Time)
	// OnEvent, if set, hears of everything that happens, in order of time.
	OnEvent func(Event)
}
