package story

import (
	"slices"

	"pgmsim/pgm"
)

// HasNumber reports whether an event's Seq means anything.
func HasNumber(e pgm.Event) bool {
	if e.OnLink {
		return e.Kind != pgm.SPMR && e.Kind != pgm.POLL && e.Kind != pgm.POLR
	}
	return e.Action != pgm.Joined && e.Action != pgm.Left
}

// IsAbout reports whether an event has a packet's number, lists it, or concerns the parity of its group.
func IsAbout(s *pgm.Settings, e pgm.Event, seq int) bool {
	o := e.Options
	switch {
	case e.Seq == seq:
		return HasNumber(e)
	case o != nil && (e.Kind == pgm.Parity || o.ParityCount > 0):
		return e.Seq < seq && seq < o.GroupEnd
	case s.FECOnDemand && mayAnswerForGroup(e):
		return e.Seq == seq-seq%s.FECGroup
	}
	return o != nil && slices.Contains(o.More, int32(seq))
}

// mayAnswerForGroup is true of what follows from a NAK for parity, and has only the first number of its group.
func mayAnswerForGroup(e pgm.Event) bool {
	if e.OnLink {
		return e.Kind == pgm.NNAK
	}
	return slices.Contains([]pgm.Action{pgm.Suppressed, pgm.Eliminated, pgm.Discarded, pgm.FellBack}, e.Action)
}
