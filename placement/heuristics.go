package placement

import (
	"cmp"
	"slices"

	"pgmsim/sim"
)

// ranked orders the free candidates for the methods that never look at the
// servers placed so far: random, and the paper's HMaxDelay and HMaxDegree.
func (p *problem) ranked() []int32 {
	score := make([]float64, len(p.preorder))
	switch p.Method {
	case Random:
		stream := sim.NewStream(p.Seed).Named("random placement")
		for _, at := range p.free {
			id := p.tree.ID(p.nodeAt(at))
			score[at] = stream.Named(id).Float()
		}
	case MaxDelay:
		for at := 1; at < len(p.preorder); at++ {
			parent := p.preorder[at].parent
			score[parent] = max(score[parent], p.weightMs(int32(at)))
		}
	case MaxDegree:
		for _, at := range p.free {
			score[at] = float64(p.preorder[at].children)
		}
	}
	order := slices.Clone(p.free)
	slices.SortFunc(order, func(a, b int32) int {
		return p.compareScored(a, score[a], b, score[b])
	})
	return order
}

// compareScored puts the higher score first, and on a tie the lower id.
func (m *Model) compareScored(a int32, scoreOfA float64, b int32, scoreOfB float64) int {
	byScore := cmp.Compare(scoreOfB, scoreOfA)
	if byScore != 0 {
		return byScore
	}
	return m.rank(a) - m.rank(b)
}

// grow spends the budget on the slowest receiver's path, one server at a time.
// If pick finds none there, it turns to the next slowest.
func (p *problem) grow(pick func(receiver int32) int32, placed func()) {
	for p.budget > 0 && p.slowest() != noNode {
		at := pick(p.slowest())
		if at == noNode {
			p.retire(p.slowest())
			continue
		}
		p.add(at)
		p.budget--
		placed()
	}
}

// heaviestOnPath is the paper's HLongPath: the free candidate whose next link is heaviest.
func (p *problem) heaviestOnPath(receiver int32) int32 {
	return p.bestOnPath(receiver, p.weightMs)
}

// bestOnPath scores each free candidate above a receiver by its child on the path, from the bottom up.
func (p *problem) bestOnPath(receiver int32, scoreOf func(child int32) float64) int32 {
	best := noNode
	bestScore := 0.0
	for child := receiver; p.preorder[child].parent != sender; child = p.preorder[child].parent {
		at := p.preorder[child].parent
		score := scoreOf(child) // for every child, as it may keep a running total
		if !p.isFree(at) {
			continue
		}
		if best == noNode || p.compareScored(at, score, best, bestScore) < 0 {
			best = at
			bestScore = score
		}
	}
	return best
}
