package verdict

import (
	"strconv"
	"strings"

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
	// The result's limit is what proactive parity leaves to the data.
	proactiveShare := float64(r.Settings.FECProactive) / float64(max(r.Settings.FECGroup, 1))
	limitBps := r.LimitBps * (1 + proactiveShare)
	extraShare := proactiveShare
	var extras []string
	if proactiveShare > 0 {
		extras = append(extras, " with its parity")
	}
	if r.Settings.RepairsInLimit {
		extraShare = float64(r.SenderRepairs+r.SenderParity) / float64(max(r.Sent, 1))
		extras = append(extras, " with its repairs")
	}
	neededBps := r.OfferedBps * (1 + extraShare)
	if limitBps < headroom*neededBps {
		return finding("rate_limit", "protocol.rate_limit", spellRate(roundUp(2*neededBps)),
			"the rate limit is %s, and the traffic needs %s%s",
			spellRate(limitBps), spellRate(neededBps), strings.Join(extras, " and"))
	}
	return finding("rate_limit", "protocol.rate_limit", "none",
		"bursts of data or of repairs were faster than the rate limit of %s", spellRate(limitBps))
}
