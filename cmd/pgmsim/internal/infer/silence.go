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
}

func (n *Inference) newSilence() *silence {
	s := n.session
	q := &silence{classes: make([]waitClass, len(s.Packets)), backoff: n.stack.Backoff}
	if s.HidesLosers() {
		return q
	}
	var counts [pastBackoff + 1]sim.Time
	classify := func(packet int32, wait sim.Time) {
		wait = min(max(wait, 0), q.backoff)
		class := 1 + waitClass(float64(pastBackoff-1)*math.Sqrt(wait.Ms()/q.backoff.Ms()))
		q.classes[packet] = class
		q.waits[class] += wait
		counts[class]++
	}
	for _, w := range n.witnesses {
		for ask, revealedAt := range s.Waits(w.Receiver) {
			if at, _ := s.AskedAt(ask.Packet); at == ask.At {
				classify(ask.Packet, at-revealedAt)
			}
		}
	}
	for packet := range int32(len(s.Packets)) { // whose first NAK the capture has dropped
		if at, isAsked := s.AskedAt(packet); isAsked && q.classes[packet] == unasked {
			revealedAt, _ := s.RevealedAt(packet)
			classify(packet, at-revealedAt)
		}
	}
	for class, count := range counts {
		q.waits[class] /= max(count, 1)
	}
	return q
}

// lostNAKs are those of some receivers that never reached the publisher. One without a capture shows that by NAKs
// that come too late to be its first.
func (n *Inference) lostNAKs(witnesses ...*witness) (lost observe.Share) {
	for _, w := range witnesses {
		own := w.LateShare
		if w.Record != nil && len(w.Record.Asked) > 0 {
			asked := len(w.Record.Asked)
			own = observe.Share{Some: max(w.Record.LostAsks-int(n.dropShare*float64(asked)), 0), All: asked}
		}
		if len(w.asks) > 0 {
			lost.Some += own.Some
			lost.All += own.All
		}
	}
	return lost
}

// unheard is the chance that a receiver's NAK is lost, or that the publisher's capture drops it.
func (n *Inference) unheard(w *witness) float64 {
	const (
		least      = 0.002
		priorCount = 50 // the weight of what all receivers show, for one that shows little
	)
	own := n.lostNAKs(w)
	lost := (float64(own.Some) + priorCount*n.lostNAKs(n.witnesses...).Fraction()) / (float64(own.All) + priorCount)
	return min(max(lost+n.dropShare, least), 1)
}

// byClass has a figure for each waitClass.
type byClass [pastBackoff + 1]float64

// A haste makes a loser ask sooner than by the model. The zero haste leaves that as it is.
type haste struct {
	backoff   float64 // the share by which more back-offs have ended
	gapsAhead float64 // the share of those that do not hold it up
}

func (q *silence) chances(n *Inference, w *witness, h haste) (chances byClass) {
	var blocked byClass
	if n.stack.AsksInTurn {
		blocked = q.gapsAhead(n.session, w)
	}
	unheard := n.unheard(w)
	// A silenced loser speaks up after all if it loses the repair too.
	speaksLater := float64(len(w.asks)) / float64(w.end-w.first)
	for class := unasked + 1; class <= pastBackoff; class++ {
		asks := min((1+h.backoff)*q.waits[class].Ms()/q.backoff.Ms(), 1)
		asks *= math.Exp(-(1 - h.gapsAhead) * blocked[class])
		chances[class] = (1 - asks*(1-unheard)) * (1 - speaksLater)
	}
	return chances
}

// gapsAhead counts, on average, a receiver's earlier gaps that it has yet to ask for at each wait.
// OpenPGM ends no back-off before theirs.
func (q *silence) gapsAhead(s *observe.Session, w *witness) (gaps byClass) {
	span := max(s.Packets[w.end-1].SentAt-s.Packets[w.first].SentAt, q.backoff)
	lastRevealedAt := sim.Time(-1)
	for ask, revealedAt := range s.Waits(w.Receiver) {
		backoff := ask.At - revealedAt - w.RoundTrip.Time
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
