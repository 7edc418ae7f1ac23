package verdict

import (
	"fmt"
	"slices"

	"pgmsim/internal/base/prose"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file has the limits of the protocol, one of which ends each wait that is in vain.

func (r *run) endingOf(l pgm.LossRecord) Code {
	switch l.Cause {
	case pgm.LeftWindow:
		if r.repairsFillTheirLimit() {
			return RepairRateLimit
		}
		return SmallWindow
	case pgm.LeftReceiveWindow:
		return SmallReceiveWindow
	case pgm.LeftStore:
		return SmallStore
	case pgm.OutOfNCFRetries:
		if r.waitAt(l.Asker, r.Settings.NCFWait) < r.roundTrip(l.Asker, r.serverOf(l.Asker)) {
			return ShortNCFWait
		}
		return FewNCFRetries
	case pgm.OutOfDataRetries:
		if r.eliminationOutlastsWait(l) {
			return LongElimination
		}
		return FewDataRetries
	case pgm.SkippedByRepair:
		return SkippedByRepair
	case pgm.NoSPM:
		return NoSPM
	case pgm.AtJoin:
		return LateJoin
	}
	return r.endingAtTheEnd(l)
}

// endingAtTheEnd is for what was still awaited when the run ended, or the receiver left.
func (r *run) endingAtTheEnd(l pgm.LossRecord) Code {
	isOnItsWay := l.Until-l.From <= r.roundTrip(l.Receiver, 0)+sim.FromMs(r.Traffic.IntervalMs())
	switch {
	case r.CutShortAt > 0:
		return MemoryLimit
	case l.Cause == pgm.StillAsking && r.repairsFillTheirLimit():
		return RepairRateLimit
	case l.Cause != pgm.Unnoticed || isOnItsWay:
		return ShortDrain
	case r.Settings.SPMsRevealLoss:
		return FewHeartbeats
	}
	return TailUnnoticed
}

// repairsFillTheirLimit reports whether the sender's repairs took most of what their limit passes while data flows.
func (r *run) repairsFillTheirLimit() bool {
	const filledShare = 0.7
	repairBps := r.SentBps * float64(r.SenderRepairs) / float64(max(r.Sent, 1))
	return r.Settings.RepairLimitBps > 0 && repairBps > filledShare*r.Settings.RepairLimitBps
}

// eliminationOutlastsWait reports whether a router between a node and its repairs has held its next NAKs back.
func (r *run) eliminationOutlastsWait(l pgm.LossRecord) bool {
	return r.isRouter(r.serverOf(l.Asker)) && r.Settings.RouterElimination > r.waitAt(l.Asker, r.Settings.DataWait)
}

func (r *run) tellEnding(l loss) string {
	s := &r.Settings
	asker := r.name(l.Asker)
	switch l.ending {
	case SmallWindow:
		return r.tellTooFew("the sender's window", r.WindowPackets, l)
	case SmallReceiveWindow:
		return r.tellTooFew("the receive window", r.ReceiveWindowPackets, l)
	case SmallStore:
		return r.tellTooFew("the store at "+r.name(r.repairerOf(l.Asker, l.Until)), r.StorePackets, l)
	case RepairRateLimit:
		return fmt.Sprintf("repairs are limited to %s, and those for %s waited too long for their turn",
			showRate(s.RepairLimitBps), asker)
	case ShortNCFWait:
		wait := showTime(r.waitAt(l.Asker, s.NCFWait))
		roundTrip := showTime(r.roundTrip(l.Asker, r.serverOf(l.Asker)))
		return fmt.Sprintf("%s waits %s for an NCF, less than its round trip of %s, "+
			"so its ncf_retries of %d were spent early", asker, wait, roundTrip, s.NCFRetries)
	case FewNCFRetries:
		return fmt.Sprintf("%s used up its ncf_retries of %d while it waited for an NCF", asker, s.NCFRetries)
	case LongElimination:
		return fmt.Sprintf("after a lost repair the routers hold NAKs back for %s, "+
			"in which %s used up its data_retries of %d", showTime(s.RouterElimination), asker, s.DataRetries)
	case FewDataRetries:
		return fmt.Sprintf("%s used up its data_retries of %d while it waited for a repair", asker, s.DataRetries)
	case TailUnnoticed:
		return "only a later packet reveals a loss, so " + asker +
			" never asked for what it missed at the end of the stream"
	case FewHeartbeats:
		return "no SPM reached " + asker + " to reveal what it missed at the end of the stream"
	case SkippedByRepair:
		return "a repair of a later packet hid a gap from " + asker + ", which then never asked for it"
	case NoSPM:
		return r.tellNoSPM(l.Asker)
	case LateJoin:
		return fmt.Sprintf("%s joined at %s, lost the packets that came next, "+
			"and asks for only %s before the first that it hears",
			asker, showTime(r.hosts[l.Asker].JoinsAt), prose.Counted(s.JoinHistory, "packet"))
	case MemoryLimit:
		return tooManyOpenLosses
	}
	return r.tellStillWaiting(l)
}

func (r *run) tellTooFew(what string, packets int, l loss) string {
	messagesPerPacket := max(float64(r.Offered-r.Unsent)/float64(max(r.Sent, 1)), 1)
	lasts := sim.FromMs(float64(packets) * r.Traffic.IntervalMs() * messagesPerPacket)
	roundTrip := r.roundTrip(l.Asker, r.repairerOf(l.Asker, l.Until))
	text := what + " of " + prose.Counted(packets, "packet")
	if r.Traffic.Recording == nil { // whose pauses make its mean rate say little
		text += " lasts " + showTime(lasts) + " at the mean rate, and"
	}
	text += fmt.Sprintf(" had moved on before a repair reached %s, "+
		"whose round trip is %s and whose wait for a repair is %s",
		r.name(l.Asker), showTime(roundTrip), showTime(r.waitAt(l.Asker, r.Settings.DataWait)))
	if r.Settings.FECOnDemand {
		text += fmt.Sprintf("; its first NAK waits for the end of a group of %d packets", r.Settings.FECGroup)
	}
	return text
}

func (r *run) tellNoSPM(v int) string {
	const cannotAsk = ", and without one it cannot ask for repairs"
	if joinsAt := r.hosts[v].JoinsAt; joinsAt > 0 {
		return fmt.Sprintf("%s joined late, at %s, and had no SPM yet when it lost a packet"+cannotAsk,
			r.name(v), showTime(joinsAt))
	}
	return r.name(v) + " had missed the SPMs that open the session when it lost a packet" + cannotAsk
}

func (r *run) tellStillWaiting(l loss) string {
	if leavesAt := r.hosts[l.Receiver].LeavesAt; leavesAt == l.Until {
		return fmt.Sprintf("%s left at %s, still without what was sent from %s on",
			r.name(l.Receiver), showTime(leavesAt), showTime(l.From))
	}
	if l.Cause == pgm.Unread {
		return fmt.Sprintf("the run ended %s after the sending, before %s had read all that it had",
			showTime(r.DrainTime()), r.name(l.Receiver))
	}
	return fmt.Sprintf("the run ended %s after the sending, while %s still waited for data",
		showTime(r.DrainTime()), r.name(l.Receiver))
}

func (r *run) isRouter(v int) bool {
	if v == 0 || slices.Contains(r.Repairers, v) {
		return false
	}
	if slices.Contains(r.Servers, v) {
		return r.Settings.Routers
	}
	return slices.Contains(r.Routers, v)
}

// serverOf returns the nearest node above another that takes NAKs.
func (r *run) serverOf(v int) int {
	for {
		v = r.Tree.Parent(v)
		if v == 0 || slices.Contains(r.Servers, v) || slices.Contains(r.Routers, v) || slices.Contains(r.Repairers, v) {
			return v
		}
	}
}

// repairerOf returns the nearest one that makes repairs at a time.
func (r *run) repairerOf(v int, at sim.Time) int {
	server := r.serverOf(v)
	hasFailed := func(f pgm.Failure) bool { return f.Node == server && f.At <= at }
	if r.isRouter(server) || slices.ContainsFunc(r.Failures, hasFailed) {
		return r.repairerOf(server, at)
	}
	return server
}

// roundTrip is in the delays of the links between a node and one above it.
func (r *run) roundTrip(v, above int) sim.Time {
	totalMs := 0.0
	for ; v != above; v = r.Tree.Parent(v) {
		ways := r.ways(v)
		totalMs += ways.Down.DelayMs + ways.Up.DelayMs
	}
	return sim.FromMs(totalMs)
}

func (r *run) waitAt(v int, w pgm.Wait) sim.Time {
	if w.RoundTrips == 0 {
		return w.Fixed
	}
	return w.Fixed + sim.Time(w.RoundTrips*float64(r.roundTrip(v, r.repairerOf(v, 0))))
}
