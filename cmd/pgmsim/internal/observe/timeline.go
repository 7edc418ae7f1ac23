package observe

import "pgmsim/sim"

// Activity counts the packets of some time at the publisher.
type Activity struct{ Packets, NAKs, Repairs int }

// A tick is a short time in which something happened.
type tick struct {
	start sim.Time
	Activity
}

const tickLength = 10 * sim.Millisecond

func (s *Session) tick(now sim.Time) *Activity {
	start := now - now%tickLength
	if len(s.ticks) == 0 || s.ticks[len(s.ticks)-1].start != start {
		s.ticks = append(s.ticks, tick{start: start})
	}
	return &s.ticks[len(s.ticks)-1].Activity
}

// Timeline cuts the session into at most so many equal periods, of a round length.
func (s *Session) Timeline(most int) (period sim.Time, periods []Activity) {
	end := s.ticks[len(s.ticks)-1].start
	period = tickLength
	for step := 0; end/period >= sim.Time(most); step++ {
		period = period * []sim.Time{20, 25, 20}[step%3] / 10 // 1, 2, 5, 10
	}
	periods = make([]Activity, end/period+1)
	for _, t := range s.ticks {
		into := &periods[t.start/period]
		into.Packets += t.Packets
		into.NAKs += t.NAKs
		into.Repairs += t.Repairs
	}
	return period, periods
}
