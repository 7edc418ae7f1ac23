package pgm

import (
	"math"

	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// This file turns the settings into the rules of each role.

func (l *layout) senderRules() role.SenderRules {
	s := &l.Settings
	paces := map[Pace]role.Pace{OnePerEvent: role.OnePerEvent, ZeroMQPace: role.RoundedTimer}
	return role.SenderRules{
		Repair:                l.repairRules(l.windowPackets()),
		Pace:                  paces[s.RepairPace],
		Until:                 l.until(),
		Limit:                 l.limit(l.rateLimitBps()),
		RepairLimit:           l.limit(s.RepairLimitBps),
		RepairsInLimit:        s.RepairsInLimit,
		HeaderBytes:           s.countedHeaderBytes(),
		OpeningSPMs:           s.OpeningSPMs,
		FirstSPM:              s.FirstSPM,
		SPMInterval:           s.SPMInterval,
		Heartbeats:            s.Heartbeats,
		IdleHeartbeats:        s.IdleHeartbeats,
		FirstHeartbeatTwice:   s.FirstHeartbeatTwice,
		HeartbeatsAfterRepair: s.HeartbeatsAfterRepair,
	}
}

// rateLimitBps is 0 for none. Only a plain stream has a rate that a limit could just pass.
func (l *layout) rateLimitBps() float64 {
	switch {
	case l.Settings.RateLimitBps != TrafficRate:
		return l.Settings.RateLimitBps
	case l.Traffic.isPlain():
		return l.countedBps(l.format) * l.Settings.parityFactor()
	}
	return 0
}

func (l *layout) limit(bps float64) role.Limit {
	if bps == 0 {
		return role.Limit{}
	}
	limit := role.Limit{NsPerByte: nsPerByteAt1Bps / bps}
	if l.Settings.Bucket.Packets == Automatic {
		limit.DepthBytes = float64(ms) / limit.NsPerByte
		if limit.DepthBytes < float64(l.Settings.mtuBytes()) {
			limit.DepthBytes = nsPerSecond / limit.NsPerByte
		}
		return limit
	}
	packetBytes := l.format.Framed(l.Traffic.PacketBytes) + l.Settings.countedHeaderBytes()
	packets := l.Settings.Bucket.packets(float64(packetBytes)*limit.NsPerByte, packetBytes)
	limit.DepthBytes = float64(packets) * float64(packetBytes)
	return limit
}

// packets counts a capacity in the traffic's packets.
func (l *layout) packets(c Capacity) int32 {
	return c.packets(l.Traffic.intervalNs(), l.Traffic.PacketBytes)
}

// windowPackets follows libzmq under WindowByMTU: it divides whole kbit/s by 8, and ignores what is really sent.
func (l *layout) windowPackets() int32 {
	s := &l.Settings
	if !s.WindowByMTU || s.Window.Time == 0 {
		return l.packets(s.Window)
	}
	bps := s.RateLimitBps
	if bps <= 0 {
		bps = l.Traffic.payloadBps()
	}
	const bpsPerBytePerMs = 8000
	bytesPerMs := math.Floor(math.Round(bps) / bpsPerBytePerMs)
	return int32(min(max(s.Window.Time.Ms()*bytesPerMs/float64(s.mtuBytes()), 1), math.MaxInt32))
}

func (l *layout) repairRules(windowPackets int32) role.RepairRules {
	return role.RepairRules{
		Hold:             l.Settings.RepairHold,
		RepairToSubgroup: l.Settings.RepairToSubgroup,
		NCFToSubgroup:    l.Settings.NCFToSubgroup,
		WindowPackets:    windowPackets,
		Parity:           l.Settings.parityRules(),
		Tuning:           l.tuningRules(),
	}
}

func (l *layout) repairerRules() role.RepairRules {
	rules := l.repairRules(l.packets(l.Settings.Store))
	rules.NullNAKs = l.Settings.NullNAKs
	return rules
}

func (s *Settings) parityRules() role.ParityRules {
	if !s.hasParity() {
		return role.ParityRules{}
	}
	return role.ParityRules{GroupPackets: int32(s.FECGroup), Proactive: int32(s.FECProactive), OnDemand: s.FECOnDemand}
}

// tuningRules count a NAK as a duplicate if it may have left before the NCF for the first had come.
func (l *layout) tuningRules() role.TuningRules {
	s := &l.Settings
	return role.TuningRules{
		First:  min(max(s.NAKBackoff, s.LeastBackoff), s.MostBackoff),
		Least:  s.LeastBackoff,
		Most:   s.MostBackoff,
		Memory: l.longestRoundTrip,
	}
}

func (l *layout) routerRules() role.RouterRules {
	return role.RouterRules{
		NAKRepeat:     l.Settings.RouterNAKRepeat,
		NCFWait:       l.Settings.RouterNCFWait,
		Elimination:   l.Settings.RouterElimination,
		DataWait:      l.Settings.RouterDataWait,
		NCFToSubgroup: l.Settings.NCFToSubgroup && !l.Settings.RouterNCFsOnLink,
		Parity:        l.Settings.parityRules(),
		Tuning:        l.tuningRules(),
	}
}

func (l *layout) receiverRules() role.ReceiverRules {
	s := &l.Settings
	rules := role.ReceiverRules{
		NCFRetries:        s.timeoutsAllowed(s.NCFRetries),
		DataRetries:       s.timeoutsAllowed(s.DataRetries),
		WaitGrowth:        s.WaitGrowth,
		SPMsRevealLoss:    s.SPMsRevealLoss,
		RepairsRevealLoss: s.RepairsRevealLoss,
		NCFsRevealLoss:    s.NCFsRevealLoss,
		ListLength:        s.NAKListLength,
		RepeatsList:       s.RepeatNAKLists,
		BackoffsInTurn:    s.BackoffsInTurn,
		NeedsSPM:          s.NAKsNeedSPM,
		SPMRequest:        s.SPMRequestWait,
		WindowPackets:     l.packets(s.ReceiveWindow),
		EvictsData:        s.EvictData,
		Parity:            s.parityRules(),
		JoinHistory:       int32(s.JoinHistory),
	}
	if s.ReceiveWindow.Packets == Automatic {
		rules.WindowPackets = l.windowPackets()
	}
	rules.ForgetAfter = l.forgetAfter()
	return rules
}

// forgetAfter bounds the memory that a packet which is given up keeps open. It lies far beyond the windows that
// have a limit, out of which a late copy could come.
func (l *layout) forgetAfter() int32 {
	const beyondWindows = 100_000
	packets := int64(beyondWindows)
	for _, window := range []int32{l.windowPackets(), l.repairerRules().WindowPackets} {
		if window < maxPackets {
			packets += int64(window)
		}
	}
	return int32(min(packets, maxPackets))
}

func (s *Settings) timeoutsAllowed(retries int) int32 {
	if s.RetriesCountFirst && retries > 0 {
		return int32(retries - 1)
	}
	return int32(retries)
}

func (l *layout) timers(v int) role.Timers { return l.Settings.timersAt(l.distances[v]) }

// fallbackTimers reach as far as the repairs of the node's repair server come from.
func (l *layout) fallbackTimers(v, server int) role.Timers {
	d := l.distances[v]
	d.roundTrip += l.distances[server].roundTrip
	d.transmitting += l.distances[server].transmitting
	return l.Settings.timersAt(d)
}

func (s *Settings) timersAt(d distance) role.Timers {
	return role.Timers{
		Backoff:  s.NAKBackoff + times(s.BackoffRoundTrips, d.roundTrip),
		NCFWait:  s.NCFWait.over(d),
		DataWait: s.DataWait.over(d),
	}
}

func times(factor float64, t sim.Time) sim.Time {
	return sim.Time(min(float64(factor*float64(t))+0.5, float64(maxTime)))
}

// over counts round trips in link delays. On slow links, where that would time
// out before any repair could arrive, it counts the time to transmit as well.
func (w Wait) over(d distance) sim.Time {
	return max(w.Fixed+times(w.RoundTrips, d.roundTrip), times(w.RoundTrips, d.roundTrip+d.transmitting), shortestTimer)
}
