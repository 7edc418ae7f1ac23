package downstream

import (
	"math/bits"

	"pgmsim/sim"
)

// Send sends a packet from a server down a span, and returns the number of links that it is put on.
// Reached and ArrivalAt then tell of it, until the next.
func (n *Net) Send(s *Span, packet sim.Packet, now sim.Time) (crossings int64) {
	g := s.group
	if max(now, g.lateUntil) > s.evenUntil {
		return n.sendInGeneral(s, packet, now)
	}
	n.takeApart(s, now)
	first := &n.links[s.first]
	first.above.done = now
	reached, crossings, latest := walkEven(first, &n.links[s.last], sim.Time(first.perByte.Of(packet.Bytes)), packet.Fate)
	g.lateUntil = max(g.lateUntil, latest)
	// No two of its links have the same bit, though they may be in two words.
	n.Reached[s.LastWord] = reached &^ s.firstBits
	n.Reached[s.FirstWord] = reached & s.firstBits
	return crossings
}

func (n *Net) sendInGeneral(s *Span, packet sim.Packet, now sim.Time) (crossings int64) {
	p := sending{Packet: packet}
	if s.HasClasses() {
		n.sendByClass(s.group, s, &p, now)
		return p.crossings
	}
	n.takeApart(s, now)
	n.links[serverSlot].done = now
	n.walk(s, &p)
	return p.crossings
}

// ArrivalAt is when the latest packet gets to a node that it has Reached.
func (n *Net) ArrivalAt(v sim.Node) sim.Time {
	l := &n.links[v]
	if n.apart[WordOf(v)]&l.bit != 0 {
		return l.done + l.delay
	}
	return n.classes[l.class].next.done + l.delay
}

// sendByClass walks the links that are apart only if their times could differ from their classes'.
// A link that has only missed packets is never later than its class. So where that does not wait, neither does the link.
func (n *Net) sendByClass(g *Group, s *Span, p *sending, now sim.Time) {
	n.Taken.ByClass++
	if s != &g.Span {
		n.Taken.DownBranch++
	}
	times := n.timeClasses(s, p.Bytes, now)
	n.IsUsual = times.isUsual
	mayOverflow := times.waits && g.hasLimits
	mustWalk := times.waitsBeyond
	if mayOverflow && n.separateFull(g, s, now) {
		mustWalk = true
	}
	// No link, of its class or apart, is done with the packet later than this.
	latest := max(g.clear, g.lateUntil, now) + times.clear - now
	if g.hasSpells(latest) && n.watchSpells(g, now, latest) {
		mustWalk = true
	}
	if times.clear+g.longestDelay > n.End {
		n.setApart(g, s.first, s.last, now)
		mustWalk = true
	}
	if len(g.bursty) > 0 {
		n.findBursts(g, p.Slot)
	}
	n.reach(g, s, p, mustWalk || now < g.lateUntil)
	g.clear = max(g.clear, times.clear)
	if times.waitsBeyond {
		n.Taken.Queued++
	}
	if mayOverflow {
		n.queueAtClasses(s, p.Bytes)
	} else {
		n.advanceClasses(s)
	}
}

// reach follows a packet a word of links at a time, and stops only at those that lose it or are walked.
func (n *Net) reach(g *Group, s *Span, p *sending, walks bool) {
	cutUntil := s.first // the end of the latest branch that the packet does not get into
	for word := s.FirstWord; word <= s.LastWord; word++ {
		reached := bitsBetween(word, cutUntil, s.last) &^ n.absent[word]
		var walked, lostOn uint64
		if walks {
			walked = n.apart[word]
		}
		for stops := (n.lossesIn(word, reached, p) | walked) & reached; stops != 0; stops &= (stops - 1) & reached {
			l := &n.links[Lowest(word, stops)]
			switch {
			case walked&l.bit == 0:
				lostOn |= l.bit
				if l.last > l.node+1 {
					n.setApart(g, l.node+1, l.last, n.classes[l.class].next.done)
				}
			case n.crossApart(g, l, p):
				continue
			}
			cutUntil = l.last
			reached &^= bitsBetween(word, l.node, cutUntil)
		}
		byClass := (reached | lostOn) &^ walked
		p.crossings += int64(bits.OnesCount64(byClass))
		n.apart[word] &^= byClass
		n.Reached[word] = reached
	}
}

// lossesIn has the bits of those among some links of a word that would lose a packet, and perhaps others.
func (n *Net) lossesIn(word uint, links uint64, p *sending) uint64 {
	if links == 0 {
		return 0
	}
	low := bits.TrailingZeros64(links)
	return n.draws.Losses(int(word*WordBits)+low, bits.Len64(links)-low, uint64(p.Fate))<<(low%WordBits) | n.bad[word]
}
