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
func (s Stream) At(i uint64) Stream {
	const (
		gamma     = 0x9e3779b97f4a7c15
		firstMix  = 0xbf58476d1ce4e5b9
		secondMix = 0x94d049bb133111eb
	)
	x := uint64(s) + (i+1)*gamma
	x = (x ^ x>>30) * firstMix
	x = (x ^ x>>27) * secondMix
	return Stream(x ^ x>>31)
}

// Float returns the stream's own draw, uniform in [0, 1).
func (s Stream) Float() float64 {
	const mantissaBits = 53
	return float64(s>>(64-mantissaBits)) / (1 << mantissaBits)
}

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
