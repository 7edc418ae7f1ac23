package predict

import (
	"context"
	"math"
)

// A precision trades time for the error of the arithmetic.
type precision struct {
	growth      float64 // of the grid, from one cell to the next
	tail        float64 // the chance of a packet beyond the grid
	negligible  float64 // a chance under which a curve is not followed further
	lateClasses int
	targetStep  float64
	targetOrder int
	passes      int     // the most that a fixedPoint takes
	useMargin   float64 // under mostUse, so that a finer precision finds the same servers within it
}

var fine = precision{
	growth:      0.06,
	tail:        1e-4,
	negligible:  1e-7,
	lateClasses: 3,
	targetStep:  0.15,
	targetOrder: 4,
	passes:      10,
}

// medium is for trees of over mostFineNodes.
var medium = precision{
	growth:      0.14,
	tail:        1e-3,
	negligible:  1e-7,
	lateClasses: 2,
	targetStep:  0.3,
	targetOrder: 3,
	passes:      2,
}

// rough is for comparing placements.
var rough = precision{
	growth:      0.22,
	tail:        1e-2,
	negligible:  1e-5,
	lateClasses: 1,
	targetStep:  0.3,
	targetOrder: 3,
	passes:      1,
	useMargin:   0.05,
}

const mostFineNodes = 20_000

// A solver predicts for one network, and for the servers that isServer has at the time.
type solver struct {
	*network
	precision
	ctx      context.Context
	grid     grid
	clock    *clock
	isServer []bool

	// Without a memo it follows each packet down from the sender, and notes how late it comes to each agent.
	memo       *memo
	meanLateMs []float64 // by node
	work       int       // how many values of curves it has solved for

	*workspace
	scratch curve
}

func (n *network) newSolver(ctx context.Context, p precision, isServer []bool) *solver {
	const evenShare = 0.5
	usualMs, horizonMs := n.timeScales(isServer, p.tail)
	g := newGrid(evenShare*usualMs, horizonMs, p.growth)
	return &solver{
		network:    n,
		precision:  p,
		ctx:        ctx,
		grid:       g,
		clock:      n.newClock(g),
		isServer:   isServer,
		meanLateMs: make([]float64, n.tree.Len()),
		workspace:  workspaces.Get().(*workspace),
		scratch:    make(curve, len(g)),
	}
}

// timeScales returns the usual time to a first repair, and a lateness that a packet passes with at most a given chance.
// Both are for agents that recover on their own, which is the slowest way.
func (n *network) timeScales(isServer []bool, tail float64) (usualMs, horizonMs float64) {
	const meansInHorizon = 4
	sections := n.sections(isServer)
	meanMs := make([]float64, len(sections)) // summed over the sections down to the node
	tailMs := make([]float64, len(sections)) // the longest among them
	logOdds := math.Log(float64(len(sections)) / tail)
	agents := 0.0
	for v := 1; v < len(sections); v++ {
		meanMs[v] = meanMs[n.tree.Parent(v)]
		tailMs[v] = tailMs[n.tree.Parent(v)]
		if !n.isAgent(isServer, v) {
			continue
		}
		r := n.nakTimingOver(sections[v])
		firstMs := n.intervalMs + n.backoffMs + r.roundTripMs
		tryMs := n.intervalMs + max(r.confirmedMs, r.unconfirmedMs()) + n.backoffMs/2
		fails := 1 - max(sections[v].answered(), leastAnswered)
		meanMs[v] += (1 - sections[v].down) * (firstMs + tryMs*fails/(1-fails))
		tailMs[v] = max(tailMs[v], firstMs+tryMs*logOdds/-math.Log(fails))
		horizonMs = max(horizonMs, meansInHorizon*meanMs[v]+tailMs[v])
		usualMs += firstMs
		agents++
	}
	return usualMs / agents, horizonMs
}

