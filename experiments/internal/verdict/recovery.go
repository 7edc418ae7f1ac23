package verdict

import (
	"math"
	"slices"
	"strconv"

	"pgmsim/internal/record/pb"
	"pgmsim/sim"
)

// This file has the causes that lie in the protocol's own limits.

// lastCause blames what ended most recoveries, once nothing before it is to blame.
func lastCause(r *run) *pb.Finding {
	l := r.Lost
	counts := []int64{l.Window, l.Store, l.NCFRetries, l.DataRetries, l.Drain, l.Unnoticed}
	suspects := []suspect{smallWindow, smallStore, fewNCFRetries, fewDataRetries, shortDrain, unnoticed}
	return suspects[slices.Index(counts, slices.Max(counts))](r)
}

// tries is how many would leave a twentieth of a loss to be expected in the whole run.
func (r *run) tries() float64 {
	const expected, least, most = 0.05, 2, 1000
	tries := math.Log(expected/float64(r.App.Offered)) / math.Log(r.worstPathLoss())
	return min(max(math.Ceil(tries), least), most)
}

// tryTime is how long one try takes if its repair is lost.
func (r *run) tryTime() sim.Time {
	s := &r.Settings
	wait := max(r.length(s.NCFWait), r.length(s.DataWait))
	if s.Routers && len(r.Servers) > 1 {
		wait += s.RouterElimination
	}
	return s.NAKBackoff + s.RepairHold + r.roundTrip() + wait
}

// recoveryTime is how long the last of those tries comes after the loss. A gap shows only when a burst is over.
func (r *run) recoveryTime() sim.Time {
	burstsMs := r.Links.BurstLength * math.Log(float64(r.App.Offered)) * r.Traffic.IntervalMs()
	return sim.FromMs(burstsMs + r.tries()*r.tryTime().Ms())
}

// recoveryPackets is more than a limit that was too small.
func (r *run) recoveryPackets(limit int) string {
	packets := max(r.recoveryTime().Ms()/r.Traffic.IntervalMs(), 2*float64(limit))
	return strconv.Itoa(int(min(math.Ceil(roundUp(packets)), math.MaxInt32)))
}

func (r *run) tooFew(what string, packets int) string {
	lasts := sim.FromMs(float64(packets) * r.Traffic.IntervalMs())
	cause := what + " of " + strconv.Itoa(packets) + " packets lasts " + spellTime(lasts) +
		", and each try for a repair takes up to " + spellTime(r.tryTime())
	if r.Links.BurstLength > 1 {
		cause += ", after a burst of losses has ended"
	}
	return cause
}

func smallWindow(r *run) *pb.Finding {
	return finding("small_window", "protocol.window", r.recoveryPackets(r.WindowPackets),
		"%s", r.tooFew("the sender's window", r.WindowPackets))
}

func smallStore(r *run) *pb.Finding {
	return finding("small_store", "protocol.store", r.recoveryPackets(r.StorePackets),
		"%s", r.tooFew("a repair server's store", r.StorePackets))
}

func (r *run) moreRetries(retries int) string { return strconv.Itoa(max(int(r.tries()), 4*retries)) }

func fewNCFRetries(r *run) *pb.Finding {
	if r.length(r.Settings.NCFWait) < r.roundTrip() {
		return finding("short_ncf_wait", "protocol.ncf_wait", spellTime(2*r.roundTrip()),
			"the wait for an NCF is shorter than the round trip of up to %s, so the retries were spent early",
			spellTime(r.roundTrip()))
	}
	return finding("few_ncf_retries", "protocol.ncf_retries", r.moreRetries(r.Settings.NCFRetries),
		"NAKs or their NCFs were lost more often than the retries allow")
}

func fewDataRetries(r *run) *pb.Finding {
	s := &r.Settings
	if s.Routers && len(r.Servers) > 1 && s.RouterElimination > r.length(s.DataWait) {
		return finding("long_elimination", "protocol.router_elimination", spellTime(r.length(s.DataWait)/2),
			"after a lost repair the routers hold NAKs back for %s, which uses up the receivers' retries",
			spellTime(s.RouterElimination))
	}
	return finding("few_data_retries", "protocol.data_retries", r.moreRetries(s.DataRetries),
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
