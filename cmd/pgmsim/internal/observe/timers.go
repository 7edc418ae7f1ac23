package observe

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"pgmsim/sim"
)

// This file reads round trips and timers from when NAKs reach the publisher. A NAK comes a round trip and a random
// back-off after the packet that showed the gap.

// A RoundTrip is between the publisher and a receiver.
type RoundTrip struct {
	Time, Error sim.Time // the error is a standard one
	IsKnown     bool
	IsBlurred   bool // by many gaps at once, so it may be far too long
}

// Waits yields a receiver's asks, each with when the packet left that showed it the gap. Of packets that it lost in a
// row, that is the one after the last.
func (s *Session) Waits(r *Receiver) iter.Seq2[Ask, sim.Time] {
	return func(yield func(Ask, sim.Time) bool) {
		last := 0
		for i, ask := range r.Asks {
			for last = max(last, i); s.isInRun(r, last); last++ {
			}
			revealedAt, ok := s.RevealedAt(r.Asks[last].Packet)
			if ok && !yield(ask, min(revealedAt, ask.At)) {
				return
			}
		}
	}
}

// isInRun reports whether a receiver has lost the next packet too, with no SPM between them.
func (s *Session) isInRun(r *Receiver, i int) bool {
	if i+1 == len(r.Asks) || r.Asks[i+1].Packet != r.Asks[i].Packet+1 {
		return false
	}
	_, isPause := s.pauses[r.Asks[i].Packet]
	return !isPause
}

// sureWait is the time from the very next packet to an ask, unless the capture has missed that packet.
func (s *Session) sureWait(ask Ask) (wait sim.Time, ok bool) {
	next := int(ask.Packet) + 1
	if next == len(s.Packets) || s.Packets[next].IsMissed {
		return 0, false
	}
	revealedAt, _ := s.RevealedAt(ask.Packet)
	return ask.At - revealedAt, ask.At >= revealedAt
}

// roundTripByNAKs is the shortest wait, less the back-off to expect in that. The next shortest tell how much that is.
func (s *Session) roundTripByNAKs(r *Receiver) RoundTrip {
	const spacings = 8
	var waits []sim.Time
	var pause sim.Time // the shortest from an SPM that may have shown a gap to the data that otherwise did
	for i, ask := range r.Asks {
		wait, ok := s.sureWait(ask)
		if !ok || s.isInRun(r, i) {
			continue
		}
		waits = append(waits, wait)
		if spmAt, ok := s.pauses[ask.Packet]; ok {
			own := s.Packets[ask.Packet+1].SentAt - spmAt
			pause = min(cmp.Or(pause, own), own)
		}
	}
	if len(waits) == 0 {
		return RoundTrip{}
	}
	slices.Sort(waits)
	spacing := usualBackoff / sim.Time(len(waits)+1)
	if len(waits) > 2*spacings {
		spacing = (waits[spacings] - waits[0]) / spacings
	}
	// A receiver that is nearer than the spacing still is at some distance.
	roundTrip := RoundTrip{Time: max(waits[0]-spacing, waits[0]/2), Error: spacing, IsKnown: true}
	if s.isMostlyPaused() && waits[0] > pause { // a burst of loss may have taken the SPMs too
		roundTrip.Error += pause
	}
	return roundTrip
}

func (s *Session) isMostlyPaused() bool { return 2*len(s.pauses) > len(s.Packets) }

// isCrowded is true of a receiver with so many gaps at once that hardly any is asked for early,
// as OpenPGM asks in turn.
func (s *Session) isCrowded(r *Receiver) bool {
	const leastGaps = 2
	return s.gapsBackingOff(r) >= leastGaps
}

// gapsBackingOff is their mean number at a receiver.
func (s *Session) gapsBackingOff(r *Receiver) float64 {
	runs := 0.0
	for i := range r.Asks {
		if !s.isInRun(r, i) {
			runs++
		}
	}
	return runs * s.Stack.Backoff.Ms() / 2 / s.Duration().Ms()
}

