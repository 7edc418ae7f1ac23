package infer

import (
	"math"
	"slices"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/lists"
)

// A witness is a receiver of which something is known.
type witness struct {
	*observe.Receiver
	asks  []observe.Ask // none if NAKs hide the losers
	delay pathDelay

	// It was listening from one packet up to another, as far as is known.
	first, end int32
	// These are set where its NAKs show beyond doubt that it was not.
	joinsLate, leavesEarly bool
	// isEpisodic says that it asks only in a part of the session that is neither the start nor the end.
	isEpisodic bool
}

// A pathDelay is one way, from the publisher.
type pathDelay struct {
	ms, errorMs float64
	source      delaySource
}

type delaySource string

const (
	unmeasured delaySource = ""
	byBothEnds delaySource = "both ends"
	byNAKs     delaySource = "NAKs"
	byClocks   delaySource = "clocks"
)

func findWitnesses(s *observe.Session) []*witness {
	var witnesses []*witness
	for _, r := range s.Receivers {
		w := &witness{Receiver: r, delay: findDelay(s, r)}
		if !s.HidesLosers() {
			w.asks = r.Asks
		}
		if len(w.asks) > 0 || r.Record != nil {
			w.findPresence(int32(len(s.Packets)))
			witnesses = append(witnesses, w)
		}
	}
	return witnesses
}

func findDelay(s *observe.Session, r *observe.Receiver) pathDelay {
	roundTrip := r.RoundTrip
	var clock observe.Clock
	if r.Record != nil {
		clock = r.Record.Clock
	}
	switch {
	case clock.Source == observe.ByRoundTrip:
		return pathDelay{ms: clock.OneWay.Ms(), source: byBothEnds}
	case roundTrip.IsKnown && s.Routers == nil:
		if roundTrip.IsBlurred {
			roundTrip.Error = roundTrip.Time
		}
		return pathDelay{ms: roundTrip.Time.Ms() / 2, errorMs: roundTrip.Error.Ms() / 2, source: byNAKs}
	case clock.Source == observe.ByClocks:
		return pathDelay{ms: clock.OneWay.Ms(), source: byClocks}
	}
	return pathDelay{}
}

func (w *witness) signsOfLoss() int {
	if w.Record == nil || w.Record.DropShare > 0 {
		return len(w.asks)
	}
	return len(w.asks) + len(w.Record.Gaps)
}

// showsLoss reports whether any of those signs can be used.
func (w *witness) showsLoss(s *observe.Session) bool {
	return slices.ContainsFunc(w.asks, func(a observe.Ask) bool { return s.ShowsNAKsFor(a.Packet) }) ||
		w.Record != nil && slices.ContainsFunc(w.Record.Gaps, s.ShowsNAKsFor)
}

// longestRun is of the packets that it has lost in a row.
func (w *witness) longestRun() (longest int) {
	packets := lists.Map(w.asks, func(a observe.Ask) int32 { return a.Packet })
	if w.Record != nil && len(w.Record.Gaps) > len(packets) {
		packets = w.Record.Gaps
	}
	first := 0
	for i, packet := range packets {
		if packet != packets[first]+int32(i-first) {
			first = i
		}
		longest = max(longest, i-first+1)
	}
	return longest
}

// findPresence takes a long silence at either end for an absence, if the receiver asks too often otherwise.
func (w *witness) findPresence(packets int32) {
	w.end = packets
	if len(w.asks) == 0 {
		if w.Record != nil {
			w.first, w.end = w.Record.First, w.Record.End
		}
		return
	}
	first, end := w.asks[0].Packet, w.asks[len(w.asks)-1].Packet+1
	if w.Record != nil {
		first, end = min(first, w.Record.First), max(end, w.Record.End)
	}
	w.joinsLate = w.isTooLongSilent(first, packets)
	w.leavesEarly = w.isTooLongSilent(packets-end, packets)
	if w.joinsLate && w.leavesEarly && w.Record == nil {
		w.isEpisodic = true
		w.joinsLate, w.leavesEarly = false, false
	}
	if w.joinsLate {
		w.first = first
	}
	if w.leavesEarly {
		w.end = end
	}
}

func (w *witness) isTooLongSilent(silent, packets int32) bool {
	const (
		leastShare   = 0.02
		significance = 1e-7
	)
	runs := 0.0
	for i, ask := range w.asks {
		const mostApart = 20 // in a burst, where some NAKs are suppressed
		if i == 0 || ask.Packet > w.asks[i-1].Packet+mostApart {
			runs++
		}
	}
	share := float64(silent) / float64(packets)
	return share > leastShare && math.Pow(1-share, runs) < significance
}
