package pgm

import (
	"math"

	"pgmsim/sim"
)

// Unlimited, as a number of retries, means never giving up.
const Unlimited = -1

// A Wait is a fixed time plus round trips to the node's server.
type Wait struct {
	Fixed      sim.Time
	RoundTrips float64
}

// A Capacity is a number of packets, or those that the sender's rate fits in a
// time. The zero Capacity has no limit.
type Capacity struct {
	Packets int
	Time    sim.Time
}

func (c Capacity) packets(intervalNs float64) int32 {
	switch {
	case c.Packets > 0:
		return int32(min(c.Packets, math.MaxInt32))
	case c.Time > 0:
		const roundingNoise = 1e-9
		return int32(min(max(float64(c.Time)/intervalNs+roundingNoise, 1), math.MaxInt32))
	}
	return math.MaxInt32
}

// TrafficRate, as a rate limit, stands for the rate of the traffic.
const TrafficRate = -1

// Settings are the rules of the protocol. Start from a Profile.
type Settings struct {
	// Routers makes the servers PGM routers, which merge NAKs and steer the
	// sender's repairs. Otherwise they store packets and repair them themselves.
	Routers bool

	// Receivers, and repair servers towards their own server (RFC 3208, 6.3).
	NAKBackoff              sim.Time // NAK_BO_IVL: the upper end of a uniform draw
	NCFWait, DataWait       Wait     // NAK_RPT_IVL and NAK_RDATA_IVL
	NCFRetries, DataRetries int      // time-outs allowed before the one that gives up
	SPMsRevealLoss          bool
	RepairsRevealLoss       bool

	// The sender and repair servers (5.2, 5.3).
	RepairHold       sim.Time
	RepairToSubgroup bool // rather than down the links that asked
	NCFToSubgroup    bool
	Window, Store    Capacity // the sender's, and a repair server's

	// The sender's token bucket, which counts payload (5.1.2).
	RateLimitBps   float64 // 0 for none
	Bucket         Capacity
	RepairsInLimit bool

	// SPMs (5.1.4, 5.1.5).
	FirstSPM, SPMInterval sim.Time
	Heartbeats            []sim.Time
	IdleHeartbeats        bool // count from each packet, not from when the next is due

	// PGM routers (7.3, 7.4).
	RouterNAKRepeat, RouterNCFWait, RouterElimination, RouterDataWait sim.Time
}
