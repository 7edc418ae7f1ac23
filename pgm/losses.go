package pgm

import (
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// Losses count, by cause, the pairs of a packet and a receiver whose application never had it. That takes in a
// packet which came after it was given up, one that a full window dropped, and one that a gap held up to the end.
type Losses struct {
	Window      int64 // the packet left the sender's window, or the receiver's
	Store       int64 // it left a repair server's store
	NCFRetries  int64 // the receiver ran out of retries while it waited for an NCF
	DataRetries int64 // or while it waited for the repair
	Drain       int64 // it was still being asked for at the end
	Unnoticed   int64 // nothing revealed the loss, or the packet was still on its way
	NoSPM       int64 // the receiver had seen no SPM, so it could not ask
	AtJoin      int64 // it came after the receiver joined, but before the first packet that it heard
	Unread      int64 // these are messages: they came, but a slow application had not read them at the end
	SendQueue   int64 // these are messages too: the sender's queue had no room for them
}

// A Cause is what ended the wait for a message.
type Cause string

// The causes. Those without a comment are as in Losses.
const (
	LeftWindow        = Cause(tally.LeftWindow)        // the sender's, or a receiver's of the same size
	LeftReceiveWindow = Cause(tally.LeftReceiveWindow) // any other of a receiver or a repair server
	LeftStore         = Cause(tally.LeftStore)
	OutOfNCFRetries   = Cause(tally.OutOfNCFRetries)
	OutOfDataRetries  = Cause(tally.OutOfDataRetries)
	StillAsking       = Cause(tally.StillAsking) // when the run ended, or the receiver left
	Unnoticed         = Cause(tally.Unnoticed)
	SkippedByRepair   = Cause(tally.SkippedByRepair) // a repair of a later packet hid the gap
	NoSPM             = Cause(tally.NoSPM)
	AtJoin            = Cause(tally.AtJoin)
	Unsent            = Cause(tally.Unsent)
	Unread            = Cause(tally.Unread)
	FullSendQueue     = Cause(tally.FullSendQueue)
)

// An Obstacle is what a lost packet has met, other than random loss.
type Obstacle string

// The obstacles.
const (
	// ByOutage took the original, or lasted for most of the time in which it was asked for.
	ByOutage     = Obstacle(tally.Outage)
	ByFullQueue  = Obstacle(tally.FullQueue)  // dropped the original
	ByFullBuffer = Obstacle(tally.FullBuffer) // of the receiver, dropped a copy
	ByFailure    = Obstacle(tally.Failure)    // of a repairer, left a NAK for it unanswered
)

// A LossRecord is what one receiver has lost for one reason, as that was known at the moment.
type LossRecord struct {
	Receiver    int      // in the tree, as the other nodes are
	Cause       Cause    // what ended the wait
	Asker       int      // who gave up: the Receiver, or a repair server above it
	Unconfirmed bool     // the Asker has sent a NAK, and no NCF has ever come
	Obstacle    Obstacle // empty if there was none
	ObstacleAt  int      // the lower end of the link, the host or the repairer

	Packets     int64    // 0 for messages that were Unsent, Unread or met a FullSendQueue
	Messages    int64    // each belongs to the first of its packets that was lost
	From, Until sim.Time // when the first of the packets was sent, and the last given up
}

// A FullQueue is what the queue in one direction of a link has dropped.
type FullQueue struct {
	Node             int      // the link's lower end
	Up               bool     // it is the queue towards the sender
	Drops, Originals int64    // packets of any kind, and the ODATA among them
	ArrivalBps       float64  // at which packets came until the first drop; +Inf if all came in one instant
	LongestBusy      sim.Time // for which the link had not been idle, at any drop
}

// An Overload is one direction of a link that was given more than it carries, over all of the sending time.
type Overload struct {
	Node    int     // the link's lower end
	Up      bool    // it is the way towards the sender
	LoadBps float64 // what servers and receivers sent its way, less the mean loss on the links before it
}

// A CutLink is one whose outages have taken data.
type CutLink struct {
	Node      int   // its lower end
	Originals int64 // the ODATA that they took
}

// A SlowReader is how a host's application kept up.
type SlowReader struct {
	Node        int      // the host
	LongestWait sim.Time // of a message that was ready for it
	BufferDrops int64    // data that it had no room for
}

func lossRecordOf(receiver int32, loss tally.Loss) LossRecord {
	return LossRecord{
		Receiver:    int(receiver),
		Cause:       Cause(loss.Cause),
		Asker:       int(loss.Asker),
		Unconfirmed: loss.Unconfirmed,
		Obstacle:    Obstacle(loss.Obstacle),
		ObstacleAt:  int(loss.ObstacleAt),
		Packets:     loss.Packets,
		Messages:    loss.Messages,
		From:        loss.From,
		Until:       loss.Until,
	}
}

// sumUpLosses fills in the totals of the records and of the slow readers.
func (r *Result) sumUpLosses() {
	l := &r.Lost
	totals := map[Cause]*int64{
		LeftWindow: &l.Window, LeftReceiveWindow: &l.Window, LeftStore: &l.Store,
		OutOfNCFRetries: &l.NCFRetries, OutOfDataRetries: &l.DataRetries, StillAsking: &l.Drain,
		Unnoticed: &l.Unnoticed, SkippedByRepair: &l.Unnoticed, NoSPM: &l.NoSPM, AtJoin: &l.AtJoin,
	}
	for _, loss := range r.LossRecords {
		if loss.Packets > 0 {
			*totals[loss.Cause] += loss.Packets
		}
		if loss.Cause == Unread {
			l.Unread += loss.Messages
		}
		if loss.Cause == FullSendQueue {
			l.SendQueue += loss.Messages
		}
		if loss.Unconfirmed {
			r.Unconfirmed += loss.Packets
		}
	}
	for _, reader := range r.SlowReaders {
		r.BufferDrops += reader.BufferDrops
	}
}
