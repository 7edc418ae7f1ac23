package observe

import (
	"slices"

	"pgmsim/sim"
)

// An Unrepaired packet is one that some receiver never got, as far as the captures show.
type Unrepaired struct {
	Seq        uint32
	SentAt     sim.Time
	Unanswered bool // the publisher's capture has no repair after the last NAK
	Receivers  int  // whose captures lack every copy
}

// Unrepaired lists them in order. A NAK in the capture's last second may yet have been answered.
func (s *Session) Unrepaired() []Unrepaired {
	lacking := map[int32]int{}
	for _, r := range s.Receivers {
		if r.Record != nil && !s.Parity.IsUsed() {
			for _, packet := range r.Record.Unrepaired {
				lacking[packet]++
			}
		}
	}
	var list []Unrepaired
	for packet := range int32(len(s.Packets)) {
		u := Unrepaired{Seq: s.FirstSeq + uint32(packet), SentAt: s.Packets[packet].SentAt, Receivers: lacking[packet]}
		u.Unanswered = s.isUnanswered(packet)
		if u.Receivers > 0 || u.Unanswered && s.hasUncapturedAsker(packet) {
			list = append(list, u)
		}
	}
	return list
}

func (s *Session) isUnanswered(packet int32) bool {
	r := s.request(packet)
	switch {
	case r == nil || r.owedSince == 0 || r.owedSince > s.end-sim.Second || within(s.Holes, packet):
		return false
	case s.Counts.Missed > 0 && r.confirmedAt >= r.owedSince: // the capture is likelier to have dropped the repair
		return false
	}
	crossedARepair := r.isRepaired && r.owedSince-r.firstAt < max(s.Stack.DataWait, s.Stack.Backoff)
	return !crossedARepair
}

func (s *Session) hasUncapturedAsker(packet int32) bool {
	return slices.ContainsFunc(s.Receivers, func(r *Receiver) bool {
		_, hasAsked := r.FirstAskFrom(packet)
		return hasAsked && (!r.Record.Covers(packet) || r.Record.IsLog)
	})
}
