package observe

import (
	"cmp"
	"fmt"
	"slices"

	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// A Stack is how the hosts behave, as far as the publisher's capture shows it.
type Stack struct {
	HasFraming bool // ZeroMQ's
	Pace       pgm.Pace
	RepairHold sim.Time // 0 unless every repair waits about as long
	// AreRepairsLate says that many wait, and neither a Pace nor a hold explains it.
	AreRepairsLate bool

	Backoff     sim.Time
	SeenBackoff sim.Time // what the capture shows of it; 0 if too little
	// The least and the most back-off that the publisher tells the receivers to use; or 0.
	LeastAdvised, MostAdvised sim.Time
	// WindowCutsBackoff says that a packet leaves the window before a back-off may end, so some losers never ask.
	WindowCutsBackoff bool
	DataWait          sim.Time // 0 if too few NAKs were repeated

	// These are true, as for OpenPGM, unless the capture refutes them.
	AsksInTurn, HasLists, RepeatsLists bool
}

// usualBackoff is fixed in libzmq, and is that of OpenPGM's examples.
const usualBackoff = 50 * sim.Millisecond

// IsZeroMQ reports whether the publisher is libzmq, or works as that does.
func (k *Stack) IsZeroMQ() bool { return k.HasFraming || k.Pace == pgm.ZeroMQPace }

// AdaptsBackoff is appendix E of RFC 3208. Each link then has its own, and a capture does not tell whose is which.
func (k *Stack) AdaptsBackoff() bool { return k.MostAdvised > k.LeastAdvised }

// seeAdvice passes over a back-off of 0, which is none.
func (k *Stack) seeAdvice(backoff sim.Time) {
	if backoff > 0 {
		k.LeastAdvised = min(cmp.Or(k.LeastAdvised, backoff), backoff)
		k.MostAdvised = max(k.MostAdvised, backoff)
	}
}

// findStack takes the back-off if that is known, or 0. It adds to the session's signs of routers.
func (s *Session) findStack(backoff sim.Time) {
	const mostUnframed = 0.1
	k := &s.Stack
	k.HasFraming = s.signs.framed > 0 && float64(s.signs.unframed) <= mostUnframed*float64(s.signs.framed)
	k.findPace(&s.signs)
	for _, r := range s.Receivers {
		r.RoundTrip = s.roundTripByNAKs(r)
	}
	switch {
	case k.MostAdvised > 0:
		k.SeenBackoff = k.MostAdvised
	case k.IsZeroMQ():
		k.SeenBackoff = usualBackoff
	default:
		k.SeenBackoff = s.findBackoff()
	}
	k.Backoff = cmp.Or(backoff, k.SeenBackoff, usualBackoff)
	const margin = 1.1 // for a back-off that the window has made to seem shorter
	k.WindowCutsBackoff = s.WindowMoves && s.WindowTime().Ms() < margin*k.Backoff.Ms()
	if k.WindowCutsBackoff && !k.IsZeroMQ() {
		k.SeenBackoff = 0
		k.Backoff = cmp.Or(backoff, max(k.Backoff, usualBackoff))
	}
	for _, r := range s.Receivers {
		r.IsCrowded = s.isCrowded(r)
		if r.IsCrowded {
			r.RoundTrip = s.roundTripByLongestWaits(r, backoff > 0 || k.SeenBackoff == usualBackoff)
		}
	}
	k.DataWait = s.findDataWait()
	for _, r := range s.Receivers {
		r.LateShare = s.findLateShare(r)
	}
	s.findHabits(k)
}

func (k *Stack) findPace(s *signs) {
	const (
		fewest       = 10
		leastOnNAK   = 0.15 // of the late ones, beyond chance
		fewestTimers = 20
		mostFollowed = 0.02 // of the timer's repairs
	)
	if k.HasFraming {
		k.Pace = pgm.ZeroMQPace
		return
	}
	waits := slices.Sorted(slices.Values(s.repairWaits))
	if len(waits) < fewest || quantile(waits, 0.9) <= promptly {
		return
	}
	switch {
	case quantile(waits, 0.9)-quantile(waits, 0.3) <= promptly:
		k.RepairHold = rounded(quantile(waits, 0.6))
	case float64(s.onNAK)-s.onNAKByChance < leastOnNAK*float64(s.late):
		k.AreRepairsLate = true
	case s.onTimer >= fewestTimers && float64(s.afterTimer) < mostFollowed*float64(s.onTimer):
		k.Pace = pgm.OnePerEvent
	default:
		k.Pace = pgm.ZeroMQPace
	}
}

// rounded gives a time the two digits that a setting would have.
func rounded(t sim.Time) sim.Time { return sim.FromMs(units.Digits(t.Ms(), 2)) }

// findHabits looks at each two NAKs that a receiver has sent one after the other.
func (s *Session) findHabits(k *Stack) {
	const (
		fewest        = 5
		mostOutOfTurn = 0.03
	)
	var all turns
	for _, r := range s.Receivers {
		own := s.countTurns(r, r.RoundTrip.Time+k.Backoff)
		all.overlapping += own.overlapping
		all.outOfTurn += own.outOfTurn
		all.adjacent += own.adjacent
		isSeveral := own.outOfTurn >= fewest && float64(own.outOfTurn) > mostOutOfTurn*float64(own.overlapping)
		if isSeveral && (k.IsZeroMQ() || s.signs.repeatedLists > 0) && s.Routers == nil {
			s.NoteRouters(fmt.Sprintf("%s asks out of turn, as no single OpenPGM receiver does", r.Address))
		}
	}
	k.AsksInTurn = s.Routers != nil || all.outOfTurn < fewest ||
		float64(all.outOfTurn) <= mostOutOfTurn*float64(all.overlapping)
	k.HasLists = s.signs.lists > 0 || all.adjacent < fewest
	k.RepeatsLists = s.Routers != nil || s.signs.repeatedLists > 0 || s.signs.lists < fewest
}

// turns count pairs of gaps at one receiver.
type turns struct {
	overlapping int // the second opened before the first was asked for
	outOfTurn   int // and was asked for sooner
	adjacent    int // their numbers are
}

func (s *Session) countTurns(r *Receiver, longestWait sim.Time) (t turns) {
	var before Ask
	for ask, revealedAt := range s.Waits(r) {
		if ask.At-revealedAt > longestWait {
			continue
		}
		if before.At > 0 && ask.Packet == before.Packet+1 {
			t.adjacent++
		}
		if before.At > revealedAt {
			t.overlapping++
		}
		if ask.At < before.At-promptly {
			t.outOfTurn++
		}
		before = ask
	}
	return t
}
