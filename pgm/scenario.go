// Package pgm simulates loss recovery in PGM (RFC 3208) on a multicast tree: the
// sender, PGM routers, repair servers and receivers. It does no I/O.
package pgm

import (
	"math"

	"pgmsim/sim"
	"pgmsim/topology"
)

// A Control decides when the sender may send.
type Control string

// The controls. Under each, the traffic's rate is the most that is offered.
const (
	CBR   Control = "cbr"
	PGMCC Control = "pgmcc"
	RMTP2 Control = "rmtp2"
	MTCP  Control = "mtcp"
)

// Traffic is what the sender has to send.
type Traffic struct {
	RateBps       float64
	PacketBytes   int      // of payload
	Duration      sim.Time // how long to send, unless Packets is set
	Packets       int
	Drain         sim.Time // how long recovery may go on afterwards
	Control       Control  // CBR if empty
	WindowPackets int      // of RMTP2
}

func (t Traffic) intervalNs() float64 { return float64(t.PacketBytes) * 8e9 / t.RateBps }

// IntervalMs returns the time between packets.
func (t Traffic) IntervalMs() float64 { return t.intervalNs() / 1e6 }

// Offered returns the number of packets that the rate and the duration allow.
func (t Traffic) Offered() int {
	if t.Packets > 0 {
		return t.Packets
	}
	return int(min(max(math.Ceil(float64(t.Duration)/t.intervalNs()-1e-6), 1), math.MaxInt32))
}

// dueAt is computed afresh for each packet, so that rounding never adds up.
func dueAt(seq int32, intervalNs float64) sim.Time {
	return sim.Time(float64(float64(seq)*intervalNs) + 0.5)
}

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
