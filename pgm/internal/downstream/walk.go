package downstream

import (
	"pgmsim/internal/base/lossdraw"
	"pgmsim/sim"
)

// This file takes a packet over links one at a time.

// A sending is a packet on its way down.
type sending struct {
	sim.Packet
	crossings int64 // the links that it was put on so far
}

// walk crosses a span whose links all keep their own times.
func (n *Net) walk(s *Span, p *sending) {
	clear(n.Reached[s.FirstWord : s.LastWord+1])
	for l := s.firstLink; l != s.stop; {
		if n.walkOver(s, l, p) {
			l = l.next
		} else {
			l = l.skip
		}
	}
}

func (n *Net) walkOver(s *Span, l *Link, p *sending) (arrives bool) {
	arrives = n.cross(l, p, l.above.done)
	s.keepApartBusy(l.done)
	if arrives {
		n.Reached.Add(l.node)
	}
	return arrives
}

// cross reports whether a packet that comes to a link at a time gets to its other end.
func (n *Net) cross(l *Link, p *sending, at sim.Time) bool {
	next := turn{start: max(at, l.done)}
	// Past the end, the length of a backlog no longer matters.
	next.done = min(next.start+sim.Time(l.perByte.Of(p.Bytes)), n.End+1)
	if l.isSpecial || l.hasLimit && at < l.done {
		return n.crossInDetail(l, p, at, next)
	}
	l.turn = next
	p.crossings++
	return lossdraw.Draw(l.key, uint64(p.Fate)) >= l.loss && next.done+l.delay <= n.End
}

func (n *Net) crossInDetail(l *Link, p *sending, at sim.Time, next turn) bool {
	d := &n.details[l.node]
	if d.isIn(absence, at) {
		return false
	}
	if l.hasLimit && at < l.done && !d.ownBacklog().Admit(l.inNs(), int64(at), int64(next.done), p.Bytes, d.limit) {
		n.overflow(l, p.Packet, at)
		return false
	}
	l.turn = next
	p.crossings++
	isLost := d.script.Hits(p.Kind) || lossdraw.Draw(l.key, uint64(p.Fate)) < l.loss
	if isLost || d.bursts != nil && d.bursts.SpellAt(p.Slot).IsBad || next.done+l.delay > n.End {
		return false
	}
	if d.isIn(outage, next.start) {
		n.OnDiscard(sim.Discard{Crossing: sim.Crossing{Link: l.node, Outcome: sim.Lost}, Packet: p.Packet})
		return false
	}
	return true
}

func (n *Net) overflow(l *Link, p sim.Packet, at sim.Time) {
	n.Overflows++
	backlog := n.details[l.node].backlog
	n.OnDiscard(sim.Discard{
		Crossing:     sim.Crossing{Link: l.node, Start: at + l.above.delay, Outcome: sim.Overflowed},
		Packet:       p,
		BusySince:    sim.Time(backlog.SinceNs) + l.above.delay,
		ArrivedBytes: backlog.ArrivedBytes,
	})
}

// Unicast is Send along the way to one node of a branch.
func (n *Net) Unicast(branch *Span, to sim.Node, packet sim.Packet, now sim.Time) (crossings int64) {
	n.takeApart(branch, now)
	n.links[serverSlot].done = now
	clear(n.Reached[branch.FirstWord : branch.LastWord+1])
	p := sending{Packet: packet}
	for v := branch.first; v <= to; v++ {
		l := &n.links[v]
		isOnTheWay := l.last > to
		if isOnTheWay && !n.walkOver(branch, l, &p) {
			break
		}
	}
	return p.crossings
}