func (sv *solver) newCurve() curve { return sv.floats.take(len(sv.grid)) }

// A response is how a server's subgroup, and all under it, gets a packet.
type response struct {
	arrival *arrival
	done    []curve // by class, as in a completion
	cost
}

// An outcome is the same for one scope.
type outcome struct {
	completions []completion // by class
	anyLoss     float64
	cost
}

type cost struct {
	bytes      float64 // of recovery, for each packet
	violations violations
}

func (c *cost) add(other cost) {
	c.bytes += other.bytes
	c.violations.add(other.violations)
}

// solve returns the sender's response. It is void if the context has ended.
func (sv *solver) solve() *response {
	if sv.memo != nil {
		return sv.recallResponse(sender)
	}
	return sv.respond(sender, sv.usualArrival(sender))
}

func (sv *solver) respond(server int, a *arrival) *response {
	const cheapPerValue = 4 // steps of joining, in the time that a value takes to solve
	r := &response{arrival: a}
	completions := make([]completion, len(a.classes))
	for c := range completions {
		completions[c] = sv.newCompletion()
		r.done = append(r.done, completions[c].done)
	}
	anyLoss := 0.0
	for first, end := range sv.scopesOf(server) {
		if sv.ctx.Err() != nil {
			break
		}
		o := sv.recallOutcome(first, end, a)
		for c := range o.completions {
			completions[c].join(anyLoss, o.completions[c], o.anyLoss)
		}
		anyLoss = either(anyLoss, o.anyLoss)
		r.add(o.cost)
		sv.work += len(sv.grid) / cheapPerValue
	}
	return r
}

func (sv *solver) solveScope(s *scope, a *arrival) *outcome {
	defer sv.floats.release(sv.floats.next)
	defer sv.points.release(sv.points.next)
	sv.work += s.links
	o := &outcome{anyLoss: s.members[0].under.anyLoss, cost: cost{violations: sv.evidentViolations(s)}}
	if o.violations.excess > 0 {
		// The servers below have violations of their own, which a local search must see.
		for _, m := range s.eachAgent {
			if sv.memo != nil && sv.isServer[m.node] {
				o.add(sv.recallResponse(m.node).cost)
			}
		}
		return o
	}

	fp := sv.newFixedPoint(s, a)
	fp.iterate()
	if sv.ctx.Err() != nil {
		return o
	}
	repairs, bytes := fp.traffic()
	o.bytes = bytes
	busiest, use := sv.use(s, repairs)
	o.violations.note(useLimit, busiest, use, use/(mostUse-sv.useMargin))
	busiest, use = sv.upUse(s)
	o.violations.note(upUseLimit, busiest, use, use/(mostUse-sv.useMargin))

	served := make([]*response, len(s.members))
	for i, m := range s.eachAgent {
		sv.meanLateMs[m.node] = sv.meanLateMs[s.server] + fp.meanWaitMs(i)
		if sv.isServer[m.node] {
			served[i] = fp.respondBelow(i)
			o.add(served[i].cost)
		}
	}
	for c := range fp.recoveries {
		o.completions = append(o.completions, sv.complete(s, &fp.recoveries[c], served))
	}
	return o
}

// meanWaitMs is how much later than its server a member gets a packet.
func (fp *fixedPoint) meanWaitMs(member int) float64 {
	waitMs := 0.0
	for _, r := range fp.recoveries {
		waitMs += r.class.chance * fp.grid.area(r.holdUps[member].lacking)
	}
	return waitMs
}

// respondBelow solves the subgroup of a member that is a server.
func (fp *fixedPoint) respondBelow(member int) *response {
	server := fp.scope.members[member].node
	if fp.memo != nil {
		return fp.recallResponse(server)
	}
	lacking := fp.grid.passOn(fp.arrival, fp.recoveries, member)
	return fp.respond(server, fp.grid.newArrival(lacking, &fp.detections[member], fp.lateClasses))
}
