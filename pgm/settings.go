package pgm

import (
	"math"

	"pgmsim/internal/base/suggest"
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
		return int32(min(max(float64(c.Time)/intervalNs+1e-9, 1), math.MaxInt32))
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

// Profiles lists the names that Profile knows.
func Profiles() []string { return []string{"local", "ns2", "zeromq", "openpgm"} }

const ms = sim.Millisecond

// Profile returns a named set of settings.
func Profile(name string) (Settings, error) {
	name, err := suggest.OneOf(name, Profiles()...)
	s := Settings{
		Routers: true, NAKBackoff: 30 * ms, NCFWait: Wait{Fixed: 50 * ms}, DataWait: Wait{Fixed: sim.Second},
		NCFRetries: 6, DataRetries: 6, RepairHold: 70 * ms, Bucket: Capacity{Time: sim.Second},
		FirstSPM: 107 * ms, SPMInterval: 500 * ms,
		RouterNAKRepeat: 50 * ms, RouterNCFWait: sim.Second, RouterElimination: 5 * sim.Second, RouterDataWait: 10 * sim.Second,
	}
	switch name {
	case "local":
		s.Routers, s.RepairHold = false, 0
		s.SPMsRevealLoss, s.RepairsRevealLoss = true, true
		s.Heartbeats = []sim.Time{20 * ms, 20 * ms, 40 * ms, 80 * ms, 160 * ms, 320 * ms}
		s.setRecovery(10*ms, Wait{Fixed: ms, RoundTrips: 1.25}, Unlimited)
	case "zeromq":
		s.setOperated(200 * ms)
		s.Window, s.RateLimitBps = Capacity{Time: 10 * sim.Second}, TrafficRate
	case "openpgm":
		s.setOperated(2 * sim.Second)
		s.Window, s.RateLimitBps, s.RepairsInLimit = Capacity{Packets: 100}, 8*400_000, true
	}
	return s, err
}

func (s *Settings) setRecovery(backoff sim.Time, wait Wait, retries int) {
	s.NAKBackoff, s.NCFWait, s.DataWait, s.NCFRetries, s.DataRetries = backoff, wait, wait, retries, retries
}

// setOperated is what libzmq and OpenPGM's examples have in common.
func (s *Settings) setOperated(wait sim.Time) {
	s.setRecovery(50*ms, Wait{Fixed: wait}, 50)
	s.SPMsRevealLoss, s.RepairsRevealLoss = true, true
	s.RepairHold, s.RepairToSubgroup, s.NCFToSubgroup = 0, true, true
	s.FirstSPM, s.SPMInterval, s.IdleHeartbeats = 30*sim.Second, 30*sim.Second, true
	s.Heartbeats = []sim.Time{100 * ms, 100 * ms, 100 * ms, 100 * ms, 1300 * ms, 7 * sim.Second, 16 * sim.Second, 25 * sim.Second, 30 * sim.Second}
	// Neither has routers. Elimination has to end before a receiver asks again.
	s.RouterElimination = wait / 2
}
