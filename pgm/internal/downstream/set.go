package downstream

import (
	"math/bits"

	"pgmsim/sim"
)

// A Set has a bit for each sim.Node.
type Set []uint64

// WordBits is how many nodes one word has.
const WordBits = 64

// Words returns the length of a Set of so many nodes.
func Words(nodes int) int { return nodes/WordBits + 1 }

// NewSet returns an empty one for so many nodes.
func NewSet(nodes int) Set { return make(Set, Words(nodes)) }

// WordOf returns the word of a Set that a node is in.
func WordOf(v sim.Node) uint { return uint(v) / WordBits }

// BitOf returns its bit in that word.
func BitOf(v sim.Node) uint64 { return 1 << (uint(v) % WordBits) }

// Add puts a node in the set.
func (s Set) Add(v sim.Node) { s[WordOf(v)] |= BitOf(v) }

// Remove takes a node out.
func (s Set) Remove(v sim.Node) { s[WordOf(v)] &^= BitOf(v) }

// Has reports whether a node is in the set.
func (s Set) Has(v sim.Node) bool { return s[WordOf(v)]&BitOf(v) != 0 }

// Put adds a node or removes it.
func (s Set) Put(v sim.Node, isIn bool) {
	if isIn {
		s.Add(v)
	} else {
		s.Remove(v)
	}
}

// Lowest returns the first of some nodes in one word of a set.
func Lowest(word uint, nodes uint64) sim.Node {
	return sim.Node(word*WordBits) + sim.Node(bits.TrailingZeros64(nodes))
}

// bitsBetween has those of one word for the nodes from one up to another. Neither need be in that word.
func bitsBetween(word uint, first, last sim.Node) uint64 {
	base := sim.Node(word * WordBits)
	return ^uint64(0) << uint32(max(first-base, 0)) &^ (^uint64(0) << uint32(max(last-base, 0)))
}
