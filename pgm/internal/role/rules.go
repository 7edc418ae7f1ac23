package role

import "pgmsim/sim"

// ReceiverRules are the settings of section 6 that all receivers share.
type ReceiverRules struct {
	// The time-outs allowed before the one that gives up; below 0 for no limit.
	NCFRetries, DataRetries int32
	// WaitGrowth multiplies a wait at each of its time-outs; 0 for none.
	WaitGrowth float64

	SPMsRevealLoss, RepairsRevealLoss, NCFsRevealLoss bool

	ListLength     int  // the most numbers in one NAK; 0 for no lists
	RepeatsList    bool // the first number of a list goes again, as a plain NAK
	BackoffsInTurn bool // a back-off cannot end before one that began earlier

	NeedsSPM   bool     // without one, a loss is given up instead of asked for
	SPMRequest sim.Time // how long after its first data it asks for one (appendix C); 0 for never

	WindowPackets int32 // RXW_SIZE
	// ForgetAfter is how many later packets it takes until a late copy of one that is given up is of no more use.
	ForgetAfter int32
	EvictsData  bool // a full window also drops the good packets that wait in it

	Parity      ParityRules
	JoinHistory int32 // how many packets before its first a receiver that joins late may ask for (9.4)
}

// ParityRules are OPT_PARITY_PRM (appendix A). The zero value has no parity.
type ParityRules struct {
	GroupPackets int32 // a power of two
	Proactive    int32 // parity packets after each group
	OnDemand     bool
}

// firstOf returns the first number of a packet's group.
func (r *ParityRules) firstOf(seq int32) int32 { return seq &^ (r.GroupPackets - 1) }

// keyOf returns what stands for a packet's group among repair states. It is below 0, where no packet's number is.
func (r *ParityRules) keyOf(seq int32) int32 { return ^(seq / r.GroupPackets) }

// TuningRules are those of the back-off that adapts (appendix E). The zero value leaves it as it is.
type TuningRules struct {
	First, Least, Most sim.Time
	// Memory is for how long after a NAK another for the same packet counts as a duplicate.
	Memory sim.Time
}

// RepairRules are the settings of sections 5.2 and 5.3.
type RepairRules struct {
	Hold             sim.Time
	RepairToSubgroup bool // rather than down the links that asked
	NCFToSubgroup    bool
	WindowPackets    int32
	NullNAKs         bool // tell the sender of each repair (9.5)
	Parity           ParityRules
	Tuning           TuningRules
}

// A Pace is when a sender gets round to the repairs that it has queued.
type Pace uint8

// The paces. An event is a NAK, or the timer of the SPMs.
const (
	AtOnce       Pace = iota
	OnePerEvent       // as OpenPGM does if it is called once for each
	RoundedTimer      // the same, but on the timer it mostly sends all, as libzmq does
)

// SenderRules are the settings of section 5.1.
type SenderRules struct {
	Repair RepairRules
	Pace   Pace
	Until  sim.Time // no new data leaves from then on

	Limit, RepairLimit Limit
	RepairsInLimit     bool
	HeaderBytes        int // what the limits count beside a packet's payload

	OpeningSPMs           int
	FirstSPM, SPMInterval sim.Time
	Heartbeats            []sim.Time
	IdleHeartbeats        bool // count from each packet, not from when the next is due
	FirstHeartbeatTwice   bool
	HeartbeatsAfterRepair bool
}

// RouterRules are the settings of section 7.
type RouterRules struct {
	NAKRepeat     sim.Time // between the repeats of a NAK that has no NCF yet
	NCFWait       sim.Time // NAK_RPT_IVL
	Elimination   sim.Time // NAK_ELIM_IVL
	DataWait      sim.Time // NAK_RDATA_IVL
	NCFToSubgroup bool
	Parity        ParityRules
	Tuning        TuningRules
}
