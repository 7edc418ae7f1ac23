package predict

import "math"

// A fixedPoint iteration finds a scope's recoveries. How soon an agent is repaired depends on how long the others ask,
// and the other way round, so it solves the scope again with its last answer until that stands still.
type fixedPoint struct {
	*solver
	scope      *scope
	arrival    *arrival
	detections []detection // by member
	recoveries []recovery  // by class
}

func (sv *solver) newFixedPoint(s *scope, a *arrival) *fixedPoint {
	b := &fixedPoint{solver: sv, scope: s, arrival: a, detections: make([]detection, len(s.members))}
	b.detections[0] = *a.detection
	for _, c := range a.classes {
		b.recoveries = append(b.recoveries, sv.newRecovery(s, c))
	}
	return b
}

func (b *fixedPoint) iterate() {
	const steady = 0.003
	t := newTargets(b.scope, b.targetStep, b.targetOrder)
	lastMs := 0.0
	for pass := 0; pass < b.passes && b.ctx.Err() == nil; pass++ {
		if pass > 0 {
			b.takeHelp(pass)
		}
		b.observe()
		lateMs := 0.0
		for c := range b.recoveries {
			r := &b.recoveries[c]
			b.applyDetections(r)
			if pass > 0 {
				b.overhear(r)
			}
			b.spread(b.scope, r, t)
			for i := range b.scope.eachAgent {
				lateMs += r.class.chance * b.grid.area(r.holdUps[i].lacking)
			}
		}
		if b.scope.agents == 1 || math.Abs(lateMs-lastMs) <= steady*lateMs {
			return
		}
		lastMs = lateMs
	}
}

// takeHelp updates each requester's unhelped. Later passes go only half way, or they would swing about the answer.
func (b *fixedPoint) takeHelp(pass int) {
	step := 0.5
	if pass == 1 {
		step = 1
	}
	for c := range b.recoveries {
		for i, m := range b.scope.eachAgent {
			f := &b.recoveries[c].holdUps[i]
			unhelped := 1.0
			for at := 1; at < len(b.grid); at++ {
				unhelped = min(unhelped, clamp(f.unasked[at]/m.miss()))
				f.requester.unhelped[at] += step * (unhelped - f.requester.unhelped[at])
			}
		}
	}
}

// observe works out when each member detects a gap. Repairs of later packets show it too, if others ask for them.
func (b *fixedPoint) observe() {
	for i := 1; i < len(b.detections); i++ {
		m := &b.scope.members[i]
		when := b.grid.cursor()
		lacking := func(step int) float64 {
			ms := b.clock.middleMs(step)
			serverLacks := b.arrival.lacking.at(when.seek(ms))
			chance := serverLacks
			for c := range b.recoveries {
				r := &b.recoveries[c]
				come := min(1-serverLacks-r.class.earlier, r.class.chance)
				if come > 0 {
					chance += come * r.holdUps[i].unasked.at(when.seek(ms-r.class.meanMs))
				}
			}
			return clamp(chance)
		}
		b.clock.observe(&b.detections[i], view{
			above:   &b.detections[m.parent],
			loss:    m.loss,
			spmMiss: 1 - b.fromSender[m.node].down,
			lacking: lacking,
		})
	}
}

// applyDetections works out when each fork is aware of a gap, and when each requester begins. Every time is blurred
// over at least its cell, so that a sharp step keeps its mean wherever it falls.
func (b *fixedPoint) applyDetections(r *recovery) {
	g := b.grid
	forkSpreadMs := b.newCurve()
	agentSpreadMs := b.newCurve()
	withBackoffMs := math.Hypot(r.class.spreadMs, b.backoffMs)
	for at := range g {
		cellMs := g.widthMs(max(at, 1))
		forkSpreadMs[at] = max(cellMs, r.class.spreadMs)
		agentSpreadMs[at] = max(cellMs, withBackoffMs)
	}
	for i := range r.holdUps {
		m := &b.scope.members[i]
		f := &r.holdUps[i]
		if m.isAgent {
			f.requester.begin(&b.detections[i], r.class, agentSpreadMs, b.backoffMs)
			continue
		}
		// Most gaps show with the very next packet. From that one moment on, the agents are independent.
		n := &b.detections[i]
		withNextPacket := n.by(b.intervalMs+n.stepMs/2, n.stepMs)
		reactionMs := b.reactionMs(m)
		for at, ms := range g {
			atOnce := min(n.by(r.class.meanMs+ms-m.under.nearestMs, forkSpreadMs[at]), withNextPacket)
			f.aware[at] = max(atOnce, n.by(r.class.meanMs+ms-reactionMs, forkSpreadMs[at]))
		}
	}
}

// reactionMs is the mean time from when a gap shows at a fork until the agents under it have had it repaired.
// Where a gap shows late, they are all that late together, so the fork counts as unaware meanwhile.
func (n *network) reactionMs(fork *member) float64 {
	under := fork.under
	if under.children == 1 {
		return under.nearestMs
	}
	// The least of several back-offs, among the NAKs that succeed. If none does, they take another round.
	backoffMs := n.backoffMs / (1 + under.reached*fork.fromServer.down)
	allFail := math.Pow(fork.miss(), max(under.reached, 1))
	return under.nearestMs + backoffMs + under.roundMs*allFail/(1-allFail)
}
