package predict

import (
	"cmp"
	"math"
	"slices"
)

// limitLoad returns servers that keep every scope within a share of a safe load, and how many of the free nodes
// they take. If that is more than it may use, it raises the share until it is not.
func (p *problem) limitLoad(most int, share float64) (isServer []bool, used int) {
	const (
		raise         = 1.25
		safeUse       = 0.75 * mostUse // which leaves room for the retries
		safeAnswered  = 0.1
		hopelessShare = 1e9
	)
	for ; share < hopelessShare; share *= raise {
		isServer, used = p.split(share*safeUse, math.Pow(safeAnswered, max(share, 1)))
		if used <= most {
			return isServer, used
		}
	}
	return p.flags(p.given), 0
}

// An agentGroup is the agents nearest under a node.
type agentGroup struct {
	agents   float64
	reached  float64 // the mean number of them that a packet from the node reaches
	answered float64 // the least chance among them, as in a path
}

var oneAgent = agentGroup{agents: 1, reached: 1, answered: 1}

func (b agentGroup) losers() float64 { return b.agents - b.reached }

func (b agentGroup) over(link path) agentGroup {
	return agentGroup{agents: b.agents, reached: b.reached * link.down, answered: b.answered * link.answered()}
}

func (b agentGroup) and(other agentGroup) agentGroup {
	return agentGroup{
		agents:   b.agents + other.agents,
		reached:  b.reached + other.reached,
		answered: min(b.answered, other.answered),
	}
}

// without leaves answered as it was, which errs on the safe side.
func (b agentGroup) without(part agentGroup) agentGroup {
	return agentGroup{agents: b.agents - part.agents, reached: b.reached - part.reached, answered: b.answered}
}

// split places servers from the leaves up, each where a scope's repairs or NAKs would otherwise take more than a share
// of a link's time, or get through too seldom.
func (p *problem) split(repairUse, answered float64) (isServer []bool, used int) {
	isServer = p.flags(p.given)
	behind := make([]agentGroup, p.tree.Len()) // the link above each node
	serve := func(v int) {
		isServer[v] = true
		behind[v] = oneAgent.over(p.link[v])
		used++
	}
	mostBusyMs := repairUse * p.intervalMs
	isBusy := func(b agentGroup, v int) bool { return p.usualNAKs(b, v)*p.dataBytes*p.link[v].byteMs > mostBusyMs }
	isBusyUp := func(b agentGroup, v int) bool { return p.usualNAKs(b, v)*p.link[v].nakBusyMs() > mostBusyMs }
	for v := p.tree.Len() - 1; v >= 0; v-- {
		first, end := p.tree.Children(v)
		under := agentGroup{answered: 1}
		for child := first; child < end; child++ {
			under = under.and(behind[child])
		}
		// Where repairs go to the whole subgroup, a server here would not part the children. Theirs must.
		if p.settings.RepairToSubgroup && first < end && isBusy(under, first) {
			for _, child := range p.freeByLoad(first, end, isServer, behind) {
				if !isBusy(under, first) {
					break
				}
				under = under.without(behind[child])
				serve(child)
				under = under.and(behind[child])
			}
		}
		if p.isAgent(isServer, v) {
			under = oneAgent
		}
		behind[v] = under.over(p.link[v])
		if p.isFree[v] && (isBusy(behind[v], v) || isBusyUp(behind[v], v) || behind[v].answered < answered) {
			serve(v)
		}
	}
	return isServer, used
}

// usualNAKs is how many the agents behind the link above a node send for each packet, and so how many repairs they get.
// When a packet is late at the server, about half of those that would not have lost it have a NAK on its way too.
func (n *network) usualNAKs(b agentGroup, v int) float64 {
	late := 1 - n.fromSender[n.tree.Parent(v)].down
	return b.losers() + late*b.reached/2
}

// freeByLoad returns the nodes from first up to end that could still become servers, those with the most losers first.
func (p *problem) freeByLoad(first, end int, isServer []bool, behind []agentGroup) []int {
	var nodes []int
	for v := first; v < end; v++ {
		if p.isFree[v] && !isServer[v] {
			nodes = append(nodes, v)
		}
	}
	slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Compare(behind[b].losers(), behind[a].losers()) })
	return nodes
}
