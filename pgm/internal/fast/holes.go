package fast

import (
	"math"

	"pgmsim/pgm/internal/even"
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// holeCounts know, from the roles' notices, which nodes have a gap among the numbers that end in the same bits.
type holeCounts struct {
	counts []uint8  // by node, then row
	sets   even.Set // by row: the nodes whose count is above 0
	words  int
	union  even.Set
}

const holeRows = 128

func newHoleCounts(nodes int) holeCounts {
	words := even.Words(nodes)
	return holeCounts{
		counts: make([]uint8, holeRows*nodes),
		sets:   make(even.Set, holeRows*words),
		words:  words,
		union:  make(even.Set, words),
	}
}

// set has every node with a gap for a packet, and perhaps others.
func (h *holeCounts) set(seq int32) even.Set { return h.sets[int(uint32(seq)%holeRows)*h.words:] }

// concerned is set for all the numbers of a packet. It holds until the next call.
func (h *holeCounts) concerned(p role.Packet) even.Set {
	if p.Options == nil {
		return h.set(p.Seq)
	}
	return h.unionFor(p)
}

func (h *holeCounts) unionFor(p role.Packet) even.Set {
	isOfGroup := p.Kind == role.Parity || p.IsForParity()
	if p.More() == nil && !isOfGroup {
		return h.set(p.Seq)
	}
	copy(h.union, h.set(p.Seq))
	for _, seq := range p.More() {
		h.addToUnion(seq)
	}
	for seq := p.Seq + 1; seq < p.Options.GroupEnd; seq++ {
		h.addToUnion(seq)
	}
	return h.union
}

func (h *holeCounts) addToUnion(seq int32) {
	for i, word := range h.set(seq)[:h.words] {
		h.union[i] |= word
	}
}

func (h *holeCounts) count(v sim.Node, seq int32) *uint8 {
	return &h.counts[int(v)*holeRows+int(uint32(seq)%holeRows)]
}

// open lets a count that reaches the top stay there, which only costs time.
func (h *holeCounts) open(v sim.Node, seq int32) {
	count := h.count(v, seq)
	if *count < math.MaxUint8 {
		*count++
	}
	h.set(seq).Add(v)
}

func (h *holeCounts) close(v sim.Node, seq int32) {
	count := h.count(v, seq)
	if *count < math.MaxUint8 {
		*count--
	}
	if *count == 0 {
		h.set(seq).Remove(v)
	}
}
