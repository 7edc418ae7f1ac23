package tally

import (
	"math/bits"

	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// Counts are the figures of a run that only add up.
type Counts struct {
	SenderNAKs, SenderRepairs int64
	NAKs, Repairs             int64
	Crossings, CrossedBytes   [role.Kinds]int64
	SenderListed              int64 // the numbers in the sender's NAKs after their first
	BufferDrops               int64
	QueueDrops                int64
	Lost                      [reasons]int64 // pairs of a packet and a receiver
	Unconfirmed               int64          // of those
	NAKsHeard                 int64          // by any server or router
	SenderParity, Parity      int64
	Rebuilt                   int64
	NullNAKs                  int64
	Excused                   int64 // pairs of a packet and a receiver that left while it waited for it
	AppExcused                int64 // pairs of a message and a receiver that was away
}

// A Reason is why a receiver never got a packet.
type Reason uint8

// The reasons.
const (
	LeftWindow Reason = iota
	LeftStore
	OutOfNCFRetries
	OutOfDataRetries
	StillAsking
	Unnoticed
	NoSPM
	AtJoin

	reasons = iota
)

// A Diagnosis is a Reason, and whether the packet's NAKs were never confirmed.
type Diagnosis struct {
	Reason      Reason
	Unconfirmed bool
}

// Diagnose says what a receiver's fault comes to, given who makes its repairs.
func Diagnose(fault role.Fault, fromSender bool) Diagnosis {
	return Diagnosis{Reason: reasonFor(fault.Cause, fromSender), Unconfirmed: fault.Unconfirmed}
}

// Lose counts a packet that a receiver never got.
func (c *Counts) Lose(why Diagnosis) {
	c.Lost[why.Reason]++
	if why.Unconfirmed {
		c.Unconfirmed++
	}
}

func reasonFor(cause role.Cause, fromSender bool) Reason {
	switch cause {
	case role.PastTrail:
		if fromSender {
			return LeftWindow
		}
		return LeftStore
	case role.OutOfNCFRetries:
		return OutOfNCFRetries
	case role.OutOfDataRetries:
		return OutOfDataRetries
	case role.NoSPM:
		return NoSPM
	case role.Unnoticed:
		return Unnoticed
	}
	return StillAsking
}

// A sum adds up times exactly, so that their order does not matter. A billion delays can pass 64 bits.
type sum struct{ low, high uint64 }

func (s *sum) add(t sim.Time) {
	low, carry := bits.Add64(s.low, uint64(t), 0)
	s.low = low
	s.high += carry
}

func (s *sum) merge(other sum) {
	s.add(sim.Time(other.low))
	s.high += other.high
}

func (s sum) float() float64 { return float64(s.high)*(1<<64) + float64(s.low) }
