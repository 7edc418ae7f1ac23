package sim

import (
	"math/bits"

	"pgmsim/internal/base/lossdraw"
)

// A Stream is a point in a tree of random numbers. It has no state: a draw
// depends on the seed and on the names and indexes that lead to it, never on
// which draws came before. So adding a node changes no other node's draws.
type Stream uint64

// NewStream returns the root of a seed's streams.
func NewStream(seed uint64) Stream { return Stream(0).At(seed) }

// Named returns the stream of that name under s.
func (s Stream) Named(name string) Stream {
	s = s.At(^uint64(len(name)))
	for i := range len(name) {
		s = s.At(uint64(name[i]))
	}
	return s
}

// At returns the i-th stream under s. It is SplitMix64 seeded with s.
func (s Stream) At(i uint64) Stream { return Stream(lossdraw.Split(uint64(s), i)) }

// Float returns the stream's own draw, uniform in [0, 1).
func (s Stream) Float() float64 { return lossdraw.Float(uint64(s)) }

// Below returns the stream's own draw, uniform in [0, n).
func (s Stream) Below(n int64) int64 {
	high, _ := bits.Mul64(uint64(s), uint64(n))
	return int64(high)
}

// Perm returns 0 to n-1 in an order that the stream decides.
func (s Stream) Perm(n int) []int {
	order := make([]int, n)
	for i := range order {
		j := s.At(uint64(i)).Below(int64(i + 1))
		order[i] = order[j]
		order[j] = i
	}
	return order
}

// Meets reports whether an event of probability p happens where two streams
// meet, such as a link's and a packet's.
func (s Stream) Meets(other Stream, p float64) bool { return draw(s, other) < lossdraw.ChanceOf(p) }

func draw(a, b Stream) lossdraw.Chance { return lossdraw.Draw(uint32(a), uint64(b)) }
