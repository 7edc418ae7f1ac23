package verdict

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file has the causes that lie in the protocol's own limits.

// commonestCause is what ended most recoveries. It is for a run that has no earlier cause.
func commonestCause(r *run) *pb.Finding {
	l := r.Lost
	if r.lostDeliveries() == 0 {
		return cameTooLate(r)
	}
	counts := []int64{l.Window, l.Store, l.NCFRetries, l.DataRetries, l.Drain, l.Unnoticed, l.NoSPM, l.AtJoin}
	checks := []check{
		smallWindow, smallStore, fewNCFRetries, fewDataRetries, shortDrain, unnoticed, noSPM, lateJoin,
	}
	return checks[slices.Index(counts, slices.Max(counts))](r)
}

// cameTooLate is for data that reached every host, but not every application.
func cameTooLate(r *run) *pb.Finding {
	switch {
	case min(r.WindowPackets, r.ReceiveWindowPackets) < r.Sent:
		return smallWindow(r)
	case r.StorePackets < r.Sent:
		return smallStore(r)
	case r.Settings.DataRetries != pgm.Unlimited:
		return fewDataRetries(r)
	}
	return shortDrain(r)
}

func noSPM(r *run) *pb.Finding {
	const leastSPMs = 10
	if r.Links.BurstLength > 0 {
		return finding("no_spm", "protocol.naks_need_spm", "false",
			"one burst took all the SPMs that open the session, and without one a receiver cannot ask for repairs")
	}
	return finding("no_spm", "protocol.opening_spms", strconv.Itoa(max(leastSPMs, 2*r.Settings.OpeningSPMs)),
		"a receiver missed the SPMs that open the session, and without one it cannot ask for repairs")
}

func lateJoin(r *run) *pb.Finding {
	history := max(2*int(r.Lost.AtJoin), 2*r.Settings.JoinHistory)
	return finding("late_join", "protocol.join_history", strconv.Itoa(history),
		"a receiver lost the first packets after it joined, and asks for none before the first that it hears")
}

// tries is how many would leave a twentieth of a loss to be expected in the whole run.
func (r *run) tries() float64 {
	const (
		expected = 0.05
		least    = 2
		most     = 1000
	)
	tries := math.Log(expected/float64(r.App.Offered)) / math.Log(r.worstPathLoss())
	return min(max(math.Ceil(tries), least), most)
}

// tryTime is how long one try takes if its repair is lost.
func (r *run) tryTime() sim.Time {
	s := &r.Settings
	wait := max(r.length(s.NCFWait), r.length(s.DataWait))
	if r.hasRouters() {
		wait += s.RouterElimination
	}
	return s.NAKBackoff + s.RepairHold + r.roundTrip() + wait
}

// recoveryTime is how long the last of those tries comes after the loss. A gap shows only when a burst is over.
func (r *run) recoveryTime() sim.Time {
	burstLength := r.Links.BurstLength
	var outage sim.Time
	for _, link := range r.LinkSettings {
		burstLength = max(burstLength, link.BurstLength)
		outage = max(outage, r.longestOutage(link))
	}
	burstsMs := burstLength * math.Log(float64(r.App.Offered)) * r.intervalMs()
	groupMs := 0.0
	if r.Settings.FECOnDemand {
		groupMs = float64(r.Settings.FECGroup) * r.intervalMs()
	}
	return outage + sim.FromMs(burstsMs+groupMs+r.tries()*r.tryTime().Ms())
}

// recoveryPackets is more than a limit that was too small.
func (r *run) recoveryPackets(limit int) string {
	packets := max(r.recoveryTime().Ms()/r.intervalMs(), 2*float64(limit))
	return strconv.Itoa(int(min(math.Ceil(roundUp(packets)), math.MaxInt32)))
}

func (r *run) tooFew(what string, packets int) string {
	lasts := sim.FromMs(float64(packets) * r.intervalMs())
	cause := what + " of " + strconv.Itoa(packets) + " packets lasts " + spellTime(lasts) +
		", and each try for a repair takes up to " + spellTime(r.tryTime())
	if r.Links.BurstLength > 1 {
		cause += ", after a burst of losses has ended"
	}
	if r.Settings.FECOnDemand {
		cause += fmt.Sprintf("; the first waits for the end of a group of %d packets", r.Settings.FECGroup)
	}
	if len(r.Failures) > 0 {
		cause += "; a try at a repairer that has failed is in vain"
	}
	return cause
}

