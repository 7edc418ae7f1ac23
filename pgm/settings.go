package pgm

import (
	"math"

	"pgmsim/internal/base/packetsize"
	"pgmsim/sim"
)

// Unlimited, as a number of retries, means never giving up.
const Unlimited = -1

// A Wait is a fixed time plus round trips to the node's server.
type Wait struct {
	Fixed      sim.Time `bounds:"0.."`     // 1 ms or more, unless there are RoundTrips
	RoundTrips float64  `bounds:"0..1000"` // to the node that makes the repairs
}

// A Capacity is a number of packets, or those that the sender's rate fits in a
// time, or that fit in some bytes. The zero Capacity has no limit.
type Capacity struct {
	Packets int      // comes first, if several are set
	Time    sim.Time // comes last
	Bytes   int      // counted in whole packets, and at least one
}

// Automatic, as the Packets of a Bucket or a ReceiveWindow, stands for the libraries' own rule.
const Automatic = -1

func (c Capacity) packets(intervalNs float64, packetBytes int) int32 {
	switch {
	case c.Packets > 0:
		return int32(min(c.Packets, math.MaxInt32))
	case c.Bytes > 0:
		return int32(min(max(c.Bytes/packetBytes, 1), math.MaxInt32))
	case c.Time > 0:
		const roundingNoise = 1e-9
		return int32(min(max(float64(c.Time)/intervalNs+roundingNoise, 1), math.MaxInt32))
	}
	return math.MaxInt32
}

// TrafficRate, as a rate limit, stands for one that the traffic just passes.
const TrafficRate = -1

// Headers decide the sizes of packets. The zero value has ns-2's.
type Headers string

// The real headers.
const (
	IPHeaders     Headers = "ip"     // RFC 3208's, over IPv4
	UDPHeaders    Headers = "udp"    // the same in UDP
	ZeroMQHeaders Headers = "zeromq" // and with ZeroMQ's framing
)

// A Pace is when the sender sends the repairs that it has queued. The zero value is at once.
type Pace string

// The paces of a sender that calls OpenPGM only for an event: a NAK, or the timer of its SPMs.
const (
	OnePerEvent Pace = "one_per_event"
	ZeroMQPace  Pace = "zeromq" // one for each NAK, and mostly all on the timer
)

