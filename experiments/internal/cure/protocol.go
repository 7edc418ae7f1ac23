package cure

import (
	"cmp"
	"fmt"
	"slices"

	"pgmsim/experiments/internal/verdict"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/membudget"
	"pgmsim/internal/base/units"
	"pgmsim/internal/config"
	"pgmsim/internal/duplex"
	"pgmsim/internal/library"
	"pgmsim/pgm"
)

// This file has the steps that change the protocol, or the limits of the run. Each ends at a generous value, which
// shows whether it helps at all.

// larger goes up to a capacity that holds all packets, in the unit that it has.
func (t *Trial) larger(key string, c pgm.Capacity, packets int) step {
	size := float64(packets)
	spell := asCounts
	switch {
	case c.Time > 0:
		size = c.Time.Ms()
		spell = asTimes
	case c.Bytes > 0:
		size = float64(c.Bytes)
		spell = asSizes
	}
	enough := size * float64(t.Sent+t.Unsent) / float64(packets)
	s := set(key, spell(units.Rising(size, enough))...)
	s.margins = spell(units.Rising(size, mostMargin*max(size, enough)))
	return s
}

// mostMargin is by how much a window may be raised beyond what a run needs.
const mostMargin = 100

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

func (t *Trial) longerSendQueue() step {
	const mostMessages = 10e6 // that the key takes
	enough := min(float64(t.Traffic.Offered()), mostMessages)
	return set("protocol.send_queue", asCounts(units.Rising(float64(t.Settings.SendQueue), enough))...)
}

// more keeps to what OpenPGM takes, under its profile.
func (t *Trial) more(key string, retries int) step {
	const plenty = 20 // times as many
	counts := units.Rising(float64(retries), plenty*float64(max(retries, plenty)))
	if t.profile() == library.OpenPGM {
		counts = lists.Filter(counts, func(count float64) bool { return count <= library.MostRetries })
	}
	s := set(key, asCounts(counts)...)
	s.margins = s.values
	return s
}

func (t *Trial) moreNCFRetries() step { return t.more("protocol.ncf_retries", t.Settings.NCFRetries) }

func (t *Trial) moreDataRetries() step {
	return t.more("protocol.data_retries", t.Settings.DataRetries)
}

// roundTripMs is that of the farthest receiver to the sender, or a millisecond if that is less.
func (t *Trial) roundTripMs() float64 { return max(duplex.LongestRoundTripMs(t.Tree), 1) }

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
	return set("protocol.repair_hold", asTimes(units.Rising(t.Settings.RepairHold.Ms(), spreadMs))...)
}

func (t *Trial) longerBackoff() step {
	backoffMs := t.Settings.NAKBackoff.Ms()
	return set("protocol.nak_backoff", asTimes(units.Rising(backoffMs, 10*max(backoffMs, t.roundTripMs())))...)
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
	return set("protocol.join_history", asCounts(units.Rising(float64(t.Settings.JoinHistory), float64(t.Sent)))...)
}

func (t *Trial) higherRepairLimit() step {
	if t.Settings.RepairLimitBps == 0 {
		return step{}
	}
	return set("protocol.repair_rate_limit", asRates(units.Rising(t.Settings.RepairLimitBps, t.OfferedBps))...)
}

// rateLimit takes none that libzmq could not be given.
func (t *Trial) rateLimit(bps float64) step {
	if t.profile() == library.ZeroMQ && bps > library.MostZeroMQKbps*units.BitsPerKbit {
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
	drainMs := t.DrainTime().Ms()
	enoughMs := min(max(5*drainMs, leastEnoughMs), longestMs)
	return set("traffic.drain", asTimes(units.Rising(max(drainMs, 100), enoughMs))...)
}

// drainPastOutages lets the run go on until some links are up again, and for as long again as it was to.
func (t *Trial) drainPastOutages(links []int) step {
	const timeToRecoverMs = 60e3
	upMs := 0.0
	for _, link := range t.LinkSettings {
		for _, o := range link.Outages {
			if slices.Contains(links, link.Node) && o.From < t.Traffic.Span()+t.DrainTime() {
				upMs = max(upMs, (o.Until - t.Traffic.Span()).Ms())
			}
		}
	}
	return set("traffic.drain", asTimes(units.Rising(upMs, upMs+timeToRecoverMs))...)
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
