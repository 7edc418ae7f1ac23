package predict

import "math"

// A softMaximum stands in for the makespan: the sum over the receivers of the mean of exp(perMs × delay).
// That mean is a product over the sections of a receiver's path. It only ranks candidates, so it can be crude.
type softMaximum struct {
	*network
	perMs float64
}

// newSoftMaximum takes how many times a term multiplies by e in the usual time to a first repair.
func (n *network) newSoftMaximum(isServer []bool, sharpness float64) softMaximum {
	usualMs, _ := n.timeScales(isServer, rough.tail)
	return softMaximum{network: n, perMs: sharpness / usualMs}
}

// mostWeight keeps a sum of products from overflow.
const mostWeight = 1e90

// factor is a section's part in the product, if so many other agents of its scope lose a packet on average.
// Half of those ask earlier than its own agent, and half later. All tries after the first count with their mean.
func (s softMaximum) factor(p path, otherLosers float64) float64 {
	r := s.nakTimingOver(p)
	answered := p.answered()
	firstMs := s.intervalMs/p.down + s.backoffMs/2 + r.roundTripMs
	retriesMs := r.meanRoundMs(answered) / answered
	unhelped := math.Exp(-p.down * max(otherLosers, 0) / 2)
	retries := (1 - answered) * unhelped
	toFirst := math.Exp(s.perMs * firstMs)
	alone := toFirst * (1 - retries + retries*math.Exp(s.perMs*retriesMs))
	factor := p.down + (1-p.down)*(unhelped*alone+(1-unhelped)*math.Sqrt(toFirst))
	if factor < mostWeight {
		return factor
	}
	return mostWeight
}

// gains returns, for each node that is not an agent, by how much a server there would lower the sum.
func (s softMaximum) gains(isServer []bool) []float64 {
	sections := s.sections(isServer)
	size := len(sections)
	behind, headed := s.losers(isServer)
	inScope := make([]float64, size)  // the losers of the node's scope
	factors := make([]float64, size)  // of the section down to the node, were it a server
	upstream := make([]float64, size) // the product of the factors down to the nearest server above
	upstream[sender] = 1
	factors[sender] = 1
	for v := 1; v < size; v++ {
		parent := s.tree.Parent(v)
		inScope[v] = inScope[parent]
		upstream[v] = upstream[parent]
		if isServer[parent] {
			inScope[v] = headed[v]
			upstream[v] = min(upstream[parent]*factors[parent], mostWeight)
		}
		ownLosers := behind[v].agents - behind[v].reached*sections[v].down/s.link[v].down
		factors[v] = s.factor(sections[v], inScope[v]-ownLosers)
	}

	gains := make([]float64, size)
	weights := make([]float64, size) // of an agent: the sum for the receivers at or under it, from there on
	for agent := size - 1; agent > 0; agent-- {
		if !s.isAgent(isServer, agent) {
			continue
		}
		if s.tree.IsReceiver(agent) {
			weights[agent] = math.Exp(s.perMs * (s.latencyMs(agent) - s.deepestMs[sender]))
		}
		weight := min(weights[agent], mostWeight)
		lower := s.link[agent]
		head := agent
		for v := s.tree.Parent(head); !isServer[v]; v = s.tree.Parent(head) {
			split := min(factors[v]*s.factor(lower, headed[head]-(1-lower.down)), mostWeight)
			gains[v] += upstream[v] * weight * (factors[agent] - split)
			lower = s.link[v].then(lower)
			head = v
		}
		weights[s.tree.Parent(head)] += weight * factors[agent]
	}
	return gains
}

// losers returns the agentGroup behind the link above each node, and the losers of the scope that the node would be
// in, if its parent were a server.
func (n *network) losers(isServer []bool) (behind []agentGroup, headed []float64) {
	size := n.tree.Len()
	behind = make([]agentGroup, size)
	under := make([]agentGroup, size)
	for v := size - 1; v > 0; v-- {
		behind[v] = under[v].over(n.link[v])
		if n.isAgent(isServer, v) {
			behind[v] = oneAgent.over(n.link[v])
		}
		under[n.tree.Parent(v)] = under[n.tree.Parent(v)].and(behind[v])
	}
	headed = make([]float64, size)
	for v := 1; v < size; v++ {
		headed[v] = behind[v].losers()
		if n.settings.RepairToSubgroup {
			headed[v] = under[n.tree.Parent(v)].losers()
		}
	}
	return behind, headed
}
