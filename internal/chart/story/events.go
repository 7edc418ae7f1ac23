package story

import (
	"cmp"
	"context"
	"slices"

	"pgmsim/pgm"
	"pgmsim/topology"
)

// Replay runs a scenario, and hands over each event. An error of take ends the run.
func Replay(ctx context.Context, s pgm.Scenario, take func(pgm.Event) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	s.OnEvent = func(e pgm.Event) {
		if err := take(e); err != nil {
			stop(err)
		}
	}
	_, err := pgm.Run(ctx, s)
	return cmp.Or(context.Cause(ctx), err)
}

// PathTo marks the nodes from the sender to one.
func PathTo(tree *topology.Tree, end int) []bool {
	onPath := make([]bool, tree.Len())
	onPath[0] = true
	for v := range tree.Up(end) {
		onPath[v] = true
	}
	return onPath
}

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
