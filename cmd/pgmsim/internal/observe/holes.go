package observe

import (
	"sort"

	"pgmsim/sim"
)

// This file finds where a capture has dropped everything for a while. That is unlike drops at random, for which
// a share can stand.

// shortestHole is in packets, and has to last a while too.
const shortestHole = 10

func (s *Session) isHole(run Span) bool {
	const shortest = 10 * sim.Millisecond
	return run.End-run.First >= shortestHole && s.Packets[run.End-1].SentAt-s.Packets[run.First].SentAt >= shortest
}

func (s *Session) findHoles() {
	var farthest sim.Time
	for _, r := range s.Receivers {
		farthest = max(farthest, r.RoundTrip.Time)
	}
	longestWait := min(farthest+s.Stack.Backoff, s.Duration()/2)
	sentBy := func(at sim.Time) int32 {
		return int32(sort.Search(len(s.Packets), func(i int) bool { return s.Packets[i].SentAt > at }))
	}
	s.settled = sentBy(s.end - longestWait)
	var run Span
	for packet := range int32(len(s.Packets)) {
		if s.Packets[packet].IsMissed {
			continue
		}
		if run.End = packet; s.isHole(run) {
			run.First = sentBy(s.Packets[run.First].SentAt - longestWait)
			if last := len(s.Holes) - 1; last >= 0 && s.Holes[last].End >= run.First {
				run.First = s.Holes[last].First
				s.Holes = s.Holes[:last]
			}
			s.Holes = append(s.Holes, run)
		}
		run.First = packet + 1
	}
}

// ShowsNAKsFor reports whether the publisher's capture was running when the first NAKs for a packet were due.
func (s *Session) ShowsNAKsFor(packet int32) bool {
	return packet < s.settled && !within(s.Holes, packet)
}

// MissedShare is of all the packets, that the publisher's capture has missed.
func (s *Session) MissedShare() float64 { return float64(s.Counts.Missed) / float64(len(s.Packets)) }

// DropShare is of the packets that the publisher's capture has missed, outside its holes.
func (s *Session) DropShare() (dropped Share) {
	for packet := range int32(len(s.Packets)) {
		if s.ShowsNAKsFor(packet) {
			dropped.All++
			if s.Packets[packet].IsMissed {
				dropped.Some++
			}
		}
	}
	return dropped
}

// cutHoles takes out of a subscriber's capture the long runs of gaps of which most were never asked for.
func (s *Session) cutHoles(record *Record) {
	const mostHoles = 50 // more are as good as random
	gaps := record.Gaps
	var kept []int32
	var holes []Span
	for len(gaps) > 0 {
		length, asked := 0, 0
		for ; length < len(gaps) && gaps[length] == gaps[0]+int32(length); length++ {
			if s.request(gaps[length]) != nil {
				asked++
			}
		}
		run := Span{First: gaps[0], End: gaps[0] + int32(length)}
		isDropped := s.isHole(run) && 2*asked < length && !record.hasAskedNear(run)
		if isDropped {
			holes = append(holes, run)
		} else {
			kept = append(kept, gaps[:length]...)
		}
		gaps = gaps[length:]
	}
	if len(holes) <= mostHoles {
		record.Gaps = kept
		record.Holes = holes
	}
}

// hasAskedNear reports whether the host has asked for the last few of a run. If it lost them, those are still in
// the window when it notices.
func (record *Record) hasAskedNear(run Span) bool {
	from := sort.Search(len(record.Asked), func(i int) bool { return record.Asked[i] >= run.End-shortestHole/2 })
	return from+shortestHole/2 <= len(record.Asked) && record.Asked[from+shortestHole/2-1] < run.End
}
