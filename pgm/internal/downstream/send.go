package downstream

import (
	"math/bits"

	"pgmsim/sim"
)

// Send sends a packet from a server down a span, and returns the number of links that it is put on.
// Reached and ArrivalAt then tell of it, until the next.
func (n *Net) Send(s *Span, packet sim.Packet, now sim.Time) (crossings int64) {
	if max(now, s.group.anyBusy.apart) > s.evenUntil {
		return n.sendInGeneral(s, packet, now)
	}
	if s.group.HasClasses() {
		n.takeApart(s, now)
	}
	s.firstLink.above.done = now
	transmit := sim.Time(s.firstLink.perByte.Of(packet.Bytes))
	reached, crossings, latest := walkEven(s.firstLink, s.stop, transmit, packet.Fate)
	s.keepApartBusy(latest)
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

// ArrivalAt is when the latest packet gets across a link that it has Reached. It takes the link's word of Apart.
func (l *Link) ArrivalAt(apart uint64) sim.Time {
	if apart&l.bit != 0 {
		return l.done + l.delay
	}
	return l.class.next.done + l.delay
}

// sendByClass walks the links that are apart only if their times could differ from their classes'.
// A link that has only missed packets is never later than its class. So it waits only if the class does.
func (n *Net) sendByClass(g *Group, s *Span, p *sending, now sim.Time) {
	n.Taken.ByClass++
	if s != &g.Span {
		n.Taken.DownBranch++
	}
	before := s.busy()
	isIdle := before.classes <= now
	var times timing
	if isIdle {
		times = n.timeIdleClasses(s, p.Bytes, now)
	} else {
		times = n.timeClasses(s, p.Bytes, now)
	}
	n.IsUsual = times.isUsual
	mustWalk := times.waitsBeyond || now < before.apart
	mayOverflow := times.waits && g.hasLimits
	if mayOverflow && n.separateFull(s) {
		mustWalk = true
	}
	// No link, of its class or apart, is done with the packet later than this.
	latest := max(g.anyBusy.classes, g.anyBusy.apart, now) + times.clear - now
	if g.hasSpells(latest) && n.watchSpells(g, now, latest) {
		mustWalk = true
	}
	if times.clear+g.longestDelay > n.End {
		n.setApart(s.first, s.last, !isIdle)
		mustWalk = true
	}
	if len(g.bursty) > 0 {
		n.findBursts(g, p.Slot)
	}
	n.reach(s, p, before.classes, mustWalk)
	s.keepClassesBusy(times.clear)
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
func (n *Net) reach(s *Span, p *sending, classesBusyUntil sim.Time, walks bool) {
	n.draws.Losses(n.lost, int(s.first), int(s.last), uint64(p.Fate))
	cutUntil := s.first // the end of the latest branch that the packet does not get into
	for word := s.FirstWord; word <= s.LastWord; word++ {
		reached := ^n.absent[word]
		if word == s.LastWord || WordOf(cutUntil) >= word {
			reached &= bitsBetween(word, cutUntil, s.last)
		}
		var walked, lostOn uint64
		if walks {
			walked = n.apart[word]
		}
		for stops := (n.lost[word] | n.bad[word] | walked) & reached; stops != 0; stops &= (stops - 1) & reached {
			l := &n.links[Lowest(word, stops)]
			switch {
			case walked&l.bit == 0:
				lostOn |= l.bit
				if l.last > l.node+1 {
					n.setApart(l.node+1, l.last, classesBusyUntil > l.class.next.done)
				}
			case n.crossApart(s, l, p):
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
