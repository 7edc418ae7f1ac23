package fast

import (
	"math"

	"pgmsim/pgm/internal/downstream"
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// A gapIndex knows, from the roles' notes, which nodes have a gap among the numbers that end in the same bits.
type gapIndex struct {
	counts [][gapRows]uint8  // by node
	words  [][gapRows]uint64 // by word of a set: the nodes whose count is above 0
}

const gapRows = 128

func newGapIndex(nodes int) gapIndex {
	return gapIndex{counts: make([][gapRows]uint8, nodes), words: make([][gapRows]uint64, downstream.Words(nodes))}
}

func rowOf(seq int32) uint32 { return uint32(seq) % gapRows }

// in has every node of a word with a gap for a packet, and perhaps others.
func (g *gapIndex) in(word uint, seq int32) uint64 { return g.words[word][rowOf(seq)] }

// inForAll is in for all the numbers of an NCF or of parity.
func (g *gapIndex) inForAll(word uint, p role.Packet) uint64 {
	nodes := g.in(word, p.Seq)
	if p.Options == nil {
		return nodes
	}
	for _, seq := range p.Options.More {
		nodes |= g.in(word, seq)
	}
	for seq := p.Seq + 1; seq < p.Options.GroupEnd; seq++ {
		nodes |= g.in(word, seq)
	}
	return nodes
}

// open lets a count that reaches the top stay there, which only costs time.
func (g *gapIndex) open(v sim.Node, seq int32) {
	count := &g.counts[v][rowOf(seq)]
	if *count < math.MaxUint8 {
		*count++
	}
	g.words[downstream.WordOf(v)][rowOf(seq)] |= downstream.BitOf(v)
}

func (g *gapIndex) close(v sim.Node, seq int32) {
	count := &g.counts[v][rowOf(seq)]
	if *count < math.MaxUint8 {
		*count--
	}
	if *count == 0 {
		g.words[downstream.WordOf(v)][rowOf(seq)] &^= downstream.BitOf(v)
	}
}
