package downstream

import (
	"pgmsim/internal/base/lossdraw"
	"pgmsim/sim"
)

// This file is the inner loop where losses are many: the walk over at most a word of links that have one bandwidth
// and no details.

func (n *Net) findEvenSpans(g *Group) {
	n.findEven(&g.Span)
	for i := range g.Branches {
		n.findEven(&g.Branches[i])
	}
}

func (n *Net) findEven(s *Span) {
	const mostBytes = 1 << 17 // more than any packet has
	s.evenUntil = -1
	if s.HasClasses() || s.last-s.first > WordBits {
		return
	}
	perByte := n.links[s.first].perByte
	for v := s.first; v < s.last; v++ {
		if l := &n.links[v]; l.isSpecial || l.hasLimit || l.perByte != perByte {
			return
		}
	}
	s.evenUntil = n.End - s.group.longestDelay - sim.Time(s.last-s.first)*sim.Time(perByte.Of(mostBytes))
}

// walkEven takes a packet from one link up to another. It returns the bits of those that it gets across,
// how many it is put on, and when the last is done with it.
func walkEven(l, stop *Link, transmit sim.Time, fate sim.Stream) (reached uint64, crossings int64, latest sim.Time) {
	for l != stop {
		done := max(l.above.done, l.done) + transmit
		l.done = done
		latest = max(latest, done)
		crossings++
		if lossdraw.Draw(l.key, uint64(fate)) < l.loss {
			l = l.skip
			continue
		}
		reached |= l.bit
		l = l.next
	}
	return reached, crossings, latest
}
