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
	above   int32
	limit   int32
	backlog *fifolink.Backlog // nil if there is no limit
}

type classKey struct {
	perByte      fifolink.ByteTime
	above, limit int32
}

// leastBranchLinks is the size from which a branch that often has packets of its own gets classes of its own.
const leastBranchLinks = 32

// classify puts a group's links in classes.
func (n *Net) classify(g *Group) {
	g.firstClass = int32(len(n.classes))
	shared := map[classKey]int32{}
	isLarge := func(b *Span) bool { return n.SendsOnLinks && b.last-b.first >= leastBranchLinks }
	for i := range g.Branches {
		if b := &g.Branches[i]; !isLarge(b) {
			n.classifyBranch(b.first, shared)
		}
	}
	for i := range g.Branches {
		if b := &g.Branches[i]; isLarge(b) {
			b.firstClass = int32(len(n.classes))
			n.classifyBranch(b.first, map[classKey]int32{})
			b.lastClass = int32(len(n.classes))
		}
	}
	g.lastClass = int32(len(n.classes))
}

func (n *Net) classifyBranch(first sim.Node, known map[classKey]int32) {
	for v := first; v < n.links[first].last; v++ {
		l := &n.links[v]
		key := classKey{perByte: l.perByte, above: l.above.class}
		if l.hasLimit {
			key.limit = int32(n.details[v].limit)
		}
		if known[key] == serverSlot {
			known[key] = n.addClass(key)
		}
		l.class = known[key]
	}
}

func (n *Net) addClass(key classKey) int32 {
	c := class{perByte: key.perByte, above: key.above, limit: key.limit}
	c.usual = n.classes[c.above].usual + sim.Time(c.perByte.Of(n.UsualBytes))
	if c.limit > 0 {
		c.backlog = new(fifolink.Backlog)
	}
	n.classes = append(n.classes, c)
	return int32(len(n.classes) - 1)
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
	n.classes[serverSlot].next.done = now
	classes := n.classes[s.firstClass:s.lastClass]
	first := &classes[0]
	shift := max(now, first.done) + sim.Time(first.perByte.Of(bytes)) - first.usual
	var latest, waited, waitedBeyond, unusual sim.Time // the last three are 0 unless that is so anywhere
	for i := range classes {
		c := &classes[i]
		at := n.classes[c.above].next.done
		start := max(at, c.done)
		done := min(start+sim.Time(c.perByte.Of(bytes)), n.End+1) // past the end, a backlog's length does not matter
		c.next = turn{start: start, done: done}
		latest = max(latest, done)
		waited |= start - at
		if c.above != serverSlot {
			waitedBeyond |= start - at
		}
		unusual |= done - c.usual - shift
	}
	return timing{clear: latest, waits: waited != 0, waitsBeyond: waitedBeyond != 0, isUsual: unusual == 0}
}

// timeIdleClasses is timeClasses for a packet that finds them all idle.
func (n *Net) timeIdleClasses(s *Span, bytes int, now sim.Time) timing {
	all := n.classes
	all[serverSlot].next.done = now
	classes := all[s.firstClass:s.lastClass]
	latest := now
	for i := range classes {
		c := &classes[i]
		start := all[c.above].next.done
		c.next = turn{start: start, done: start + sim.Time(c.perByte.Of(bytes))}
		latest = max(latest, c.next.done)
	}
	return timing{clear: latest, isUsual: bytes == n.UsualBytes}
}

// separateFull sets apart the links whose class has no room for the next packet, as each has to tell of its drop.
// The class skips its turn, and so stays like those of its links that lose nothing else.
func (n *Net) separateFull(s *Span) (hasFound bool) {
	for index := s.firstClass; index < s.lastClass; index++ {
		c := &n.classes[index]
		at := n.classes[c.above].next.done
		if c.limit == 0 || at >= c.done || !c.backlog.IsFull(c.inNs(), int64(at), int(c.limit)) {
			continue
		}
		n.Taken.Overflowed++
		hasFound = true
		for v := s.first; v < s.last; v++ {
			if n.links[v].class == index {
				n.setApart(v, n.links[v].last, true)
			}
		}
	}
	return hasFound
}

// advanceClasses makes each one's next turn its latest.
func (n *Net) advanceClasses(s *Span) {
	classes := n.classes[s.firstClass:s.lastClass]
	for i := range classes {
		classes[i].turn = classes[i].next
	}
}

// queueAtClasses is advanceClasses for a packet that waits, where queues have limits.
func (n *Net) queueAtClasses(s *Span, bytes int) {
	for index := s.firstClass; index < s.lastClass; index++ {
		c := &n.classes[index]
		at := n.classes[c.above].next.done
		if c.limit == 0 || at >= c.done || c.backlog.Admit(c.inNs(), int64(at), int64(c.next.done), bytes, int(c.limit)) {
			c.turn = c.next
		}
	}
}

// ClassOf returns that of the link above a node.
func (n *Net) ClassOf(v sim.Node) int32 { return n.links[v].class }

// ClassTime is when the latest multicast gets to the nodes of a class that are not apart, less their Delay.
func (n *Net) ClassTime(class int32) sim.Time { return n.classes[class].next.done }

// Delay is that of the links from a node's server.
func (n *Net) Delay(v sim.Node) sim.Time { return n.links[v].delay }

// UsualTime is when a multicast that IsUsual gets to the nodes that are not apart, less their UsualDelay.
func (n *Net) UsualTime(g *Group) sim.Time {
	first := &n.classes[g.firstClass]
	return first.next.done - first.usual
}

// UsualDelay is how long usual data takes from a node's server, if it never waits.
func (n *Net) UsualDelay(v sim.Node) sim.Time {
	return n.links[v].delay + n.classes[n.links[v].class].usual
}
