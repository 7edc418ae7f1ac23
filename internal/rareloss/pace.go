package rareloss

import (
	"math"
	"sort"

	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file is the wait of a repair at a sender that calls OpenPGM only for an event. Each NAK and each tick of its
// timer lets one repair go, and under libzmq most ticks let all go. So a repair waits for the next tick, and for
// more of them if others are ahead of it. Those come of NAKs that ask for several packets.

// A pace is what all receivers share of that.
type pace struct {
	pgm.Pace
	tickMs        float64 // the first heartbeat interval; 0 if the timer does not go by that
	hasPauses     bool    // of the data, that outlast the heartbeats which are as short
	repairTicksMs float64 // for how long those go on after a repair
	isLocked      bool    // the traffic keeps the timer in the phase in which it lets only one go
	extraPerMs    float64 // repairs that are asked for, beyond one for each NAK
	lossesPerMs   float64 // each of which brings at least one NAK
	wakesLate     float64 // the chance that a tick of libzmq lets only one go
	// crowd has the lossiest link of any, and asks together so often.
	crowd          crowd
	crowdAsksPerMs float64
	turnMs         float64 // within which NAKs are one event
}

// A repairPace is a pace as one receiver meets it. The zero value is for repairs that leave at once.
type repairPace struct {
	tickMs   float64
	isTimed  bool    // the first tick comes anywhere in tickMs, and not at its end
	isBehind float64 // the chance that one more repair is ahead of it
	waitsOn  float64 // the chance that a repair is still there after a tick
}

func (m *model) findPace() (pace, error) {
	p := pace{Pace: m.Settings.RepairPace}
	if p.Pace == "" {
		return p, nil
	}
	zeromq, _ := pgm.Profile("zeromq") // whose hold is that turn
	p.turnMs = zeromq.RepairHold.Ms()
	m.findTicks(&p)
	p.isLocked = p.tickMs > 0 && m.sent.locksTimer(p.tickMs, p.turnMs)
	mostShare := 0.0
	sharedPerPacket := 0.0 // if every receiver asked for itself
	for _, g := range m.groups {
		share := m.sharesNAK(g.path)
		mostShare = max(mostShare, share)
		sharedPerPacket += float64(g.receivers) * g.loss() * share
		if !g.isPassive {
			p.lossesPerMs = max(p.lossesPerMs, g.gapsPerPacket()/m.sent.intervalMs()*(1-share)*(1-g.upLoss))
		}
		if g.crowd.loss > p.crowd.loss && g.burstyLoss == 0 {
			p.crowd = g.crowd
			p.crowdAsksPerMs = g.crowd.loss / m.sent.intervalMs() * (1 - share)
		}
	}
	naksPerMs := m.naksPerPacket / m.peak.intervalMs
	p.extraPerMs = min(sharedPerPacket/m.peak.intervalMs, naksPerMs*mostShare) + naksPerMs*min(naksPerMs*p.turnMs, 1)
	p.wakesLate = wakesLate(naksPerMs, p.turnMs)
	const mostExtraPerTick, mostRepairsPerTurn = 0.7, 0.5
	isFull := p.Pace == pgm.OnePerEvent && p.extraPerMs*p.tickMs > mostExtraPerTick
	// With NAKs in most turns, the timer hardly ever wakes libzmq early.
	if isFull || m.lostAnywhere()/m.peak.intervalMs*p.turnMs > mostRepairsPerTurn {
		return p, refuse("the sender lets one repair go for each event, so their queue decides what is lost")
	}
	return p, nil
}

// wakesLate is the chance that libzmq's rounding does not wake it before a tick, which then lets only one repair go.
// That is so if the latest NAK's turn ended within a turn of the tick, or of a whole millisecond before it.
func wakesLate(naksPerMs, turnMs float64) float64 {
	stepMs := sim.Millisecond.Ms()
	if naksPerMs == 0 {
		return turnMs / stepMs
	}
	isBetweenTurns := 1 / (1 + naksPerMs*turnMs)
	hasEndedJustBefore := math.Expm1(-naksPerMs*turnMs) / math.Expm1(-naksPerMs*stepMs)
	return 1 - isBetweenTurns*(1-hasEndedJustBefore)
}

// lostAnywhere is the chance that a packet needs a repair.
func (n *network) lostAnywhere() (chance float64) {
	for _, l := range n.links[1:] {
		chance = either(chance, l.Down.Loss)
	}
	return chance
}

// sharesNAK is the chance that a lost packet is asked for together with an earlier one.
func (m *model) sharesNAK(p path) float64 {
	const overlap = 1.0 / 6 // of two back-offs, in which the later would end first
	inARow := either(1-1/p.burstPackets, p.loss())
	return either(inARow, -math.Expm1(-overlap*p.gapsPerPacket()/m.peak.intervalMs*m.backoffMs(p)))
}

func (m *model) findTicks(p *pace) {
	s := &m.Settings
	if len(s.Heartbeats) == 0 || !s.IdleHeartbeats {
		return
	}
	p.tickMs = s.Heartbeats[0].Ms()
	steadyMs := 0.0
	for _, interval := range s.Heartbeats {
		if interval > s.Heartbeats[0] {
			break
		}
		steadyMs += interval.Ms()
	}
	p.hasPauses = m.sent.longestPauseMs() > steadyMs
	if s.HeartbeatsAfterRepair {
		p.repairTicksMs = steadyMs
	}
}

// locksTimer reports whether ticks that follow the data fall, more often than by chance, where libzmq's rounding
// does not wake it early.
func (s *sending) locksTimer(tickMs, turnMs float64) bool {
	const ticks, byChance = 200, 1.5
	late := 0
	nowMs := s.timeMs(0)
	latest := 0
	for range ticks {
		latest += sort.Search(math.MaxInt32, func(i int) bool { return s.timeMs(latest+i+1) > nowMs })
		nextMs := s.timeMs(latest) + tickMs
		if nextMs <= nowMs {
			nextMs = nowMs + tickMs
		}
		if math.Mod(nextMs-nowMs-turnMs+roundingMs, sim.Millisecond.Ms()) <= turnMs+2*roundingMs {
			late++
		}
		nowMs = nextMs
	}
	return !s.isRandom && float64(late) > byChance*ticks*turnMs
}

// roundingMs is far below the clock's step, and far above that of a float.
const roundingMs = 1e-7

func (p pace) of(r *recovery, sharesNAK float64) repairPace {
	if p.Pace == "" {
		return repairPace{}
	}
	tryMs := max(r.ncfWaitMs, r.roundTripMs+r.dataWaitMs) + r.backoffMs
	paced := repairPace{tickMs: p.tickMs, isTimed: true}
	// In a pause, the timer rests unless each try comes soon after the last. The next NAK is then the next event.
	if p.tickMs == 0 || p.hasPauses && tryMs > p.repairTicksMs {
		paced = repairPace{tickMs: tryMs}
	}
	keepsRest := 1.0 // the chance that a tick lets only one go
	if p.Pace == pgm.ZeroMQPace && (paced.isTimed || p.repairTicksMs > 0) {
		keepsRest = p.wakesLate
	}
	if p.isLocked { // only a NAK shifts the phase
		keepsRest = math.Pow(keepsRest, min(paced.tickMs/tryMs, 1))
	}
	extraPerTick := p.extraPerMs * paced.tickMs
	paced.isBehind = 1
	if drains := 1 - keepsRest*min(extraPerTick, 1); drains > 0 && sharesNAK < 1 {
		ahead := sharesNAK/(1-sharesNAK) + extraPerTick/drains
		paced.isBehind = ahead / (1 + ahead)
	}
	byCrowdPerMs := p.crowdAsksPerMs * p.crowd.frees(paced.isBehind, p.turnMs, r.backoffMs)
	notFreedByNAKs := math.Exp(-paced.tickMs * max(p.lossesPerMs*(1-paced.isBehind), byCrowdPerMs))
	paced.waitsOn = keepsRest * paced.isBehind * notFreedByNAKs
	if !paced.isTimed || p.hasPauses {
		paced.waitsOn = either(paced.waitsOn, r.upLoss)
	}
	return paced
}

func (p repairPace) firstTickBy(ms float64) float64 {
	if !p.isTimed {
		return 0
	}
	return ms / p.tickMs
}

// waitsLongerThan takes a time of at least a tick.
func (p repairPace) waitsLongerThan(ms float64) float64 {
	if p.tickMs == 0 {
		return 0
	}
	return math.Pow(p.waitsOn, math.Floor(ms/p.tickMs))
}
