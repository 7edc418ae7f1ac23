package predict

import (
	"math"

	"pgmsim/internal/base/lists"
)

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
	fp := &fixedPoint{solver: sv, scope: s, arrival: a, detections: make([]detection, len(s.members))}
	fp.detections[0] = *a.detection
	fp.recoveries = lists.Map(a.classes, func(c class) recovery { return sv.newRecovery(s, c) })
	return fp
}

func (fp *fixedPoint) iterate() {
	const steady = 0.003
	t := newTargets(fp.scope, fp.targetStep, fp.targetOrder)
	lastMs := 0.0
	for pass := 0; pass < fp.passes && fp.ctx.Err() == nil; pass++ {
		if pass > 0 {
			fp.takeHelp(pass)
		}
		fp.observe()
		lateMs := 0.0
		for c := range fp.recoveries {
			r := &fp.recoveries[c]
			fp.applyDetections(r)
			if pass > 0 {
				fp.overhear(r)
			}
			fp.spread(fp.scope, r, t)
			for i := range fp.scope.eachAgent {
				lateMs += r.class.chance * fp.grid.area(r.holdUps[i].lacking)
			}
		}
		if fp.scope.agents == 1 || math.Abs(lateMs-lastMs) <= steady*lateMs {
			return
		}
		lastMs = lateMs
	}
}

// takeHelp updates each requester's unhelped. Later passes go only half way, or they would swing about the answer.
func (fp *fixedPoint) takeHelp(pass int) {
	step := 0.5
	if pass == 1 {
		step = 1
	}
	for c := range fp.recoveries {
		for i, m := range fp.scope.eachAgent {
			f := &fp.recoveries[c].holdUps[i]
			unhelped := 1.0
			for at := 1; at < len(fp.grid); at++ {
				unhelped = min(unhelped, clamp(f.unasked[at]/m.miss()))
				f.requester.unhelped[at] += step * (unhelped - f.requester.unhelped[at])
			}
		}
	}
}

// observe works out when each member detects a gap. Repairs of later packets show it too, if others ask for them.
func (fp *fixedPoint) observe() {
	for i := 1; i < len(fp.detections); i++ {
		m := &fp.scope.members[i]
		when := fp.grid.cursor()
		lacking := func(step int) float64 {
			ms := fp.clock.middleMs(step)
			serverLacks := fp.arrival.lacking.at(when.seek(ms))
			chance := serverLacks
			for c := range fp.recoveries {
				r := &fp.recoveries[c]
				come := min(1-serverLacks-r.class.earlier, r.class.chance)
				if come > 0 {
					chance += come * r.holdUps[i].unasked.at(when.seek(ms-r.class.meanMs))
				}
			}
			return clamp(chance)
		}
		fp.clock.observe(&fp.detections[i], view{
			above:   &fp.detections[m.parent],
			loss:    m.loss,
			spmMiss: 1 - fp.fromSender[m.node].down,
			lacking: lacking,
		})
	}
}

// applyDetections works out when each fork is aware of a gap, and when each requester begins. Every time is blurred
// over at least its cell, so that a sharp step keeps its mean wherever it falls.
func (fp *fixedPoint) applyDetections(r *recovery) {
	g := fp.grid
	forkSpreadMs := fp.newCurve()
	agentSpreadMs := fp.newCurve()
	withBackoffMs := math.Hypot(r.class.spreadMs, fp.backoffMs)
	for at := range g {
		cellMs := g.widthMs(max(at, 1))
		forkSpreadMs[at] = max(cellMs, r.class.spreadMs)
		agentSpreadMs[at] = max(cellMs, withBackoffMs)
	}
	for i := range r.holdUps {
		m := &fp.scope.members[i]
		f := &r.holdUps[i]
		if m.isAgent {
			f.requester.begin(&fp.detections[i], r.class, agentSpreadMs, fp.backoffMs)
			continue
		}
		// Most gaps show with the very next packet. From that one moment on, the agents are independent.
		n := &fp.detections[i]
		withNextPacket := n.by(fp.intervalMs+n.stepMs/2, n.stepMs)
		reactionMs := fp.reactionMs(m)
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
