package verdict

import (
	"fmt"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// This file has what holds a sender back.

// heldBack has a finding if data was never sent, or if the sender fell behind. Pacing a burst is no fault,
// nor is pacing a file.
func (r *run) heldBack(losses []Finding) []Finding {
	f := Finding{Symptom: pb.Finding_SYMPTOM_HELD_BACK}
	for _, record := range r.LossRecords {
		if record.Cause == pgm.Unsent && r.CutShortAt == 0 {
			f.Lost += record.Messages
		}
	}
	fellBehind := r.BacklogGrowth >= noticeable || r.LongestWait >= max(r.Traffic.Span()/2, noticeable)
	if f.Lost == 0 && (!fellBehind || !r.isSustained() || r.Traffic.FileBytes > 0) {
		return nil
	}
	f.Code, f.Cause = r.senderCause()
	if first, isFound := r.networkCause(losses); isFound {
		f.Ending = f.Code
		f.Code = first.Code
		f.Nodes = first.Nodes
		f.Cause = first.Cause + "; then " + f.Cause
	}
	return []Finding{f}
}

// dropped has a finding if the send queue had no room for a message.
func (r *run) dropped() []Finding {
	if r.Lost.SendQueue == 0 {
		return nil
	}
	f := Finding{Symptom: pb.Finding_SYMPTOM_LOST, Code: FullSendQueue, Lost: r.Lost.SendQueue}
	f.Cause = "the send queue holds " + prose.Counted(r.Settings.SendQueue, "message") +
		", and dropped those that were offered while it was full"
	switch {
	case r.Traffic.BurstMessages > r.Settings.SendQueue/2:
		f.Cause += "; a burst has " + prose.Count(float64(r.Traffic.BurstMessages))
	case r.isAtItsLimit():
		f.Cause += "; " + r.tellRateLimit()
	}
	return []Finding{f}
}

// senderCause is the part of the sender that the messages waited for.
func (r *run) senderCause() (code Code, cause string) {
	rates := fmt.Sprintf("let %s through of %s", showRate(r.SentBps), showRate(r.OfferedBps))
	if showRate(r.SentBps) == showRate(r.OfferedBps) {
		rates = "held the sender back for a time"
	}
	switch {
	case r.Traffic.Control == pgm.RMTP2 && !r.isAtItsLimit():
		window := prose.Counted(r.Traffic.WindowPackets, "packet")
		return SmallACKWindow, "rmtp2's window of " + window + ", which waits for the slowest receiver, " + rates
	case r.hasWindowScheme() && !r.isAtItsLimit():
		return CongestionWindow, fmt.Sprintf("%s, as it is meant to, %s", r.Traffic.Control, rates)
	case r.LimitBps > 0:
		return RateLimit, r.tellRateLimit()
	}
	return ShortDrain, "the run ended before the last messages could be sent"
}

// networkCause finds what in the network has stopped a window, or has filled a rate limit with repairs.
func (r *run) networkCause(losses []Finding) (first Finding, isFound bool) {
	isWindow := r.hasWindowScheme() && !r.isAtItsLimit()
	if !isWindow && r.OfferedBps > r.LimitBps {
		return Finding{}, false
	}
	cutsOff := func(loss Finding) bool { return loss.Code == DeadLink || loss.Code == LastingOutage }
	if first, isFound = lists.Find(losses, cutsOff); isFound && isWindow {
		return first, true
	}
	if congestion := r.congestion(); len(congestion) > 0 {
		return congestion[0], true
	}
	for _, link := range r.CutLinks {
		o := r.outageDuring(link.Node, 0, r.Traffic.Span())
		if isWindow && 2*(o.Until-o.From) >= r.LongestWait || !isWindow && r.dropsMuch(link.Originals) {
			return Finding{Code: LongOutage, Nodes: []int{link.Node}, Cause: r.tellOutage(link.Node, o)}, true
		}
	}
	return Finding{}, false
}

// mostShare is that of a rate at which a sender counts as having reached it.
const mostShare = 0.8

func (r *run) hasWindowScheme() bool { return r.Traffic.Control != "" && r.Traffic.Control != pgm.CBR }

// isAtItsLimit reports whether the sender has used most of a rate limit, so that a window would have allowed more.
func (r *run) isAtItsLimit() bool {
	limitBps, neededBps := LimitAndNeed(r.Scenario, r.Result)
	return limitBps > 0 && r.SentBps*neededBps/r.OfferedBps > mostShare*limitBps
}

// LimitAndNeed returns the rate limit, and all that has to pass it, both with headers.
func LimitAndNeed(s pgm.Scenario, r *pgm.Result) (limitBps, neededBps float64) {
	sentPerOriginal := ParityFactor(&s.Settings)
	if s.Settings.RepairsInLimit {
		sentPerOriginal = 1 + float64(r.SenderRepairs+r.SenderParity)/float64(max(r.Sent, 1))
	}
	// The result's limit is what proactive parity leaves to the data.
	return r.LimitBps * ParityFactor(&s.Settings), r.OfferedBps * sentPerOriginal
}

// ParityFactor is that of some settings.
func ParityFactor(s *pgm.Settings) float64 {
	return packetsize.ParityFactor(s.FECProactive, s.FECGroup)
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
