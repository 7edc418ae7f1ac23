package predict

import (
	"cmp"
	"context"
	"slices"
)

// This file makes the first guesses of a local search. They take time in proportion to the tree, where the
// prediction would take that for every candidate.

// usualSharpness is for the soft maximum. The best one differs from tree to tree.
const usualSharpness = 3

// A guessRule makes one guess.
type guessRule struct {
	loadShare float64 // of a safe load, to which scopes are cut down first
	sharpness float64
}

// guessRules returns the most promising first.
func (p *problem) guessRules() []guessRule {
	const leastShare = 1e-6
	guessRules := []guessRule{
		{loadShare: 1, sharpness: usualSharpness},
		{loadShare: 1, sharpness: usualSharpness / 2.0},
		{loadShare: 1, sharpness: usualSharpness * 2},
	}
	// Scopes of even load make the least traffic.
	even := guessRule{loadShare: leastShare, sharpness: usualSharpness}
	if p.objective == RepairTraffic {
		return append([]guessRule{even}, guessRules...)
	}
	return append(guessRules, even)
}

// guess returns a set of servers with so many of the free nodes.
func (p *problem) guess(ctx context.Context, r guessRule, count int) []bool {
	isServer, used := p.limitLoad(count, r.loadShare)
	p.fill(ctx, isServer, count-used, r.sharpness)
	return isServer
}

// fill adds so many servers, where they most lower the soft maximum. It adds them in batches,
// but never two of a batch on one section, since the gain of each assumes that the other is absent.
func (p *problem) fill(ctx context.Context, isServer []bool, count int, sharpness float64) {
	const batches = 12
	soft := p.newSoftMaximum(isServer, sharpness)
	perBatch := (count + batches - 1) / batches
	for count > 0 && ctx.Err() == nil {
		batch := min(perBatch, count)
		isBlocked := make([]bool, len(isServer))
		for _, v := range p.byGain(isServer, soft) {
			if batch == 0 {
				break
			}
			if isBlocked[v] {
				continue
			}
			for above := v; !isServer[above]; above = p.tree.Parent(above) {
				isBlocked[above] = true
			}
			p.blockUnder(v, isServer, isBlocked)
			isServer[v] = true
			batch--
			count--
		}
	}
}

// blockUnder marks the nodes under one, down to the next servers.
func (n *network) blockUnder(v int, isServer, isBlocked []bool) {
	first, end := n.tree.Children(v)
	for child := first; child < end; child++ {
		if !isServer[child] {
			isBlocked[child] = true
			n.blockUnder(child, isServer, isBlocked)
		}
	}
}

// byGain returns the free nodes that are not servers, those where one would most lower the soft maximum first.
func (p *problem) byGain(isServer []bool, soft softMaximum) []int {
	gains := soft.gains(isServer)
	nodes := slices.DeleteFunc(slices.Clone(p.free), func(v int) bool { return isServer[v] })
	slices.SortFunc(nodes, func(a, b int) int {
		return cmp.Or(cmp.Compare(gains[b], gains[a]), p.tree.Rank(a)-p.tree.Rank(b))
	})
	return nodes
}
