package pgm

import (
	"pgmsim/internal/duplex"
	"pgmsim/sim"
	"pgmsim/topology"
)

// Links are the settings that all links share. The zero value is PGM's ideal network.
type Links struct {
	QueuePackets int     `bounds:"0.."`        // how many may wait in each direction; 0 for no limit
	QueueBytes   int     `bounds:"0.."`        // or as many full packets as fit in these
	BurstLength  float64 `bounds:"1..10000,0"` // the mean run of lost packets; 0 for independent loss
	UpLoss       float64 `bounds:"0..1,-1"`    // of NAKs and ACKs; or SameAsDown
}

// SameAsDown, as UpLoss, gives each link its own downward loss.
const SameAsDown = duplex.SameAsDown

// A Drop loses the Nth packet of a kind, counted from 1, on the link between two nodes.
type Drop struct {
	From, To int  // a node and its child, in the packet's direction
	Kind     Kind // only packets of this kind are counted
	Nth      int  // 1 for the first
}

// A LinkSetting is how the link above one node differs from the others. A zero field changes nothing.
type LinkSetting struct {
	Node        int      // the link's lower end
	Queue       Capacity // in packets or bytes
	BurstLength float64  // as in Links
	Outages     []Outage // the times when the link is down
}

// An Outage loses all that starts across a link, either way, from one time until another.
type Outage struct {
	From, Until sim.Time // Until is excluded
}

// A Host is how one receiver differs from the others. A zero field changes nothing.
type Host struct {
	Node    int  // a receiver of the tree
	Passive bool // it sends nothing: no NAK, and no ACK under a window scheme

	// Its application reads at one of these rates, from a buffer whose Packets are messages.
	// While that is full, data is dropped as it arrives.
	ReadsPerSecond, ReadBps float64
	Buffer                  Capacity // no limit if zero

	// It is a member between these times. Its figures, and each packet's, count only what is sent in between.
	JoinsAt, LeavesAt sim.Time
}

// A Failure ends a repairer's service. A repair server still forwards packets, as a plain router.
type Failure struct {
	Node int      // a repair server, or an off-tree repairer
	At   sim.Time // from then on it answers no NAK
}

// A Scenario is everything that decides a run. Nodes are the tree's.
type Scenario struct {
	Tree     *topology.Tree // the sender is node 0
	Servers  []int          // the sender is one, listed or not
	Settings Settings       // the protocol's rules; start from a Profile
	Traffic  Traffic        // what to send, and how long recovery may go on
	Links    Links          // what all links have, beside the tree's delays, losses and bandwidths
	Drops    []Drop         // losses by script, beside the random ones
	Seed     uint64         // of every random draw

	LinkSettings []LinkSetting // the links that differ from the others
	Hosts        []Host        // the receivers that differ from the others

	// Routers are PGM routers where no server stands. Repairers are repair servers whatever Settings.Routers says;
	// one that is a receiver repairs off the tree, for the router above it (RFC 3208, 9.5).
	Routers, Repairers []int
	Failures           []Failure // the repairers that fail

	// MemoryBytes limits what a run may take for its open losses; 1 GiB if 0. A run that reaches it is cut short.
	MemoryBytes int64 `bounds:"0.."`
	// Workers is how many goroutines a run may keep busy; one if 0. No result depends on it.
	Workers int

	// OnPacket, if set, hears of each packet's outcome, in order, and Result.Packets stays empty.
	// Without it, a run's memory grows with its packets.
	OnPacket func(seq int, p PacketResult)
	// OnProgress, if set, hears now and then what share of the work is done. No two calls overlap.
	OnProgress func(share float64)
	// OnDelivery, if set, hears of each first copy: in order for one receiver, but not across them.
	OnDelivery func(seq, receiver int, delay sim.Time)
	// OnEvent, if set, hears of everything that happens, in order of time.
	OnEvent func(Event)
}
