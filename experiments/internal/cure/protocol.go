package cure

import (
	"cmp"
	"fmt"
	"slices"

	"pgmsim/experiments/internal/verdict"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/membudget"
	"pgmsim/internal/config"
	"pgmsim/pgm"
)

// This file has the steps that change the protocol, or the limits of the run. Each ends at a generous value, which
// shows whether it helps at all.

// larger goes up to a capacity that holds all packets, in the unit that it has.
func (t *Trial) larger(key string, c pgm.Capacity, packets int) step {
	enough := float64(t.Sent+t.Unsent) / float64(packets)
	switch {
	case c.Time > 0:
		return set(key, asTimes(rising(c.Time.Ms(), enough*c.Time.Ms()))...)
	case c.Bytes > 0:
		return set(key, asSizes(rising(float64(c.Bytes), enough*float64(c.Bytes)))...)
	}
	return set(key, asCounts(rising(float64(packets), enough*float64(packets)))...)
}

func (t *Trial) largerWindow() step {
	return t.larger("protocol.window", t.Settings.Window, t.WindowPackets)
}

func (t *Trial) largerReceiveWindow() step {
	return t.larger("protocol.receive_window", t.Settings.ReceiveWindow, t.ReceiveWindowPackets)
}

func (t *Trial) largerStore() step {
	return t.larger("protocol.store", t.Settings.Store, t.StorePackets)
}

func (t *Trial) largerACKWindow() step {
	return t.larger("traffic.window", pgm.Capacity{}, t.Traffic.WindowPackets)
}

func more(key string, retries int) step {
	const plenty = 20 // times as many
	return set(key, asCounts(rising(float64(retries), plenty*float64(max(retries, plenty))))...)
}

func (t *Trial) moreNCFRetries() step { return more("protocol.ncf_retries", t.Settings.NCFRetries) }

func (t *Trial) moreDataRetries() step { return more("protocol.data_retries", t.Settings.DataRetries) }

// roundTripMs is that of the farthest receiver to the sender, or a millisecond if that is less.
func (t *Trial) roundTripMs() float64 {
	delaysMs := make([]float64, t.Tree.Len())
	for v := 1; v < len(delaysMs); v++ {
		up, _ := t.Tree.UpLink(v)
		delaysMs[v] = delaysMs[t.Tree.Parent(v)] + t.Tree.Link(v).DelayMs + up.DelayMs
	}
	return max(slices.Max(delaysMs), 1)
}

func (t *Trial) longerNCFWait() step {
	return set("protocol.ncf_wait", asTimes(times(t.roundTripMs(), 1.5))...)
}

// shorterElimination ends it before a receiver asks again.
func (t *Trial) shorterElimination() step {
	s := &t.Settings
	waitMs := s.DataWait.Fixed.Ms() + s.DataWait.RoundTrips*t.roundTripMs()
	hasRouters := s.Routers && len(t.Servers) > 1 || len(t.Routers) > 0
	if !hasRouters || s.RouterElimination.Ms() <= waitMs {
		return step{}
	}
	return set("protocol.router_elimination", asTimes(times(waitMs, 0.5))...)
}

// longerHold goes up to the time over which the NAKs for one loss reach a server, so that one repair serves all.
func (t *Trial) longerHold() step {
	spreadMs := t.Settings.NAKBackoff.Ms() + t.roundTripMs()/2
	return set("protocol.repair_hold", asTimes(rising(t.Settings.RepairHold.Ms(), spreadMs))...)
}

func (t *Trial) longerBackoff() step {
	backoffMs := t.Settings.NAKBackoff.Ms()
	return set("protocol.nak_backoff", asTimes(rising(backoffMs, 10*max(backoffMs, t.roundTripMs())))...)
}

func (t *Trial) moreHeartbeats() step {
	return set("protocol.heartbeats", "[20ms, 40ms, 80ms, 160ms, 320ms, 640ms, 1s, 1s, 2s, 2s, 4s, 4s]")
}

func (t *Trial) soonerSPMRequest() step { return set("protocol.spm_request", "1ms") }

func (t *Trial) moreSPMs() step {
	const often = "10ms"
	s := set("protocol.spm_interval", often)
	s.also = []config.Change{{Key: "protocol.first_spm", Value: often}}
	return s
}

func (t *Trial) longerHistory() step {
	return set("protocol.join_history", asCounts(rising(float64(t.Settings.JoinHistory), float64(t.Sent)))...)
}

func (t *Trial) higherRepairLimit() step {
	if t.Settings.RepairLimitBps == 0 {
		return step{}
	}
	return set("protocol.repair_rate_limit", asRates(rising(t.Settings.RepairLimitBps, t.OfferedBps))...)
}

// rateLimit takes none that libzmq could not be given.
func (t *Trial) rateLimit(bps float64) step {
	const mostZeroMQBps = 17e9
	if t.profile() == "zeromq" && bps > mostZeroMQBps {
		return step{}
	}
	return set("protocol.rate_limit", asRates([]float64{bps})...)
}

// higherRateLimits are tried from the lowest on, as one that is too high floods the links.
func (t *Trial) higherRateLimits() []step {
	limitBps, neededBps := verdict.LimitAndNeed(t.Scenario, t.Result)
	return lists.Map(times(max(limitBps, neededBps), 1.25, 2, 4), t.rateLimit)
}

// pacing has the limits that keep bursts below the rate of a link, and that still pass the traffic.
func (t *Trial) pacing(link int) []step {
	limitBps, neededBps := verdict.LimitAndNeed(t.Scenario, t.Result)
	canSetBucket := concernOf(t.profile(), "protocol.bucket") != ""
	hasDeepBucket := canSetBucket && t.Settings.Bucket != pgm.Capacity{Packets: 1}
	var steps []step
	for _, bps := range times(t.Tree.Link(link).BandwidthBps, 0.9, 0.6) {
		s := t.rateLimit(bps)
		if hasDeepBucket {
			s.also = []config.Change{{Key: "protocol.bucket", Value: "1"}}
		}
		if bps > neededBps && (limitBps == 0 || bps < limitBps || hasDeepBucket) {
			steps = append(steps, s)
		}
	}
	return steps
}

func (t *Trial) longerDrain() step {
	const leastEnoughMs, longestMs = 60e3, 3600e3
	drainMs := t.Traffic.Drain.Ms()
	return set("traffic.drain", asTimes(rising(max(drainMs, 100), min(max(5*drainMs, leastEnoughMs), longestMs)))...)
}

// drainPastOutages lets the run go on until some links are up again, and for as long again as it was to.
func (t *Trial) drainPastOutages(links []int) step {
	const timeToRecoverMs = 60e3
	upMs := 0.0
	for _, link := range t.LinkSettings {
		for _, o := range link.Outages {
			if slices.Contains(links, link.Node) && o.From < t.Traffic.Span()+t.Traffic.Drain {
				upMs = max(upMs, (o.Until - t.Traffic.Span()).Ms())
			}
		}
	}
	return set("traffic.drain", asTimes(rising(upMs, upMs+timeToRecoverMs))...)
}

// moreMemory stays within what any machine that has made the run is likely to have.
func (t *Trial) moreMemory() step {
	const mib = 1 << 20
	limit := cmp.Or(t.MemoryBytes, membudget.DefaultRunBytes)
	var values []string
	for bytes := 4 * limit; bytes <= membudget.DefaultRunBytes; bytes *= 4 {
		values = append(values, fmt.Sprint(bytes/mib, "MiB"))
	}
	return set("memory_limit", values...)
}
