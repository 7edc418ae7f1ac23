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
	QueueDrops                int64
	NAKsHeard                 int64 // by any server or router
	SenderParity, Parity      int64
	Rebuilt                   int64
	NullNAKs                  int64
	Excused                   int64 // pairs of a packet and a receiver that left while it waited for it
	AppExcused                int64 // pairs of a message and a receiver that was away
}

// CountAtReceiver takes the notes of a receiver that are not about a packet's delivery.
func (c *Counts) CountAtReceiver(n role.Note) {
	switch n.Action {
	case role.Rebuilt:
		c.Rebuilt++
	case role.Repaired, role.Encoded: // off the tree
		c.CountAtServer(false, n)
	}
}

// CountAtServer takes the note of a node that serves. A repair server's include what it does as a receiver.
func (c *Counts) CountAtServer(isSender bool, n role.Note) {
	switch {
	case n.Action == role.Asked && isSender:
		c.SenderNAKs++
		c.NAKsHeard++
	case n.Action == role.AskedMore && isSender:
		c.SenderListed++
	case n.Action == role.Asked:
		c.NAKsHeard++
	case n.Action == role.Repaired && isSender:
		c.SenderRepairs++
		c.Repairs++
	case n.Action == role.Repaired:
		c.Repairs++
	case n.Action == role.Encoded && isSender:
		c.SenderParity++
		c.Parity++
	case n.Action == role.Encoded:
		c.Parity++
	case n.Action == role.GotNullNAK:
		c.NullNAKs++
	}
}

// addCounts leaves out the sender's counts, which no copy has.
func (c *Counts) addCounts(from *Counts) {
	c.NAKs += from.NAKs
	c.NAKsHeard += from.NAKsHeard
	c.Repairs += from.Repairs
	c.Parity += from.Parity
	c.Rebuilt += from.Rebuilt
	c.QueueDrops += from.QueueDrops
	for kind := range c.Crossings {
		c.Crossings[kind] += from.Crossings[kind]
		c.CrossedBytes[kind] += from.CrossedBytes[kind]
	}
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
