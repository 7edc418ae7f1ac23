package pgm

import "pgmsim/sim"

// A Result is what a run measured.
type Result struct {
	Packets   []PacketResult   // by sequence number
	Receivers []ReceiverResult // by id
	Unsent    int              // offered packets that a limit or a window held back

	// CutShortAt is when a storm reached the limit on memory, which ends the run early. It is 0 otherwise.
	CutShortAt sim.Time

	// ThroughputBps counts the payload that every receiver had by the end of the
	// sending time, with an allowance for the way to the farthest one.
	ThroughputBps float64

	SenderNAKs, SenderRepairs int64          // NAKs that reached the sender, and repairs that it made
	NAKs, Repairs             int64          // made anywhere
	Crossings                 [ACK + 1]int64 // by Kind: packets put on links
	RecoveryBytes             int64          // of NAKs, NCFs and repairs, summed over links
	QueueDrops                int64
	Lost                      Losses

	Acker        int // under PGMCC, the receiver elected for the most packets; else 0
	AckerChanges int
}

// A PacketResult is one packet's fate.
type PacketResult struct {
	SentAt   sim.Time
	Makespan sim.Time // the largest delay among those that got it
	Slowest  int32    // whose delay that is; 0 if nobody got it
	Missing  int32    // receivers that never got it. With any, the packet is incomplete
}

// A ReceiverResult is one receiver's experience.
type ReceiverResult struct {
	Node        int
	Delivered   int
	MeanDelayMs float64 // 0 if nothing was delivered
}

// Losses count, by cause, the pairs of a packet and a receiver that never met.
type Losses struct {
	Window      int64 // the packet left the sender's window
	Store       int64 // it left a repair server's store
	NCFRetries  int64
	DataRetries int64
	Drain       int64 // it was still being asked for at the end
	Unnoticed   int64 // nothing revealed the loss, or the packet was still on its way
}
