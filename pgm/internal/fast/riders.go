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
// It is exact because each of those packets reaches it a fixed time after leaving, and makes it send nothing.
// Alighting runs its timers between the same packets as before, and hands over any packet that it heeds.

// A line is a server's timetable, and the receivers that may ride on it.
type line struct {
	tally.Timetable
	seats  []seat // the latest first, and then in the order of the tree
	riders int32
	next   int32 // the packet that would follow in a row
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
	if !isOnTime || p.Seq != l.next || l.Len() == tally.LongestTimetable {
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
			m.isRiding = true
			z.even.riders.Add(a.Node)
			l.riders++
		}
	}
}

// carry books a packet in its row for all riders.
func (z *zone) carry(l *line, p role.Packet, leaves sim.Time) {
	l.Add(&z.Book.Sheet, p.Seq, p.Trail, leaves)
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
		if end > first {
			l.Deliver(&m.record, first, end, m.lateness)
			if m.Extend(end - first) {
				l.Release(&z.Book.Sheet, &m.record, first, end, m.lateness)
			}
			continue
		}
		leaves, trail := l.Stop(first)
		z.Book.Row(first).Missing++ // as the role will tell of it again
		z.give(v, leaves+m.lateness, role.Packet{Kind: role.ODATA, Seq: first, Trail: trail})
	}
}

// quietUntil returns the first packet of a ride that does more than extend what the member has.
func (m *member) quietUntil() int32 {
	low := m.Next()
	high := m.line.End()
	if m.isQuietAt(high - 1) {
		return high
	}
	for low < high {
		middle := low + (high-low)/2
		if m.isQuietAt(middle) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

func (m *member) isQuietAt(seq int32) bool {
	leaves, trail := m.line.Stop(seq)
	return leaves+m.lateness < m.deadline && !m.Heeds(role.Packet{Seq: seq, Trail: trail})
}
