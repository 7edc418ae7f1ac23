package role

// A Note tells the driver what a role has done about one sequence number. It has no effect on the protocol.
type Note struct {
	Action Action
	Fault  // of Skipped
	Seq    int32
}

// An Action is what a Note tells of.
type Action uint8

// What a receiver does. A gap starts with Missed or Overlooked, and ends with Recovered or Forgot.
const (
	Received   Action = iota // a first copy that fills no gap
	Missed                   // it sees the gap, and backs off
	Overlooked               // a gap that it will never ask for
	Suppressed               // an NCF spares it a NAK
	GaveUp                   // it stops asking, but would still accept a repair
	Recovered                // a first copy that fills a gap
	Forgot                   // no repair can come any more
	Released                 // the application now has, in order, all before this number that was not Skipped
	Skipped                  // it has all before this packet, and never gets this one
)

// What happens to few receivers.
const (
	Overflowed Action = iota + Skipped + 1 // its host has no room for a packet
	Rebuilt                                // from parity; Recovered follows
	Joined
	Started // it has heard its first packet since it joined, and wants all from this number on
	Left
)

// What a server does.
const (
	Asked      Action = iota + Left + 1 // a NAK has reached it
	AskedMore                           // for this number too
	Repaired                            // it has made a repair, however many links that takes
	Encoded                             // likewise, a parity packet
	GotNullNAK                          // a null NAK has reached the sender
	FellBack                            // it no longer counts on a repairer. A receiver tells of this too
	Eliminated                          // a router keeps a NAK from going up
	Discarded                           // a router has no state for a repair, or a server no longer has the packet
	Ignored                             // a NAK for this number has reached a repairer that has failed
)

// A Cause is why a receiver lacks a packet.
type Cause uint8

// The causes.
const (
	StillAsking Cause = iota
	OutOfNCFRetries
	OutOfDataRetries
	PastTrail  // of its server's window
	PastWindow // its own
	BehindGap  // it had the packet, and its full window dropped it with the gap before it
	NoSPM
	Unnoticed
)

// A Fault is what is known of why a receiver lacks a packet.
type Fault struct {
	Cause Cause
	// Unconfirmed says that it has sent a NAK, and that no NCF has ever come.
	Unconfirmed bool
	// ServersAbove is 0 unless a repair server had given the packet up: 1 for its own, 2 for the next, and so on.
	// The rest is then that server's.
	ServersAbove uint8
}
