package fast

import (
	"cmp"
	"slices"

	"pgmsim/pgm/internal/even"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// Shortcut: a bare receiver that has its server's latest packet rides along, and is not handed those that follow.
// They go in a timetable, and it gets them all at once when it alights: when it loses one, or before anything
// else is done with it. So its cost follows its losses, and not the packets.
//
// It is exact because each of those packets reaches it a fixed time after leaving, and only extends what it has:
// all alight before a packet that any might heed. Alighting runs its timers between the same packets as before.

// A line is a server's timetable, and the receivers that may ride on it.
type line struct {
	tally.Timetable
	seats  []seat // the latest first, and then in the order of the tree
	riders int32
	next   int32 // the packet that would follow in a row
	// No higher than those of any rider.
	trailStop, seqStop int32
}

type seat struct {
	lateness sim.Time
	node     sim.Node
	index    int32 // in the tree
}

func (z *zone) addLine(s *server) {
	l := new(line)
	first, last := s.group.Nodes()
	for v := first; v < last; v++ {
		m := &z.members[v]
		if z.parts[v] == session.Receiver && m.isBare {
			m.line = l
			m.lateness = z.even.Lateness(v)
			l.seats = append(l.seats, seat{lateness: m.lateness, node: v, index: m.record.Node})
		}
	}
	slices.SortFunc(l.seats, func(a, b seat) int {
		return cmp.Or(cmp.Compare(b.lateness, a.lateness), cmp.Compare(a.index, b.index))
	})
	s.line = l
	z.lines = append(z.lines, l)
}

// sendAlong multicasts the server's highest first copy.
func (z *zone) sendAlong(now sim.Time, s *server, p role.Packet, wave *even.Wave) {
	l := s.line
	leaves, isOnTime := z.even.OnTime(s.group, wave.Bytes, now)
	isHeeded := p.Trail > l.trailStop || p.Seq >= l.seqStop
	if !isOnTime || isHeeded || p.Seq != l.next || l.Len() == tally.LongestTimetable {
		z.emptyLine(l)
	}
	l.next = p.Seq + 1
	wave.Spared = z.even.riders
	wave.Stranded = wave.Stranded[:0]
	arrivals := z.even.Multicast(s.group, wave, now)
	for _, v := range wave.Stranded {
		z.alight(v)
	}
	if l.riders > 0 {
		z.carry(l, p, leaves)
	} else {
		l.Clear(&z.Book.Sheet)
	}
	z.handData(arrivals, p, wave.AlsoWanted)
	for _, a := range arrivals {
		m := &z.members[a.Node]
		if m.line != nil && m.Next() == l.next && !m.Heeds(p) {
			z.board(a.Node, m)
		}
	}
}

func (z *zone) board(v sim.Node, m *member) {
	l := m.line
	trailStop, seqStop := m.Stops()
	if l.riders > 0 {
		trailStop = min(trailStop, l.trailStop)
		seqStop = min(seqStop, l.seqStop)
	}
	l.trailStop = trailStop
	l.seqStop = seqStop
	l.riders++
	m.isRiding = true
	z.even.riders.Add(v)
}

// carry books a packet in its row for all riders.
func (z *zone) carry(l *line, p role.Packet, leaves sim.Time) {
	l.Add(&z.Book.Sheet, p.Seq, leaves)
	row := z.Book.Row(p.Seq)
	row.Missing -= l.riders
	for _, s := range l.seats {
		if z.even.riders.Has(s.node) {
			row.Stretch(leaves+s.lateness-row.SentAt, s.index)
			return
		}
	}
}

func (z *zone) emptyLine(l *line) {
	for i := 0; l.riders > 0; i++ {
		if z.even.riders.Has(l.seats[i].node) {
			z.alight(l.seats[i].node)
		}
	}
	l.Clear(&z.Book.Sheet)
}

func (z *zone) emptyLines() {
	for _, l := range z.lines {
		z.emptyLine(l)
	}
}

// alight gives a rider the packets of its ride.
func (z *zone) alight(v sim.Node) {
	m := &z.members[v]
	l := m.line
	m.isRiding = false
	z.even.riders.Remove(v)
	l.riders--
	for l.Len() > 0 && m.Next() < l.End() {
		first := m.Next()
		end := m.quietUntil()
		if end == first {
			m.runTimers(l.Leaves(first) + m.lateness)
			z.watchMember(v, m)
			continue
		}
		l.Deliver(&m.record, first, end, m.lateness)
		if m.Extend(end - first) {
			l.Release(&z.Book.Sheet, &m.record, first, end, m.lateness)
		}
	}
}

// quietUntil returns the first packet of a ride before which one of the member's timers is due.
func (m *member) quietUntil() int32 {
	latest := m.deadline - m.lateness
	low := m.Next()
	high := m.line.End()
	if m.line.Leaves(high-1) < latest {
		return high
	}
	for low < high {
		middle := low + (high-low)/2
		if m.line.Leaves(middle) < latest {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
