package fast

import (
	"math"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/uniform"
	"pgmsim/sim"
)

// A gapIndex knows, from the roles' notes, which nodes have a gap among the numbers that end in the same bits.
type gapIndex struct {
	counts []uint8              // by node, then row
	sets   [gapRows]uniform.Set // by row: the nodes whose count is above 0
	union  uniform.Set
}

const gapRows = 128

func newGapIndex(nodes int) gapIndex {
	words := uniform.Words(nodes)
	g := gapIndex{counts: make([]uint8, gapRows*nodes), union: make(uniform.Set, words)}
	all := make(uniform.Set, gapRows*words)
	for row := range g.sets {
		g.sets[row] = all[row*words : (row+1)*words]
	}
	return g
}

// set has every node with a gap for a packet, and perhaps others.
func (g *gapIndex) set(seq int32) uniform.Set { return g.sets[uint32(seq)%gapRows] }

// unionFor is set for all the numbers of a packet that has options. It holds until the next call.
func (g *gapIndex) unionFor(p role.Packet) uniform.Set {
	isOfGroup := p.Kind == role.Parity || p.IsForParity()
	if p.More() == nil && !isOfGroup {
		return g.set(p.Seq)
	}
	copy(g.union, g.set(p.Seq))
	for _, seq := range p.More() {
		g.addToUnion(seq)
	}
	for seq := p.Seq + 1; seq < p.Options.GroupEnd; seq++ {
		g.addToUnion(seq)
	}
	return g.union
}

func (g *gapIndex) addToUnion(seq int32) {
	for i, word := range g.set(seq) {
		g.union[i] |= word
	}
}

func (g *gapIndex) count(v sim.Node, seq int32) *uint8 {
	return &g.counts[int(v)*gapRows+int(uint32(seq)%gapRows)]
}

// open lets a count that reaches the top stay there, which only costs time.
func (g *gapIndex) open(v sim.Node, seq int32) {
	count := g.count(v, seq)
	if *count < math.MaxUint8 {
		*count++
	}
	g.set(seq).Add(v)
}

func (g *gapIndex) close(v sim.Node, seq int32) {
	count := g.count(v, seq)
	if *count < math.MaxUint8 {
		*count--
	}
	if *count == 0 {
		g.set(seq).Remove(v)
	}
}