func smallWindow(r *run) *pb.Finding {
	if r.ReceiveWindowPackets < r.WindowPackets {
		return finding("small_receive_window", "protocol.receive_window", r.recoveryPackets(r.ReceiveWindowPackets),
			"%s", r.tooFew("the receivers' window", r.ReceiveWindowPackets))
	}
	for _, link := range r.LinkSettings {
		if r.longestOutage(link).Ms() > float64(r.WindowPackets)*r.intervalMs()/2 {
			return finding("long_outage", "protocol.window", r.window(), "the link from %s was down for %s, and %s",
				r.linkName(link.Node), spellTime(r.longestOutage(link)), r.tooFew("the window", r.WindowPackets))
		}
	}
	if r.Settings.RepairLimitBps > 0 && r.Settings.RepairLimitBps < r.OfferedBps*(r.sendingsPerPacket()-1)*headroom {
		return finding("repair_rate_limit", "protocol.repair_rate_limit", spellRate(roundUp(r.OfferedBps)),
			"repairs are limited to %s, so they waited until their packets had left the window",
			spellRate(r.Settings.RepairLimitBps))
	}
	return finding("small_window", "protocol.window", r.window(),
		"%s", r.tooFew("the sender's window", r.WindowPackets))
}

// window is a time where libzmq's own option is one.
func (r *run) window() string {
	packets := r.recoveryPackets(r.WindowPackets)
	if !r.Settings.WindowByMTU || r.Settings.Window.Time == 0 {
		return packets
	}
	count, _ := strconv.ParseFloat(packets, 64)
	return spellTime(sim.FromMs(r.Settings.Window.Time.Ms() * count / float64(r.WindowPackets)))
}

func (r *run) longestOutage(link pgm.LinkSetting) (longest sim.Time) {
	for _, o := range link.Outages {
		longest = max(longest, o.Until-o.From)
	}
	return longest
}

func smallStore(r *run) *pb.Finding {
	return finding("small_store", "protocol.store", r.recoveryPackets(r.StorePackets),
		"%s", r.tooFew("a repair server's store", r.StorePackets))
}

func (r *run) moreRetries(retries int) string { return strconv.Itoa(max(int(r.tries()), 4*retries)) }

// longElimination comes before either count of retries, as it is what makes a receiver ask again and again.
func longElimination(r *run) *pb.Finding {
	s := &r.Settings
	if !r.hasRouters() || s.RouterElimination <= r.length(s.DataWait) {
		return nil
	}
	return finding("long_elimination", "protocol.router_elimination", spellTime(r.length(s.DataWait)/2),
		"after a lost repair the routers hold NAKs back for %s, which uses up the receivers' retries",
		spellTime(s.RouterElimination))
}

func (r *run) hasRouters() bool {
	return r.Settings.Routers && len(r.Servers) > 1 || len(r.Routers) > 0
}

func fewNCFRetries(r *run) *pb.Finding {
	first := longElimination(r)
	if first != nil {
		return first
	}
	if r.length(r.Settings.NCFWait) < r.roundTrip() {
		return finding("short_ncf_wait", "protocol.ncf_wait", spellTime(2*r.roundTrip()),
			"the wait for an NCF is shorter than the round trip of up to %s, so the retries were spent early",
			spellTime(r.roundTrip()))
	}
	return finding("few_ncf_retries", "protocol.ncf_retries", r.moreRetries(r.Settings.NCFRetries),
		"NAKs or their NCFs were lost more often than the retries allow")
}

func fewDataRetries(r *run) *pb.Finding {
	first := longElimination(r)
	if first != nil {
		return first
	}
	return finding("few_data_retries", "protocol.data_retries", r.moreRetries(r.Settings.DataRetries),
		"repairs were lost more often than the retries allow")
}

func shortDrain(r *run) *pb.Finding {
	if r.CutShortAt > 0 {
		return memoryLimit(r)
	}
	return finding("short_drain", "traffic.drain", spellTime(max(r.recoveryTime(), 2*r.Traffic.Drain)),
		"the run ended while receivers were still asking for repairs")
}

func unnoticed(r *run) *pb.Finding {
	s := &r.Settings
	switch {
	case r.CutShortAt > 0 || r.Traffic.Drain < r.tryTime():
		return shortDrain(r)
	case r.Unsent > 0:
		return finding("short_drain", "traffic.drain", "", "the run ended while the sender was still sending")
	case !s.SPMsRevealLoss:
		return finding("tail_unnoticed", "protocol.spms_reveal_loss", "true",
			"only a later packet reveals a loss, so one at the end of the stream is never asked for")
	case !s.RepairsRevealLoss:
		return finding("skipped_by_repair", "protocol.repairs_reveal_loss", "true",
			"the packets that a repair skips over are never asked for")
	}
	return finding("few_heartbeats", "protocol.heartbeats", "[20ms, 20ms, 40ms, 80ms, 160ms, 320ms, 640ms, 1s, 2s]",
		"no SPM got through to reveal a loss at the end of the stream")
}
