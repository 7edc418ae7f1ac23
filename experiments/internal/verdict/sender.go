package verdict

import (
	"strconv"

	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// This file has what holds a sender back.

func windowScheme(r *run) *pb.Finding {
	control := r.Traffic.Control
	isLimited := r.LimitBps > 0 && r.LimitBps < r.OfferedBps && headroom*r.SentBps > r.LimitBps
	if control == "" || control == pgm.CBR || isLimited {
		return nil
	}
	if control == pgm.RMTP2 {
		packets := roundUp(r.recoveryTime().Ms() / r.Traffic.IntervalMs())
		return finding("small_ack_window", "traffic.window", strconv.Itoa(max(int(packets), 2*r.Traffic.WindowPackets)),
			"rmtp2's window of %d packets waits for the slowest receiver", r.Traffic.WindowPackets)
	}
	// A congestion window swings between half of its peak and the peak, and bad spells take it lower still.
	const steadyShare = 0.25
	key, value := r.traffic(steadyShare * r.SentBps / r.OfferedBps)
	return finding("congestion_window", key, value, "%s lets %s through, as it is meant to, and %s is offered",
		control, spellRate(r.SentBps), spellRate(r.OfferedBps))
}

func rateLimit(r *run) *pb.Finding {
	neededBps := r.OfferedBps
	with := ""
	if r.Settings.RepairsInLimit {
		neededBps *= 1 + float64(r.SenderRepairs)/float64(max(r.Sent, 1))
		with = " with its repairs"
	}
	if r.LimitBps < headroom*neededBps {
		return finding("rate_limit", "protocol.rate_limit", spellRate(roundUp(2*neededBps)),
			"the rate limit is %s, and the traffic needs %s%s", spellRate(r.LimitBps), spellRate(neededBps), with)
	}
	return finding("rate_limit", "protocol.rate_limit", "none",
		"bursts of data or of repairs were faster than the rate limit of %s", spellRate(r.LimitBps))
}
