package role

import "pgmsim/sim"

// ReceiverRules are the settings of section 6 that all receivers share.
type ReceiverRules struct {
	Backoff sim.Time // NAK_BO_IVL: the upper end of a uniform draw
	// The time-outs allowed before the one that gives up; below 0 for no limit.
	NCFRetries, DataRetries int32

	SPMsRevealLoss, RepairsRevealLoss bool
}

// RepairRules are the settings of sections 5.2 and 5.3.
type RepairRules struct {
	Hold             sim.Time
	RepairToSubgroup bool // rather than down the links that asked
	NCFToSubgroup    bool
	WindowPackets    int32
}

// SenderRules are the settings of section 5.1.
type SenderRules struct {
	Repair RepairRules
	Until  sim.Time // no new data leaves from then on

	Limit          Limit
	RepairsInLimit bool

	FirstSPM, SPMInterval sim.Time
	Heartbeats            []sim.Time
	IdleHeartbeats        bool // count from each packet, not from when the next is due
}

// RouterRules are the settings of section 7.
type RouterRules struct {
	NAKRepeat     sim.Time // between the repeats of a NAK that has no NCF yet
	NCFWait       sim.Time // NAK_RPT_IVL
	Elimination   sim.Time // NAK_ELIM_IVL
	DataWait      sim.Time // NAK_RDATA_IVL
	NCFToSubgroup bool
}
