package verdict

import (
	"fmt"
	"slices"
	"strings"

	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// This file has what holds a sender back.

// heldBack has a finding if data was never sent, or if the sender fell behind. Pacing a burst is no fault.
func (r *run) heldBack(losses []Finding) []Finding {
	f := Finding{Symptom: pb.Finding_SYMPTOM_HELD_BACK}
	for _, record := range r.LossRecords {
		if record.Cause == pgm.Unsent && r.CutShortAt == 0 {
			f.Lost += record.Messages
		}
	}
	fellBehind := r.BacklogGrowth >= noticeable || r.LongestWait >= max(r.Traffic.Span()/2, noticeable)
	if f.Lost == 0 && (!fellBehind || !r.isSustained()) {
		return nil
	}
	control := r.Traffic.Control
	cutsOff := func(loss Finding) bool { return loss.Code == DeadLink || loss.Code == LastingOutage }
	switch cutOff := slices.IndexFunc(losses, cutsOff); {
	case r.hasWindowScheme() && cutOff >= 0:
		f.Code = losses[cutOff].Code
		f.Nodes = losses[cutOff].Nodes
		f.Cause = fmt.Sprintf("%s, so %s's window stood still", losses[cutOff].Cause, control)
	case control == pgm.RMTP2 && !r.isAtItsLimit():
		f.Code = SmallACKWindow
		f.Cause = fmt.Sprintf("rmtp2's window of %d packets waits for the slowest receiver, and lets %s through of %s",
			r.Traffic.WindowPackets, showRate(r.SentBps), showRate(r.OfferedBps))
	case r.hasWindowScheme() && !r.isAtItsLimit():
		f.Code = CongestionWindow
		f.Cause = fmt.Sprintf("%s lets %s through, as it is meant to, and %s is offered",
			control, showRate(r.SentBps), showRate(r.OfferedBps))
	case r.OfferedBps <= r.LimitBps && len(r.congested) > 0:
		congestion := r.congestion()[0]
		f.Code = congestion.Code
		f.Nodes = congestion.Nodes
		f.Cause = congestion.Cause + "; then " + r.tellRateLimit()
	case r.LimitBps > 0:
		f.Code = RateLimit
		f.Cause = r.tellRateLimit()
	default:
		f.Code = ShortDrain
		f.Cause = "the run ended before the last messages could be sent"
	}
	return []Finding{f}
}

func (r *run) hasWindowScheme() bool { return r.Traffic.Control != "" && r.Traffic.Control != pgm.CBR }

// isAtItsLimit reports whether the sender has used most of a rate limit, so that a window would have allowed more.
func (r *run) isAtItsLimit() bool {
	const mostShare = 0.8
	limitBps, neededBps := LimitAndNeed(r.Scenario, r.Result)
	return limitBps > 0 && r.SentBps*neededBps/r.OfferedBps > mostShare*limitBps
}

// LimitAndNeed returns the rate limit, and all that has to pass it, both with headers.
func LimitAndNeed(s pgm.Scenario, r *pgm.Result) (limitBps, neededBps float64) {
	proactiveShare := float64(s.Settings.FECProactive) / float64(max(s.Settings.FECGroup, 1))
	extraShare := proactiveShare
	if s.Settings.RepairsInLimit {
		extraShare = float64(r.SenderRepairs+r.SenderParity) / float64(max(r.Sent, 1))
	}
	// The result's limit is what proactive parity leaves to the data.
	return r.LimitBps * (1 + proactiveShare), r.OfferedBps * (1 + extraShare)
}

func (r *run) tellRateLimit() string {
	limitBps, neededBps := LimitAndNeed(r.Scenario, r.Result)
	with := []string{"headers"}
	if r.Settings.FECProactive > 0 {
		with = append(with, "parity")
	}
	if r.Settings.RepairsInLimit {
		with = append(with, "repairs")
	}
	return fmt.Sprintf("the rate limit lets %s through, and the traffic needs %s on average, with its %s",
		showRate(limitBps), showRate(neededBps), strings.Join(with, " and "))
}
