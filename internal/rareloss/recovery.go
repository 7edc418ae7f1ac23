package rareloss

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file follows one receiver's tries for one packet.

// A recovery is a path, and the timers at its end.
type recovery struct {
	path
	rules *pgm.Settings

	roundTripMs                      float64
	backoffMs, ncfWaitMs, dataWaitMs float64
	lossesPerMs                      float64 // that start a back-off
	holdMs                           float64 // the fixed part of a repair's wait at the sender
	repairPace
	// burstLasts is the chance that a burst which took one repair takes the next too, beyond any packet's.
	burstLasts float64
}

func (m *model) recoveryOf(p path) *recovery {
	s := &m.Settings
	waitMs := func(w pgm.Wait) float64 {
		return max(w.Fixed.Ms()+w.RoundTrips*p.delayMs, w.RoundTrips*(p.delayMs+p.transmitMs), sim.Millisecond.Ms())
	}
	r := &recovery{
		path:        p,
		rules:       s,
		roundTripMs: p.delayMs + p.transmitMs + m.queueingMs,
		backoffMs:   m.backoffMs(p),
		ncfWaitMs:   waitMs(s.NCFWait),
		dataWaitMs:  waitMs(s.DataWait),
		lossesPerMs: m.lossesPerMs(p),
		holdMs:      s.RepairHold.Ms() + m.tokenWaitMs,
	}
	r.repairPace = m.pace.of(r, m.sharesNAK(p))
	if p.burstyLoss > 0 {
		apartMs := max(min(r.ncfWaitMs, r.dataWaitMs)-r.tickMs/2, 0)
		r.burstLasts = math.Pow(1-1/p.burstPackets, apartMs/m.sent.intervalMs())
	}
	return r
}

func (m *model) backoffMs(p path) float64 {
	s := &m.Settings
	return max(s.NAKBackoff.Ms()+s.BackoffRoundTrips*p.delayMs, s.MostBackoff.Ms())
}

func (m *model) lossesPerMs(p path) float64 {
	return (p.randomLoss + p.burstyLoss/p.burstPackets) / m.sent.intervalMs()
}

// backoffIsOverBy allows for back-offs that end in turn: none before those of the receiver's earlier losses.
func (r *recovery) backoffIsOverBy(ms float64) float64 {
	chance := ms / r.backoffMs
	if r.rules.BackoffsInTurn {
		leftMs := r.backoffMs - ms
		chance *= math.Exp(-r.lossesPerMs * leftMs * leftMs / (2 * r.backoffMs))
	}
	return chance
}

// A try is those that start at each time, and the chance that a burst takes their repair.
type try struct {
	startsAt   []float64
	burstTakes float64
}

// repairedAt returns the chances of when the first repair that arrives leaves the sender. Time counts from the
// leaving of the packet that shows the loss. That packet has arrived, so no burst is known to be on.
func (r *recovery) repairedAt(g grid) []float64 {
	const mostTries = 1000
	repaired := g.empty()
	anew := try{startsAt: g.empty(), burstTakes: r.burstyLoss}
	inBurst := try{startsAt: g.empty(), burstTakes: either(r.burstyLoss, r.burstLasts)}
	anew.startsAt[0] = 1
	open := 1.0
	for tries := 0; open > negligible && tries < mostTries; tries++ {
		growth := math.Pow(max(r.rules.WaitGrowth, 1), float64(tries))
		nextAnew := g.empty()
		nextInBurst := g.empty()
		for _, t := range []struct {
			try
			next []float64 // where a lost NAK leaves it
		}{{anew, nextAnew}, {inBurst, nextInBurst}} {
			askedAt := g.after(t.startsAt, r.backoffMs, r.backoffIsOverBy)
			g.addLater(t.next, askedAt, r.upLoss, growth*r.ncfWaitMs)
			dueAt := g.afterRounds(askedAt, r.tickMs, r.waitsOn)
			heard := 1 - r.upLoss
			// Another receiver's NAK within the hold brings an NCF that starts the wait again, and no repair more.
			againMs := max(growth*r.ncfWaitMs, r.roundTripMs+r.holdMs+growth*r.dataWaitMs)
			g.addLater(nextInBurst, dueAt, heard*t.burstTakes, againMs)
			g.addLater(nextAnew, dueAt, heard*(1-t.burstTakes)*r.randomLoss, againMs)
			g.addLater(repaired, dueAt, heard*(1-t.burstTakes)*(1-r.randomLoss), r.roundTripMs+r.holdMs)
		}
		anew.startsAt = nextAnew
		inBurst.startsAt = nextInBurst
		open = floats.Sum(nextAnew[:g.steps]) + floats.Sum(nextInBurst[:g.steps])
	}
	repaired[g.steps] += anew.startsAt[g.steps] + inBurst.startsAt[g.steps]
	if open > negligible {
		repaired[g.steps] += open
	}
	return g.after(repaired, r.tickMs, r.firstTickBy)
}
