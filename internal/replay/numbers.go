package replay

import (
	"math"
	"slices"
)

// numbers are the sequence numbers that a flow has carried, unwrapped to 64 bits.
type numbers struct {
	started       bool
	low, next     int64  // the lowest, and the one after the highest
	count         int64  // how many of those came
	holes         []span // that may still be filled, the oldest first
	missedEarlier int64  // before the last restart
}

// A span has its end excluded.
type span struct{ start, end int64 }

const mostHoles = 1024

// add takes a run of numbers, and returns how many of them are new.
func (n *numbers) add(seq uint32, length int) int {
	if !n.started {
		n.started = true
		n.low = int64(seq)
		n.next = int64(seq)
		n.holes = []span{{start: math.MinInt64, end: n.low}}
	}
	start := n.next + int64(int32(seq-uint32(n.next)))
	got := span{start: start, end: start + int64(length)}
	fresh := max(got.end-max(got.start, n.next), 0)
	if got.start < n.next {
		fresh += n.fill(got)
	}
	if got.start > n.next {
		n.holes = append(n.holes, span{start: n.next, end: got.start})
	}
	n.holes = n.holes[max(len(n.holes)-mostHoles, 0):]
	n.low = min(n.low, got.start)
	n.next = max(n.next, got.end)
	n.count += fresh
	return int(fresh)
}

// fill takes a span out of the holes, and returns how much of it was in them.
func (n *numbers) fill(got span) (filled int64) {
	for i := len(n.holes) - 1; i >= 0 && n.holes[i].end > got.start; i-- {
		hole := n.holes[i]
		if hole.start >= got.end {
			continue
		}
		filled += min(hole.end, got.end) - max(hole.start, got.start)
		var left []span
		if hole.start < got.start {
			left = append(left, span{start: hole.start, end: got.start})
		}
		if hole.end > got.end {
			left = append(left, span{start: got.end, end: hole.end})
		}
		n.holes = slices.Replace(n.holes, i, i+1, left...)
	}
	return filled
}

// missing counts the numbers that never came between the lowest and the highest.
func (n *numbers) missing() int64 { return n.missedEarlier + n.next - n.low - n.count }

func (n *numbers) restart() { *n = numbers{missedEarlier: n.missing()} }
