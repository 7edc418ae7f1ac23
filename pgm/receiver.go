package pgm

import "pgmsim/sim"

// This file is RFC 3208's section 6. A repair server is a receiver too, towards
// its own server. Each procedure takes its time, which may be ahead of the clock.

// A phase is where the recovery of one packet stands (6.3).
type phase uint8

const (
	backingOff phase = iota
	awaitingNCF
	awaitingData

	// From here on nothing is asked for, though a repair is still accepted.
	outOfNCFRetries
	outOfDataRetries
	pastTrail
	unnoticed
)

// A gap is a packet that a node lacks, below the highest that it has heard of.
type gap struct {
	due                       sim.Time // when the phase's timer runs out
	wakeAt                    sim.Time // the time that its event in the queue stands for
	ncfTimeouts, dataTimeouts int32
	phase                     phase
}

func (g *gap) isOpen() bool { return g.phase <= awaitingData }

func (r *run) has(v sim.Node, seq int32) bool {
	return seq < r.nodes[v].next && r.gaps.find(v, seq) == nil
}

// receiveData reports whether this is the node's first copy (6.1).
func (r *run) receiveData(v sim.Node, p packet, now sim.Time) bool {
	n := &r.nodes[v]
	if p.trail > n.trail {
		r.advanceTrail(v, p.trail, now)
	}
	if p.seq >= n.next {
		r.openGaps(v, p.seq, now, p.kind == ODATA || r.Settings.RepairsRevealLoss)
		n.next++
	} else {
		g := r.gaps.find(v, p.seq)
		if g == nil {
			return false
		}
		r.catchUp(v, p.seq, g, now)
		r.gaps.remove(v, p.seq)
	}
	if n.role == receiver {
		r.deliver(n, p.seq, now)
		r.trace(now, Delivered, v, p.seq)
	}
	return true
}

// receiveSPM learns both edges of the window (6.2).
func (r *run) receiveSPM(v sim.Node, p packet, now sim.Time) {
	if p.trail > r.nodes[v].trail {
		r.advanceTrail(v, p.trail, now)
	}
	if r.Settings.SPMsRevealLoss {
		r.openGaps(v, p.seq, now, true)
	}
}

// openGaps notes every packet before seq as missing. ns-2 does not notice those
// that a repair skips over, and so never asks for them.
func (r *run) openGaps(v sim.Node, seq int32, now sim.Time, noticed bool) {
	for n := &r.nodes[v]; n.next < seq; n.next++ {
		if r.gaps.live >= r.mostOpenLosses { // the run ends with this event
			if n.role == receiver {
				r.result.Lost.Drain += int64(seq - n.next)
			}
			n.next, r.mostOpenLosses = seq, 0
			return
		}
		g := r.gaps.add(v, n.next)
		*g = gap{phase: unnoticed}
		switch {
		case n.next < n.trail:
			g.phase = backingOff
			r.passTrail(v, n.next, g, now)
		case noticed:
			r.trace(now, Missed, v, n.next)
			g.phase, g.due = backingOff, now+r.backoff(n, n.next, 0)
			r.wake(v, n.next, g, g.due)
		}
	}
}

func (r *run) backoff(n *node, seq, attempt int32) sim.Time {
	return sim.Time(n.backoffs.At(uint64(seq)<<32 | uint64(attempt)).Below(int64(r.Settings.NAKBackoff)))
}

// receiveNCF suppresses a NAK that is not sent yet, or restarts the wait for data.
func (r *run) receiveNCF(v sim.Node, p packet, now sim.Time) {
	seq := p.seq
	g := r.gaps.find(v, seq)
	if g == nil {
		return
	}
	if g.due <= now {
		r.catchUp(v, seq, g, now)
	}
	if !g.isOpen() {
		return
	}
	if p.trail > 0 {
		r.giveUp(v, seq, g, pastTrail, now)
		return
	}
	if g.phase == backingOff {
		r.trace(now, Suppressed, v, seq)
	}
	if g.phase, g.due = awaitingData, now+r.nodes[v].dataWait; g.due < g.wakeAt {
		r.wake(v, seq, g, g.due)
	}
}