// Settings are the rules of the protocol. Start from a Profile.
// A tag such as `bounds:"1..63,0"` gives a field's range, and any other values that it may have.
type Settings struct {
	// Routers makes the servers PGM routers, which merge NAKs and steer the
	// sender's repairs. Otherwise they store packets and repair them themselves.
	Routers bool

	// Receivers, and repair servers towards their own server (RFC 3208, 6.3).
	NAKBackoff              sim.Time `bounds:"0.."`     // NAK_BO_IVL: the upper end of a uniform draw
	BackoffRoundTrips       float64  `bounds:"0..1000"` // added to it
	NCFWait, DataWait       Wait     // NAK_RPT_IVL and NAK_RDATA_IVL
	WaitGrowth              float64  `bounds:"1..16,0"`          // of a wait at each time-out; 0 for none
	NCFRetries, DataRetries int      `bounds:"0..2147483647,-1"` // time-outs allowed before the one that gives up
	RetriesCountFirst       bool     // N retries are N attempts in all
	SPMsRevealLoss          bool     // an SPM's leading edge opens gaps
	RepairsRevealLoss       bool     // the packets that a repair skips over are asked for
	NCFsRevealLoss          bool     // an NCF for a packet not yet heard of opens gaps
	NAKListLength           int      `bounds:"1..63,0"` // the most numbers in one NAK (9.3); 0 for no lists
	RepeatNAKLists          bool     // the first number of a list goes again, as a plain NAK
	BackoffsInTurn          bool     // a back-off cannot end before one that began earlier
	NAKsNeedSPM             bool     // before the first SPM, a loss is given up instead of asked for
	// SPMRequestWait runs from data without an SPM to asking for one (appendix C); 0 for never.
	SPMRequestWait sim.Time `bounds:"0.."`
	ReceiveWindow  Capacity // Automatic for as many packets as the sender's
	EvictData      bool     // a full receive window also drops the good packets that wait in it
	// JoinHistory is the packets before its first that a receiver which joins late may ask for (9.4).
	JoinHistory int `bounds:"0..1000000000"`
	// If these are set, servers adapt the back-off between them, from NAKBackoff on (appendix E).
	LeastBackoff, MostBackoff sim.Time

	// Parity (appendix A). There is none unless it is proactive, on demand or both.
	FECGroup     int  `bounds:"2..128,0"` // packets of data
	FECProactive int  // parity packets after each group
	FECOnDemand  bool // receivers ask for parity, and not for single packets

	// The sender and repair servers (5.2, 5.3).
	RepairHold       sim.Time `bounds:"0.."` // from a NAK to its repair
	RepairToSubgroup bool     // rather than down the links that asked
	NCFToSubgroup    bool     // likewise. A repair then goes there too, as the NCF has silenced all
	Window, Store    Capacity // the sender's, and a repair server's
	WindowByMTU      bool     // a Window that is a time holds what the rate limit fits in packets of MTUBytes
	RepairPace       Pace     // of the sender only
	NullNAKs         bool     // a repair server tells the sender of each repair (9.5)

	// Packets.
	Headers Headers // which decide their sizes
	Packing bool    // messages that wait at the sender share packets
	// MTUBytes is of an IP packet, and 1500 if 0. It bounds packing where the traffic has no size of message.
	MTUBytes int `bounds:"128..65000,0"`

	// SendQueue is libzmq's ZMQ_SNDHWM: how many messages may wait for the sender, with 0 for no limit.
	SendQueue int `bounds:"1..10000000,0"`

	// The sender's token buckets (5.1.2).
	RateLimitBps       float64  `bounds:"1bps..,0,-1"` // 0 for none
	Bucket             Capacity // Automatic for 1 ms if that holds a packet of MTUBytes, and else 1 s
	RepairsInLimit     bool     // repairs take tokens of RateLimitBps too
	RepairLimitBps     float64  `bounds:"1bps..,0"` // for repairs alone; 0 for none
	LimitsCountHeaders bool     // and not only payload

	// SPMs (5.1.4, 5.1.5).
	OpeningSPMs           int        `bounds:"0..100"`  // before any data
	FirstSPM              sim.Time   `bounds:"0.."`     // of the ambient SPMs
	SPMInterval           sim.Time   `bounds:"1ms..,0"` // between those; 0 for none
	Heartbeats            []sim.Time `bounds:"1ms.."`   // the intervals between SPMs once data pauses
	IdleHeartbeats        bool       // count from each packet, not from when the next is due
	FirstHeartbeatTwice   bool       // after data, the first interval is used twice
	HeartbeatsAfterRepair bool       // a repair starts them again, as data does

	// PGM routers (7.3, 7.4).
	RouterNAKRepeat   sim.Time `bounds:"1ms.."` // between the repeats of a NAK that has no NCF yet
	RouterNCFWait     sim.Time `bounds:"1ms.."` // how long it goes on repeating
	RouterElimination sim.Time `bounds:"0.."`   // NAK_ELIM_IVL: for how long after the NCF no NAK goes up
	RouterDataWait    sim.Time `bounds:"1ms.."` // for how long after the NCF it keeps the state for the repair
	// RouterNCFsOnLink keeps their NCFs to the link that asked, whatever NCFToSubgroup says (7.2).
	RouterNCFsOnLink bool
}

func (s *Settings) hasParity() bool { return s.FECProactive > 0 || s.FECOnDemand }

func (s *Settings) parityFactor() float64 {
	return packetsize.ParityFactor(s.FECProactive, s.FECGroup)
}
