package predict

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A requester is one agent's NAKs for a packet of one class. Times are those at which they reach the server,
// counted from when the server passes the packet on.
type requester struct {
	*member
	grid   grid
	isLate bool

	first    curve   // the chance that its first round has begun
	inVain   float64 // the mean number of rounds that it began while the server lacked the packet
	unhelped curve   // the chance that no repair which others asked for has reached it

	// By time: when the round before began, if an NCF came in it and if none did.
	afterNCF  []point
	afterNone []point
	left      []point // by cell: when a NAK that comes in it left the agent

	// The chance that a repair for one of its NAKs has reached a target.
	endless  curve // if it never gets the packet itself
	finite   curve // if it lost the first copy, and stops when it has the packet
	inFlight curve // if it got the first copy, so that only NAKs already on their way count
}

// begin works out when the first round begins, if no NCF holds it back. spreadMs blurs each time of the grid.
func (a *requester) begin(n *detection, c class, spreadMs curve, backoffMs float64) {
	// A gap that shows at this time brings its first NAK to the server together with the packet.
	evenMs := c.meanMs - a.nakTiming.roundTripMs - backoffMs/2
	a.first[1:].fill(1)
	for i := 1; i < len(a.grid); i++ {
		a.first[i] = n.by(evenMs+a.grid[i], spreadMs[i])
		if a.first[i] == 1 {
			break
		}
	}
	if a.isLate {
		a.resume(n, evenMs, spreadMs[0])
	}
}

// resume corrects first for an agent that has asked in vain, and is somewhere in a later round.
func (a *requester) resume(n *detection, evenMs, spreadMs float64) {
	// After so many rounds, one phase is as likely as another.
	const followed = 2
	g := a.grid
	roundMs := a.nakTiming.meanRoundMs(a.fromServer.answered())
	var begun [followed + 1]float64 // the chance that it has begun more than so many
	for round := range begun {
		begun[round] = n.by(evenMs-float64(round)*roundMs, spreadMs)
	}
	a.inVain = n.awareMs(evenMs)/roundMs + begun[0]/2
	for i := 1; i < len(g) && g[i-1] < roundMs; i++ {
		waitedMs := min(g[i], roundMs)
		again := begun[followed] * waitedMs / roundMs
		for round := 1; round <= followed; round++ {
			again += n.by(evenMs-float64(round)*roundMs+waitedMs, spreadMs) - begun[round]
		}
		a.first[i] = clamp(a.first[i] - begun[0] + again)
	}
	for i := 1; i < len(g); i++ {
		a.first[i] = max(a.first[i], a.first[i-1])
	}
}

// lookBack works out the times that tries looks back to, if no NCF holds a round back.
func (a *requester) lookBack() {
	g := a.grid
	afterNCF := g.cursor()
	afterNone := g.cursor()
	left := g.cursor()
	for i := 1; i < len(g); i++ {
		a.afterNCF[i] = afterNCF.seek(g[i] - a.nakTiming.confirmedMs)
		a.afterNone[i] = afterNone.seek(g[i] - a.nakTiming.unconfirmedMs())
		a.left[i] = left.seek(g.middleMs(i) - a.nakTiming.roundTripMs)
	}
}

// tries fills in the mean number of NAKs sent so far, each weighted by the chance that a target missed the repairs
// for all before it. The target misses one with the chance miss. The agent goes on after one with the chance goesOn.
func (a *requester) tries(tries curve, miss, goesOn float64, scratch curve) {
	arrives := a.fromServer.up
	fails := 1 - arrives + arrives*miss*goesOn
	failsUnconfirmed := fails - a.fromServer.answered()*miss*goesOn
	firstRound := a.first
	if a.nakTiming.naks > 1 {
		firstRound = scratch
		a.triesOfFirstRound(firstRound, 1-arrives+arrives*miss)
		fails = math.Pow(fails, float64(a.nakTiming.naks))
		failsUnconfirmed = math.Pow(failsUnconfirmed, float64(a.nakTiming.naks))
	}
	failsConfirmed := fails - failsUnconfirmed
	clear(tries)
	for i := 1; i < len(tries); i++ {
		afterNCF := a.afterNCF[i]
		afterNone := a.afterNone[i]
		sum := firstRound[i] + failsConfirmed*tries.at(afterNCF) + failsUnconfirmed*tries.at(afterNone)
		// A round shorter than the cell leads back to this very value, which the sum took for 0.
		itself := failsConfirmed*afterNCF.shareOf(i) + failsUnconfirmed*afterNone.shareOf(i)
		if itself > 0 {
			sum /= 1 - itself
		}
		tries[i] = atLeast(sum, tries[i-1])
	}
}

// triesOfFirstRound is for a round of several NAKs. They all leave before any answer can stop them.
func (a *requester) triesOfFirstRound(tries curve, fails float64) {
	const negligible = 1e-9
	clear(tries)
	weight := 1.0
	for nak := 0; nak < a.nakTiming.naks && weight > negligible; nak++ {
		begun := a.grid.cursor()
		for i, ms := range a.grid {
			tries[i] += weight * a.first.at(begun.seek(ms-float64(nak)*a.nakTiming.repeatMs))
		}
		weight *= fails
	}
}

// finiteTries is tries for an agent that lost the first copy, and stops at the first repair that reaches it.
func (a *requester) finiteTries(tries curve, miss float64, scratch curve) {
	a.tries(tries, miss, a.miss(), scratch)
	before := 0.0
	for i := 1; i < len(tries); i++ {
		added := tries[i] - before
		before = tries[i]
		unhelped := a.unhelped.at(a.left[i])
		if added > 0 && unhelped < 1 {
			// Only the repairs that the target has missed can have helped.
			unhelped = math.Exp(miss * math.Log(unhelped))
		}
		tries[i] = tries[i-1] + added*unhelped
	}
}

// onTheWay is the part of tries that had left the agent before the first copy could reach it.
func (a *requester) onTheWay(tries curve) float64 {
	if !a.isLate {
		return 0
	}
	lastComes := a.grid.cursor()
	return tries.at(lastComes.seek(a.nakTiming.roundTripMs))
}

// forTarget fills in endless for a target that misses each repair with a given chance.
func (a *requester) forTarget(miss float64, scratch curve) {
	a.tries(a.endless, miss, 1, scratch)
	floats.Scale(a.fromServer.up*(1-miss), a.endless)
}

// forOtherTarget follows forTarget, and fills in finite and inFlight.
func (a *requester) forOtherTarget(miss float64, scratch curve) {
	a.finiteTries(a.finite, miss, scratch)
	floats.Scale(a.fromServer.up*(1-miss), a.finite)
	most := a.onTheWay(a.endless)
	for i, endless := range a.endless {
		a.inFlight[i] = min(endless, most)
	}
}
