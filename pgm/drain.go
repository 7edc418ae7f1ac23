package pgm

import (
	"pgmsim/internal/duplex"
	"pgmsim/sim"
)

// This file says when a run ends at the latest.

// NoDrain, as Traffic.Drain, ends the run when the last message is offered. What is then on its way is lost.
const NoDrain = -ms

const usualDrain = 60 * sim.Second

// DrainTime returns how long the run may go on after the last message is offered. Without Traffic.Drain that is a
// minute. A file gets twenty times as long as it needs to pass the narrowest place on top, so that it finishes.
func (s Scenario) DrainTime() sim.Time {
	switch {
	case s.Traffic.Drain == NoDrain:
		return 0
	case s.Traffic.Drain > 0:
		return s.Traffic.Drain
	case s.Traffic.FileBytes == 0:
		return usualDrain
	}
	const room = 20
	longestNs := float64(maxTime)
	if s.Settings.SPMInterval > 0 {
		longestNs = min(longestNs, maxSPMs*float64(s.Settings.SPMInterval)-float64(s.Traffic.Span()+usualDrain))
	}
	packets := float64(s.Traffic.Offered() * s.Traffic.packetsPerMessage())
	neededNs := packets * max(room*s.slowestIntervalNs(), s.roundTripOfWindowNs())
	return usualDrain + sim.Time(max(min(neededNs, longestNs), 0))
}

// slowestIntervalNs is the time between packets at the rate, the rate limit, a link or a reader, whichever is longest.
func (s *Scenario) slowestIntervalNs() float64 {
	t := &s.Traffic
	intervalNs := t.intervalNs()
	passAt := func(bps float64) {
		if bps > 0 {
			intervalNs = max(intervalNs, float64(min(t.PacketBytes, t.messageBytes()))*nsPerByteAt1Bps/bps)
		}
	}
	passAt(s.Settings.RateLimitBps)
	for v := 1; s.Tree != nil && v < s.Tree.Len(); v++ {
		passAt(s.Tree.Link(v).BandwidthBps)
	}
	for _, h := range s.Hosts {
		passAt(h.ReadBps)
		passAt(h.ReadsPerSecond * float64(t.messageBytes()) * nsPerByteAt1Bps / nsPerSecond)
	}
	return intervalNs
}

// roundTripOfWindowNs is what a packet takes when a window has shrunk to one. It is 0 without a window scheme.
func (s *Scenario) roundTripOfWindowNs() float64 {
	if s.Tree == nil || s.Traffic.Control == "" || s.Traffic.Control == CBR {
		return 0
	}
	return duplex.LongestRoundTripMs(s.Tree) * float64(ms)
}

// end is when a run stops at the latest.
func (s *Scenario) end() sim.Time { return s.Traffic.Span() + s.DrainTime() }

// until is when new data stops. Only a plain stream of a given duration does not go on into the drain time.
func (s *Scenario) until() sim.Time {
	t := &s.Traffic
	if t.Packets > 0 || t.FileBytes > 0 || !t.isPlain() {
		return s.end()
	}
	return t.Span()
}