// roundTripByLongestWaits takes the back-off off those. It is only as good as the back-off is known.
func (s *Session) roundTripByLongestWaits(r *Receiver, isBackoffSure bool) RoundTrip {
	const (
		fewest   = 30
		topShare = 0.99
	)
	backoff := s.Stack.Backoff
	var waits []sim.Time
	for beyond := range s.loneBackoffs(r) {
		if beyond <= backoff+promptly {
			waits = append(waits, r.RoundTrip.Time+beyond)
		}
	}
	slices.Sort(waits)
	if len(waits) < fewest || !isBackoffSure {
		blurred := r.RoundTrip
		blurred.IsBlurred = true
		return blurred
	}
	roundTrip := quantile(waits, topShare) - sim.Time(topShare*float64(backoff))
	spread := sim.Time(float64(backoff) * math.Sqrt((1-topShare)/float64(len(waits))))
	// Where others silence the longest waits, the shortest still bounds it: an early NAK is only so rare.
	const mostSpacings = 3
	earlyNAKs := float64(len(r.Asks)) * math.Exp(-s.gapsBackingOff(r))
	least := r.RoundTrip.Time - sim.Time(float64(backoff)*min(mostSpacings/earlyNAKs, 1))
	return RoundTrip{Time: min(max(roundTrip, least, 0), waits[0]), Error: spread, IsKnown: true}
}

// loneBackoffs yields what a receiver waited beyond its round trip, where it was the first to ask for a packet and
// surely got the next.
func (s *Session) loneBackoffs(r *Receiver) iter.Seq[sim.Time] {
	return func(yield func(sim.Time) bool) {
		for _, ask := range r.Asks {
			wait, ok := s.sureWait(ask)
			isLone := ok && s.request(ask.Packet).firstAt == ask.At && s.request(ask.Packet+1) == nil
			if isLone && !yield(wait-r.RoundTrip.Time) {
				return
			}
		}
	}
}

// repeatsAfter is the least by which a repeated NAK is later than the first. One that is less late was only held up.
func (k *Stack) repeatsAfter() sim.Time {
	const libzmqsWait = 200 * sim.Millisecond
	return max(cmp.Or(k.DataWait, libzmqsWait)*9/10, 2*k.Backoff)
}

func (s *Session) findLateShare(r *Receiver) (late Share) {
	for backoff := range s.loneBackoffs(r) {
		late.All++
		if backoff > s.Stack.repeatsAfter() {
			late.Some++
		}
	}
	return late
}

// findBackoff is the longest of the back-offs that were a first attempt, or 0 if there are too few.
func (s *Session) findBackoff() sim.Time {
	const (
		fewest    = 20
		topShare  = 0.98
		nearUsual = 0.06
	)
	var backoffs []sim.Time
	for _, r := range s.Receivers {
		for backoff := range s.loneBackoffs(r) {
			backoffs = append(backoffs, backoff)
		}
	}
	if len(backoffs) < fewest {
		return 0
	}
	slices.Sort(backoffs)
	// Past a wide gap lie the repeats of NAKs that were lost.
	end := len(backoffs) / 2
	for ; end < len(backoffs) && backoffs[end] <= backoffs[end-1]*3/2+promptly; end++ {
	}
	// The longest of n uniform draws falls short by a share of 1/n. The top few may come from a busy host.
	longest := backoffs[end-1].Ms() * float64(end+1) / float64(end)
	ms := min(longest, quantile(backoffs[:end], topShare).Ms()*(1+nearUsual))
	if math.Abs(ms/usualBackoff.Ms()-1) < nearUsual+3/float64(end) {
		return usualBackoff
	}
	return max(rounded(sim.FromMs(ms)), sim.Microsecond)
}

// findDataWait is where the repeated NAKs begin to come, after the latest NCF. They are spread over one back-off.
func (s *Session) findDataWait() sim.Time {
	const fewest = 5
	k := &s.Stack
	var waits []sim.Time
	for _, r := range s.signs.repeats {
		roundTrip := r.receiver.RoundTrip.Time
		first, _ := r.receiver.FirstAskFrom(r.Packet)
		isItsSecond := r.At-r.receiver.Asks[first].At > promptly
		if isItsSecond && r.sinceNCF > roundTrip+promptly {
			waits = append(waits, r.sinceNCF-roundTrip)
		}
	}
	slices.Sort(waits)
	var densest []sim.Time
	end := 0
	for first, wait := range waits {
		for ; end < len(waits) && waits[end] <= wait+k.Backoff+promptly; end++ {
		}
		if end-first > len(densest) {
			densest = waits[first:end]
		}
	}
	if len(densest) < fewest {
		return 0
	}
	// Of several receivers that wait, the first to ask silences the others. So the back-offs lean to the short side.
	return rounded(max(quantile(densest, 0.1)-k.Backoff/10, sim.Millisecond))
}
