package infer

import (
	"math"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/sim"
)

// This file is the chance that a receiver loses a packet, and the publisher never hears of it.
//
// Let the first NAK come a wait after the packet that showed the gap. The NCF then reaches each other loser just
// that long after the gap did, whatever its distance. So it is silenced unless its back-off was shorter.

// A waitClass holds the packets whose first NAK came after about the same wait.
type waitClass uint8

const (
	unasked waitClass = 0
	// The classes between are narrower for short waits, where a packet has many losers.
	pastBackoff waitClass = 21
)

type silence struct {
	classes []waitClass               // by packet
	waits   [pastBackoff + 1]sim.Time // the mean in each class
	backoff sim.Time
	// unheard is the chance that a NAK is lost, or that the publisher's capture drops it.
	unheard float64
}

func newSilence(s *observe.Session, k *observe.Stack, witnesses []*witness) *silence {
	const leastUnheard = 0.002
	q := &silence{classes: make([]waitClass, len(s.Packets)), backoff: k.Backoff}
	q.unheard = max(missedShare(s), lostAskShare(witnesses), leastUnheard)
	if s.HidesLosers() {
		return q
	}
	var counts [pastBackoff + 1]sim.Time
	classify := func(packet int32, wait sim.Time) {
		class := min(1+waitClass(float64(pastBackoff-1)*math.Sqrt(min(wait.Ms()/k.Backoff.Ms(), 1))), pastBackoff)
		q.classes[packet] = class
		q.waits[class] += min(wait, k.Backoff)
		counts[class]++
	}
	for _, w := range witnesses {
		for ask, revealedAt := range s.Waits(w.Receiver) {
			if at, _ := s.AskedAt(ask.Packet); at == ask.At {
				classify(ask.Packet, at-revealedAt)
			}
		}
	}
	for packet := range int32(len(s.Packets)) { // whose first NAK the capture has dropped
		if at, isAsked := s.AskedAt(packet); isAsked && q.classes[packet] == unasked {
			revealedAt, _ := s.RevealedAt(packet)
			classify(packet, max(at-revealedAt, 0))
		}
	}
	for class, count := range counts {
		q.waits[class] /= max(count, 1)
	}
	return q
}

func missedShare(s *observe.Session) float64 {
	return float64(s.Counts.Missed) / float64(len(s.Packets))
}

// lostAskShare is of the NAKs in subscribers' captures.
func lostAskShare(witnesses []*witness) float64 {
	var lost, asked int
	for _, w := range witnesses {
		if w.Record != nil && len(w.asks) > 0 {
			lost += w.Record.LostAsks
			asked += len(w.Record.Asked)
		}
	}
	return float64(lost) / float64(max(asked, 1))
}

// chances are by class. A haste above 1 makes the back-offs that much shorter.
func (q *silence) chances(s *observe.Session, k *observe.Stack, w *witness, haste float64) (chances [pastBackoff + 1]float64) {
	var blocked [pastBackoff + 1]float64
	if k.AsksInTurn {
		blocked = q.gapsAhead(s, w)
	}
	// A silenced loser speaks up after all if it loses the repair too.
	speaksLater := float64(len(w.asks)) / float64(w.end-w.first)
	for class := unasked + 1; class <= pastBackoff; class++ {
		asks := min(haste*q.waits[class].Ms()/q.backoff.Ms(), 1) * math.Exp(-blocked[class])
		chances[class] = (1 - asks*(1-q.unheard)) * (1 - speaksLater)
	}
	return chances
}

// gapsAhead counts, on average, a receiver's earlier gaps that it has yet to ask for at each wait.
// OpenPGM ends no back-off before theirs.
func (q *silence) gapsAhead(s *observe.Session, w *witness) (gaps [pastBackoff + 1]float64) {
	span := max(s.Packets[w.end-1].SentAt-s.Packets[w.first].SentAt, q.backoff)
	lastRevealedAt := sim.Time(-1)
	for ask, revealedAt := range s.Waits(w.Receiver) {
		backoff := ask.At - revealedAt - w.roundTrip
		if revealedAt == lastRevealedAt || backoff > q.backoff {
			continue
		}
		lastRevealedAt = revealedAt
		for class, wait := range q.waits {
			gaps[class] += float64(max(backoff-wait, 0)) / float64(span)
		}
	}
	return gaps
}
