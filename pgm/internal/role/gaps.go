package role

import (
	"iter"
	"math"
	"slices"

	"pgmsim/sim"
)

// A phase is where the recovery of one packet stands (6.3).
type phase uint8

const (
	backingOff phase = iota
	awaitingNCF
	awaitingGroup // its transmission group does the asking
	awaitingData
	abandoned // nothing is asked for, though a repair is still accepted
	removed   // the slot is free at the next compaction
)

// A gap is a packet that a node lacks, below the highest that it has heard of.
type gap struct {
	due                       sim.Time // when the phase's timer runs out
	seq                       int32
	ncfTimeouts, dataTimeouts int32
	phase                     phase
	answer                    answer
	cause                     Cause
	serversAbove              uint8 // as in a Fault
}

// An answer is the best that any NAK for a gap has had.
type answer uint8

const (
	notAsked answer = iota
	unconfirmed
	confirmed
)

func (g *gap) noteNAK() { g.answer = max(g.answer, unconfirmed) }

func (g *gap) confirm() {
	g.phase = awaitingData
	g.answer = confirmed
}

func (g *gap) fault() Fault {
	return Fault{Cause: g.cause, Unconfirmed: g.answer == unconfirmed, ServersAbove: g.serversAbove}
}

// inherit takes the fault of a repair server that has given the packet up.
func (g *gap) inherit(f Fault) {
	g.cause = f.Cause
	g.serversAbove = f.ServersAbove
	g.answer = confirmed
	if f.Unconfirmed {
		g.answer = unconfirmed
	}
}

func (g *gap) attempt() int32 { return g.ncfTimeouts + g.dataTimeouts }

func (g *gap) isOpen() bool { return g.phase <= awaitingData }

// A gapSet keeps gaps in order of their numbers, each with a timer. A gap is known by its slot,
// which holds until the next makeRoom.
type gapSet struct {
	slots []gap
	// soonest is no later than any timer, and blocks have such a bound for each run of blockSlots in a large set.
	// A timer that is put off leaves them as they are, which costs less than keeping them tight.
	soonest sim.Time
	blocks  []sim.Time
	live    int32
	first   int32 // the slots before it are removed
	head    int32 // the slots before it are not open, and delivery has passed them
	// hints are the slots in which numbers were last seen, by their low bits. They may be wrong.
	hints [32]uint8
}

const (
	noSlot       = -1
	noSeq        = math.MaxInt32
	bytesPerSlot = 24
	blockSlots   = 64
	leastSlots   = 4
)

// makeRoom prepares for some more gaps, and reports whether the driver had the memory.
func (s *gapSet) makeRoom(driver Driver, more int32) bool {
	return len(s.slots)+int(more) <= cap(s.slots) || s.compact(driver, int(more))
}

// compact squeezes out the removed slots, and grows so that a quarter is left free.
func (s *gapSet) compact(driver Driver, more int) bool {
	size := max(cap(s.slots), leastSlots)
	for 4*(int(s.live)+more) > 3*size {
		size *= 2
	}
	slots := s.slots[:0]
	if size > cap(s.slots) {
		if !driver.Reserve(size * bytesPerSlot) {
			return false
		}
		slots = make([]gap, 0, size)
	}
	if size > blockSlots && size > cap(s.slots) {
		s.blocks = make([]sim.Time, size/blockSlots)
	}
	clear(s.blocks)
	head := int32(0)
	for i := range s.slots {
		if s.slots[i].phase == removed {
			continue
		}
		if int32(i) < s.head {
			head++
		}
		slots = append(slots, s.slots[i])
	}
	s.slots = slots
	s.first = 0
	s.head = head
	return true
}

// add takes a number above all that are there, for which room has been made.
func (s *gapSet) add(seq int32) int {
	*s.hint(seq) = uint8(len(s.slots))
	s.slots = append(s.slots, gap{seq: seq, due: Never})
	s.live++
	return len(s.slots) - 1
}

func (s *gapSet) hint(seq int32) *uint8 { return &s.hints[uint(seq)%uint(len(s.hints))] }

func (s *gapSet) find(seq int32) int {
	slot := int(*s.hint(seq))
	if slot < len(s.slots) && s.slots[slot].seq == seq && s.slots[slot].phase != removed {
		return slot
	}
	return s.search(seq)
}

func (s *gapSet) search(seq int32) int {
	if s.live == 0 {
		return noSlot
	}
	slot := int(s.first)
	for span := len(s.slots) - slot; span > 1; span -= span / 2 {
		// The sign of the difference makes the step, which spares the processor a guess.
		beyond := int((seq - s.slots[slot+span/2].seq) >> 31)
		slot += span / 2 &^ beyond
	}
	g := &s.slots[slot]
	if g.seq != seq || g.phase == removed {
		return noSlot
	}
	*s.hint(seq) = uint8(slot)
	return slot
}

// within yields the slots of the gaps from one number up to another. Those may be removed on the way.
func (s *gapSet) within(first, end int32) iter.Seq[int] {
	return func(yield func(int) bool) {
		slot, _ := slices.BinarySearchFunc(s.slots, first, func(g gap, seq int32) int { return int(g.seq - seq) })
		for ; slot < len(s.slots) && s.slots[slot].seq < end; slot++ {
			if s.slots[slot].phase != removed && !yield(slot) {
				return
			}
		}
	}
}

func (s *gapSet) remove(slot int) {
	s.slots[slot].due = Never
	s.slots[slot].phase = removed
	s.live--
	if s.live == 0 {
		s.slots = s.slots[:0]
		s.first = 0
		s.head = 0
		s.soonest = Never
		return
	}
	for s.slots[s.first].phase == removed {
		s.first++
	}
}

// oldest returns the number of the oldest gap, or noSeq.
func (s *gapSet) oldest() int32 {
	if s.live == 0 {
		return noSeq
	}
	return s.slots[s.first].seq
}

// oldestOpen returns the number of the oldest gap that is still asked for, or noSeq.
func (s *gapSet) oldestOpen() int32 {
	for ; int(s.head) < len(s.slots); s.head++ {
		if s.slots[s.head].isOpen() {
			return s.slots[s.head].seq
		}
	}
	return noSeq
}

func (s *gapSet) setTimer(slot int, due sim.Time) {
	s.slots[slot].due = due
	s.soonest = min(s.soonest, due)
	if s.blocks != nil {
		s.blocks[slot/blockSlots] = min(s.blocks[slot/blockSlots], due)
	}
}
