package downstream

import "pgmsim/sim"

// This file is how links leave their class, and rejoin it.

// setApart gives the links from one up to another the times of their classes, unless they have their own already.
// If the classes will be idle when the next packet comes, a link may as well keep whatever times it had,
// which are no later.
func (n *Net) setApart(first, last sim.Node, areClassesBusy bool) {
	for word := WordOf(first); word <= WordOf(last-1); word++ {
		leaving := bitsBetween(word, first, last) &^ n.apart[word]
		n.apart[word] |= leaving
		for ; leaving != 0 && areClassesBusy; leaving &= leaving - 1 {
			n.copyClass(Lowest(word, leaving))
		}
	}
}

func (n *Net) copyClass(v sim.Node) {
	l := &n.links[v]
	c := l.class
	l.turn = c.turn
	if l.hasLimit {
		n.details[v].ownBacklog().Copy(c.backlog, c.inNs())
	}
}

// takeApart comes before a packet that the rest of the span's classes do not get.
func (n *Net) takeApart(s *Span, now sim.Time) {
	if s.FirstWord != s.LastWord || s.firstBits&^n.apart[s.FirstWord] != 0 {
		n.setApart(s.first, s.last, s.busy().classes > now)
	}
}

// crossApart takes a packet that the classes get too over a link that is apart, and reports whether it arrives.
// The link rejoins its class if that has the same times from now on.
func (n *Net) crossApart(s *Span, l *Link, p *sending) bool {
	c := l.class
	isBelowApart := n.apart.Has(l.above.node)
	classAt := c.above.next.done
	at := classAt
	if isBelowApart {
		at = l.above.done
	}
	areBothIdle := max(l.done, c.done) <= at
	before := p.crossings
	arrives := n.cross(l, p, at)
	isAlike := p.crossings > before && l.done == c.next.done && (areBothIdle || !l.hasLimit)
	switch {
	case isAlike && !isBelowApart && !l.isUnderWatch:
		n.Taken.Rejoined++
		n.apart.Remove(l.node)
	case l.done > c.next.done:
		s.keepApartBusy(l.done)
	// A full class skips its turn. And a wait at a server's own link does not of itself lead to a walk.
	case l.hasLimit && c.done > classAt || c.isFirst:
		s.keepApartBusy(c.next.done)
	}
	return arrives
}

// Apart has the nodes that the latest packet, if it reaches them, may do so at another time than their class.
func (n *Net) Apart() Set { return n.apart }
