package pgm

import (
	"slices"

	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// A Result is what a run measured.
type Result struct {
	Packets   []PacketResult   // by sequence number; empty if the scenario has OnPacket
	Receivers []ReceiverResult // by id
	Unsent    int              // offered packets that a limit or a window held back, or the send queue dropped

	// These are over the packets that reached every receiver, and 0 if none did. Read them beside IncompletePackets.
	MeanMakespanMs, MedianMakespanMs, P99MakespanMs, MaxMakespanMs float64

	IncompletePackets int // that were sent, and that some receiver never got

	App AppDelay // the delay that applications see, over all receivers

	// FinishedMs is the largest of the Receivers', and +Inf if one of them never finishes.
	FinishedMs float64
	// SendingTime runs from the first offer until the last original has left the sender.
	SendingTime sim.Time

	// CutShortAt is when a storm reached the limit on memory, which ends the run early. It is 0 otherwise.
	CutShortAt sim.Time

	// ThroughputBps counts the payload that every receiver had by the end of the
	// sending time, with an allowance for the way to the farthest one.
	ThroughputBps float64

	SenderNAKs, SenderRepairs int64          // NAKs that reached the sender, and repairs that it made
	NAKs, Repairs             int64          // made anywhere
	Crossings                 [ACK + 1]int64 // by Kind: packets put on links
	RecoveryBytes             int64          // of NAKs, NCFs, repairs and parity, summed over links
	CarriedBytes              int64          // of all packets, likewise
	SenderParity, Parity      int64          // packets made by the sender, and anywhere
	Rebuilt                   int64          // deliveries that came of parity
	NullNAKs                  int64          // that reached the sender
	Excused                   int64          // packets still on their way to a receiver when it left. They are not Lost
	SenderAsked               int64          // the numbers in the sender's NAKs
	BufferDrops               int64          // data that a slow receiver had no room for
	QueueDrops                int64          // packets that found a link's queue full
	Lost                      Losses         // packets that an application never had, by cause

	// What the settings came to, and what the sender made of them. Rates are of originals, with their headers.
	Offered             int     // packets, if no messages were packed together
	Sent                int     // packets
	OfferedBps, SentBps float64 // the traffic's rate, and that of what was sent
	PayloadBps          float64 // what is offered, without headers
	LimitBps            float64 // on the same terms; 0 for none
	// The sender's window, a repair server's store, and a receiver's window.
	WindowPackets, StorePackets, ReceiveWindowPackets int

	// LossRecords account for all of App.Lost, in the order of the Receivers.
	LossRecords []LossRecord
	FullQueues  []FullQueue  // those that have dropped a packet, in the order of the tree
	Overloads   []Overload   // those of the way down first
	CutLinks    []CutLink    // in the order of the LinkSettings
	SlowReaders []SlowReader // the hosts with a rate of reading, in the order of the Receivers

	// Signs of why data was lost or late.
	Unconfirmed int64    // of the Lost, those for which a NAK was sent and no NCF ever came
	NAKsHeard   int64    // NAKs that reached a server or a router
	LongestWait sim.Time // of a message at the sender
	MostWaiting int      // messages at the sender, at once. It is counted only with ZeroMQHeaders
	// By how much the wait at the sender, and the makespan, had grown when sending ended. Each is 0 unless it had
	// doubled and was still rising.
	BacklogGrowth, QueueGrowth sim.Time

	Acker        int // under PGMCC, the receiver elected for the most packets; else 0
	AckerChanges int // how often one was elected, the first time included
}

func (r *Result) takeCounts(counts *tally.Counts) {
	r.SenderNAKs = counts.SenderNAKs
	r.SenderRepairs = counts.SenderRepairs
	r.SenderAsked = counts.SenderNAKs + counts.SenderListed
	r.NAKs = counts.NAKs
	r.Repairs = counts.Repairs
	copy(r.Crossings[:], counts.Crossings[:])
	for kind, bytes := range counts.CrossedBytes {
		r.CarriedBytes += bytes
		if !slices.Contains([]Kind{ODATA, SPM, SPMR, ACK}, Kind(kind)) {
			r.RecoveryBytes += bytes
		}
	}
	r.SenderParity = counts.SenderParity
	r.Parity = counts.Parity
	r.Rebuilt = counts.Rebuilt
	r.NullNAKs = counts.NullNAKs
	r.Excused = counts.Excused
	r.QueueDrops = counts.QueueDrops
	r.NAKsHeard = counts.NAKsHeard
}

// A PacketResult is one packet's outcome.
type PacketResult struct {
	SentAt   sim.Time // when the sender sent it
	Makespan sim.Time // the largest delay among those that got it
	Slowest  int32    // whose delay that is; 0 if nobody got it
	Missing  int32    // receivers that never got it. With any, the packet is incomplete
}

// A ReceiverResult is one receiver's experience.
type ReceiverResult struct {
	Node        int     // in the tree
	Delivered   int     // packets that it got, each counted once
	MeanDelayMs float64 // 0 if nothing was delivered
	NAKs        int64   // that it sent

	// As in AppDelay.
	AppMeanMs, AppP99Ms, AppP999Ms, AppMaxMs float64
	AppLost                                  int64 // the messages that it was owed and never had
	AppExcused                               int64 // the messages that it was not owed, as it joined late or left

	// FinishedMs runs from the first offer until its application has all: the whole of a file, or else what it is
	// owed. It is +Inf if that never happens, and 0 if it is owed nothing.
	FinishedMs float64
}

// AppDelay runs from when the application offers a message to when a receiver's application has it: whole, in
// order, and after any wait at the sender. A message that is given up holds the later ones until then.
type AppDelay struct {
	MeanMs float64 // over what was delivered; 0 if nothing was
	// These are over all that was offered, within 0.8%, and +Inf where they fall on what never came.
	P50Ms, P99Ms, P999Ms, P9999Ms, MaxMs float64

	Offered, Lost int64      // pairs of a message and a receiver; unsent messages are lost
	Bins          []DelayBin // of what was delivered, the shortest first
}

// A DelayBin counts the delays near one value.
type DelayBin struct {
	Ms    float64 // the middle of the bin; for the last, the longest delay
	Count int64   // pairs of a message and a receiver
}
