// Package fifolink has the rules of one direction of a link, for the two networks that follow them:
// package sim's, and the one that the fast driver has for the way down. Times are in ns.
package fifolink

import (
	"math"
	"slices"
)

// A ByteTime is nanoseconds per byte, with a fraction.
type ByteTime int64

const (
	fractionBits    = 16
	nsPerByteAt1Bps = 8e9
)

// ByteTimeAt is that of a bandwidth.
func ByteTimeAt(bps float64) ByteTime {
	return ByteTime(math.Round(nsPerByteAt1Bps * (1 << fractionBits) / bps))
}

// Of is never 0, so that nothing at one node can affect another in the same instant.
func (b ByteTime) Of(bytes int) int64 {
	const half = 1 << (fractionBits - 1)
	return max(1, (int64(b)*int64(bytes)+half)>>fractionBits)
}

// Kinds is how many kinds of packet a link tells apart.
const Kinds = 16

// A Script loses the packets that it was told to, by their kind and their count.
type Script struct {
	seen  [Kinds]int
	drops [Kinds][]int
}

// Drop loses the nth packet of a kind, counted from 1.
func (s *Script) Drop(kind uint8, nth int) { s.drops[kind] = append(s.drops[kind], nth) }

// Hits counts a packet, and reports whether it is lost. It may be called on nil.
func (s *Script) Hits(kind uint8) bool {
	if s == nil {
		return false
	}
	s.seen[kind]++
	return slices.Contains(s.drops[kind], s.seen[kind])
}
