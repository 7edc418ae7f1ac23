package downstream

import (
	"pgmsim/internal/base/fifolink"
	"pgmsim/sim"
)

// A class is the links of a group that have the same bandwidths and queue limits on the way to them.
// It is timed like one link that loses nothing.
type class struct {
	turn             // the latest
	next    turn     // that of the packet which is being sent
	usual   sim.Time // from a server's sending to the end of a turn, for usual data that never waits
	perByte fifolink.ByteTime
	above   *class
	isFirst bool // it is of a server's own links
	limit   int
	backlog *fifolink.Backlog // nil if there is no limit
}

type classKey struct {
	above   *class
	perByte fifolink.ByteTime
	limit   int
}

// leastBranchLinks is the size from which a branch that often has packets of its own gets classes of its own.
const leastBranchLinks = 32

// classify puts a group's links in classes.
func (n *Net) classify(g *Group) {
	shared := map[classKey]*class{}
	for i := range g.Branches {
		b := &g.Branches[i]
		if n.SendsOnLinks && b.last-b.first >= leastBranchLinks {
			b.classes = n.classifyBranch(b, map[classKey]*class{})
			g.classes = append(g.classes, b.classes...)
		} else {
			g.classes = append(g.classes, n.classifyBranch(b, shared)...)
		}
	}
}

// classifyBranch returns the classes that were not known.
func (n *Net) classifyBranch(b *Span, known map[classKey]*class) (added []*class) {
	for l := b.firstLink; l != b.stop; l = l.next {
		key := classKey{above: l.above.class, perByte: l.perByte}
		if l.hasLimit {
			key.limit = n.details[l.node].limit
		}
		if known[key] == nil {
			known[key] = n.newClass(key)
			added = append(added, known[key])
		}
		l.class = known[key]
	}
	return added
}

func (n *Net) newClass(key classKey) *class {
	c := &class{perByte: key.perByte, above: key.above, isFirst: key.above == &n.server, limit: key.limit}
	c.usual = c.above.usual + sim.Time(c.perByte.Of(n.UsualBytes))
	if c.limit > 0 {
		c.backlog = new(fifolink.Backlog)
	}
	return c
}

// A timing sums up the next turns of some classes.
type timing struct {
	clear       sim.Time // when the last is over
	waits       bool     // at some class
	waitsBeyond bool     // at one that is not of a server's own links
	isUsual     bool
}

// timeClasses works out each one's next turn.
func (n *Net) timeClasses(s *Span, bytes int, now sim.Time) timing {
	n.server.next.done = now
	first := s.classes[0]
	shift := max(now, first.done) + sim.Time(first.perByte.Of(bytes)) - first.usual
	var latest, waited, waitedBeyond, unusual sim.Time // the last three are 0 unless that is so anywhere
	for _, c := range s.classes {
		at := c.above.next.done
		start := max(at, c.done)
		done := min(start+sim.Time(c.perByte.Of(bytes)), n.End+1) // past the end, a backlog's length does not matter
		c.next = turn{start: start, done: done}
		latest = max(latest, done)
		waited |= start - at
		if !c.isFirst {
			waitedBeyond |= start - at
		}
		unusual |= done - c.usual - shift
	}
	return timing{clear: latest, waits: waited != 0, waitsBeyond: waitedBeyond != 0, isUsual: unusual == 0}
}

// timeIdleClasses is timeClasses for a packet that finds them all idle.
func (n *Net) timeIdleClasses(s *Span, bytes int, now sim.Time) timing {
	n.server.next.done = now
	latest := now
	for _, c := range s.classes {
		start := c.above.next.done
		c.next = turn{start: start, done: start + sim.Time(c.perByte.Of(bytes))}
		latest = max(latest, c.next.done)
	}
	return timing{clear: latest, isUsual: bytes == n.UsualBytes}
}

// separateFull sets apart the links whose class has no room for the next packet, as each has to tell of its drop.
// The class skips its turn, and so stays like those of its links that lose nothing else.
func (n *Net) separateFull(s *Span) (hasFound bool) {
	for _, c := range s.classes {
		at := c.above.next.done
		if c.limit == 0 || at >= c.done || !c.backlog.IsFull(c.inNs(), int64(at), c.limit) {
			continue
		}
		n.Taken.Overflowed++
		hasFound = true
		for v := s.first; v < s.last; v++ {
			if n.links[v].class == c {
				n.setApart(v, n.links[v].last, true)
			}
		}
	}
	return hasFound
}

// advanceClasses makes each one's next turn its latest.
func (n *Net) advanceClasses(s *Span) {
	for _, c := range s.classes {
		c.turn = c.next
	}
}

// queueAtClasses is advanceClasses for a packet that waits, where queues have limits.
func (n *Net) queueAtClasses(s *Span, bytes int) {
	for _, c := range s.classes {
		at := c.above.next.done
		if c.limit == 0 || at >= c.done || c.backlog.Admit(c.inNs(), int64(at), int64(c.next.done), bytes, c.limit) {
			c.turn = c.next
		}
	}
}

// Link returns the one above a node.
func (n *Net) Link(v sim.Node) *Link { return &n.links[v] }

// A Class names one, for a caller that keeps links of one class together.
type Class struct{ class *class }

// Class is that of a link in a group that has classes.
func (l *Link) Class() Class { return Class{class: l.class} }

// Time is when the latest multicast gets to the nodes of a class that are not apart, less their Delay.
func (c Class) Time() sim.Time { return c.class.next.done }

// Delay is that of the links from the server, with this one.
func (l *Link) Delay() sim.Time { return l.delay }

// UsualTime is when a multicast that IsUsual gets to the nodes that are not apart, less their UsualDelay.
func (g *Group) UsualTime() sim.Time { return g.classes[0].next.done - g.classes[0].usual }

// UsualDelay is how long usual data takes from the server across a link, if it never waits.
func (l *Link) UsualDelay() sim.Time { return l.delay + l.class.usual }
