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

func (m *model) recoveryOf(p path, queueingMs float64) *recovery {
	s := &m.Settings
	r := &recovery{
		path:        p,
		rules:       s,
		roundTripMs: p.delayMs + p.transmitMs + queueingMs,
		backoffMs:   m.backoffMs(p),
		ncfWaitMs:   waitMs(s.NCFWait, p),
		dataWaitMs:  waitMs(s.DataWait, p),
		lossesPerMs: p.gapsPerPacket() / m.peak.intervalMs,
		holdMs:      s.RepairHold.Ms() + m.tokenWaitMs,
	}
	r.repairPace = m.pace.of(r, m.sharesNAK(p))
	if p.burstyLoss > 0 {
		apartMs := max(min(r.ncfWaitMs, r.dataWaitMs)-r.tickMs/2, 0)
		r.burstLasts = math.Pow(1-1/p.burstPackets, apartMs/m.sent.intervalMs())
	}
	return r
}

func waitMs(w pgm.Wait, p path) float64 {
	return max(w.Fixed.Ms()+w.RoundTrips*p.delayMs, w.RoundTrips*(p.delayMs+p.transmitMs), sim.Millisecond.Ms())
}

func (n *network) backoffMs(p path) float64 {
	s := &n.Settings
	return max(s.NAKBackoff.Ms()+s.BackoffRoundTrips*p.delayMs, s.MostBackoff.Ms())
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

// tries are when the next one starts, and the chances of when a repair that arrives has left the sender.
// Time counts from the leaving of the packet that shows the loss.
type tries struct {
	grid
	anew, inBurst []float64 // the second after a burst has taken the last repair
	repaired      []float64 // before the wait for the first tick
}

func newTries(g grid, repaired []float64) tries {
	return tries{grid: g, anew: g.empty(), inBurst: g.empty(), repaired: repaired}
}

// repairedAt returns the chances of when the first repair that arrives leaves the sender.
// The packet that shows the loss has arrived, so no burst is known to be on.
func (r *recovery) repairedAt(g grid) []float64 {
	first := newTries(g, g.empty())
	first.anew[0] = 1
	return r.goOn(first, 0)
}

// repairedWithCrowdAt is repairedAt where the crowd's NAKs have let the first repair go by the time of their last.
func (r *recovery) repairedWithCrowdAt(g grid) []float64 {
	lastNAKMs := r.backoffMs + r.crowd.longestMs - r.delayMs - r.transmitMs
	second := newTries(g, g.empty())
	second.anew[g.stepsIn(lastNAKMs+r.againMs(1))] = r.loss()
	repaired := r.goOn(second, 1)
	repaired[g.stepsIn(lastNAKMs+r.roundTripMs+r.holdMs)] += 1 - r.loss()
	return repaired
}

// againMs is from a NAK whose repair is lost to the next back-off. It has the hold, as another receiver's NAK within
// that brings an NCF which starts the wait again, and no repair more.
func (r *recovery) againMs(growth float64) float64 {
	return max(growth*r.ncfWaitMs, r.roundTripMs+r.holdMs+growth*r.dataWaitMs)
}

// goOn follows the tries after so many, until next to nothing is open.
func (r *recovery) goOn(t tries, made int) []float64 {
	const mostTries = 1000
	for ; made < mostTries && floats.Sum(t.anew[:t.steps])+floats.Sum(t.inBurst[:t.steps]) > negligible; made++ {
		growth := math.Pow(max(r.rules.WaitGrowth, 1), float64(made))
		next := newTries(t.grid, t.repaired)
		r.try(t.anew, r.burstyLoss, growth, next, next.anew)
		r.try(t.inBurst, either(r.burstyLoss, r.burstLasts), growth, next, next.inBurst)
		t = next
	}
	t.repaired[t.steps] += floats.Sum(t.anew) + floats.Sum(t.inBurst)
	return t.after(t.repaired, r.tickMs, r.firstTickBy)
}

// try takes those that start at some times through one more. A lost NAK leaves them as they were, in unheard.
func (r *recovery) try(startsAt []float64, burstTakes, growth float64, next tries, unheard []float64) {
	askedAt := next.after(startsAt, r.backoffMs, r.backoffIsOverBy)
	next.addLater(unheard, askedAt, r.upLoss, growth*r.ncfWaitMs)
	dueAt := next.afterRounds(askedAt, r.tickMs, r.waitsOn)
	heard := 1 - r.upLoss
	next.addLater(next.inBurst, dueAt, heard*burstTakes, r.againMs(growth))
	next.addLater(next.anew, dueAt, heard*(1-burstTakes)*r.randomLoss, r.againMs(growth))
	next.addLater(next.repaired, dueAt, heard*(1-burstTakes)*(1-r.randomLoss), r.roundTripMs+r.holdMs)
}