// catchUp runs a gap's timers up to a time.
func (r *run) catchUp(v sim.Node, seq int32, g *gap, until sim.Time) {
	for g.due <= until && g.isOpen() {
		if at := g.due; r.expire(v, seq, g) {
			r.sendNAK(v, seq, at)
		}
	}
}

// expire runs a gap's timer out, and reports whether that calls for a NAK.
func (r *run) expire(v sim.Node, seq int32, g *gap) bool {
	n := &r.nodes[v]
	switch {
	case g.phase == backingOff:
		g.phase, g.due = awaitingNCF, g.due+n.ncfWait
		return true
	case r.isLastWait(g):
		r.giveUp(v, seq, g, outOfNCFRetries+g.phase-awaitingNCF, g.due)
		return false
	case g.phase == awaitingNCF:
		g.ncfTimeouts++
	default:
		g.dataTimeouts++
	}
	g.phase, g.due = backingOff, g.due+r.backoff(n, seq, g.ncfTimeouts+g.dataTimeouts)
	return false
}

func (r *run) isLastWait(g *gap) bool {
	if g.phase == awaitingNCF {
		return int(g.ncfTimeouts) == r.Settings.NCFRetries
	}
	return int(g.dataTimeouts) == r.Settings.DataRetries
}

// wake gives a gap its one event. A receiver that runs ahead is looked at only when
// the NAK would be due at its server, so that one event serves for timer and NAK.
func (r *run) wake(v sim.Node, seq int32, g *gap, at sim.Time) {
	if g.wakeAt = at; r.nodes[v].ahead {
		r.scheduleUp(at, NAK, v, seq, undecided)
	} else {
		r.schedule(at, gapTimer, v, seq, 0)
	}
}

// onGapTimer serves that event. Timers that were put off have left it in place.
func (r *run) onGapTimer(v sim.Node, seq int32, now sim.Time) {
	g := r.gaps.find(v, seq)
	if g == nil || g.wakeAt != now {
		return
	}
	asks := false
	for g.due <= now && g.isOpen() {
		asks = r.expire(v, seq, g)
	}
	switch {
	case asks && r.nodes[v].ahead:
		r.result.NAKs++
		r.climbNAK(v, seq)
		// The server's answer has been taken already, and may have closed the gap.
		if g = r.gaps.find(v, seq); g == nil {
			return
		}
	case asks:
		r.sendNAK(v, seq, now)
	}
	switch {
	case !g.isOpen():
	case g.phase == backingOff || r.isLastWait(g):
		r.wake(v, seq, g, g.due)
	default: // the time-out shows only in the NAK after it, so one event does for both
		r.wake(v, seq, g, g.due+r.backoff(&r.nodes[v], seq, g.ncfTimeouts+g.dataTimeouts+1))
	}
}

func (r *run) giveUp(v sim.Node, seq int32, g *gap, why phase, now sim.Time) {
	g.phase = why
	r.trace(now, GaveUp, v, seq)
}

// advanceTrail gives up what the node's server no longer holds.
func (r *run) advanceTrail(v sim.Node, trail int32, now sim.Time) {
	n := &r.nodes[v]
	for seq := n.trail; seq < min(trail, n.next); seq++ {
		if g := r.gaps.find(v, seq); g != nil {
			r.catchUp(v, seq, g, now)
			r.passTrail(v, seq, g, now)
		}
	}
	n.trail = trail
}

func (r *run) passTrail(v sim.Node, seq int32, g *gap, now sim.Time) {
	if g.isOpen() {
		r.giveUp(v, seq, g, pastTrail, now)
	}
	// A repair server may yet get the packet and pass it on. From the sender, none can come.
	if n := &r.nodes[v]; n.role == receiver && n.fromSender {
		*r.result.Lost.counter(g.phase, true)++
		r.gaps.remove(v, seq)
	}
}
