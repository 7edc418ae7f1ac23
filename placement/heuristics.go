package placement

import (
	"cmp"
	"slices"

	"pgmsim/sim"
)

// ranked orders the free candidates for the methods that never look at the
// servers placed so far: random, and the paper's HMaxDelay and HMaxDegree.
func (p *problem) ranked() []int32 {
	score := make([]float64, len(p.spots))
	switch p.Method {
	case Random:
		stream := sim.NewStream(p.Seed).Named("random placement")
		for _, at := range p.free {
			score[at] = stream.Named(p.tree.ID(int(p.spots[at].node))).Float()
		}
	case MaxDelay:
		for at := 1; at < len(p.spots); at++ {
			parent := p.spots[at].parent
			score[parent] = max(score[parent], p.weightMs(int32(at)))
		}
	case MaxDegree:
		for _, at := range p.free {
			score[at] = float64(p.spots[at].children)
		}
	}
	order := slices.Clone(p.free)
	slices.SortFunc(order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(score[b], score[a]), p.rank(a)-p.rank(b))
	})
	return order
}

// grow spends the budget on the slowest receiver's path, one server at a time.
// If pick finds none there, it turns to the next slowest.
func (p *problem) grow(pick func(receiver int32) int32, placed func()) {
	for p.budget > 0 && p.slowest() != 0 {
		at := pick(p.slowest())
		if at == 0 {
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
func (p *problem) bestOnPath(receiver int32, score func(child int32) float64) int32 {
	best, bestScore := int32(0), 0.0
	for child := receiver; p.spots[child].parent != 0; child = p.spots[child].parent {
		at, s := p.spots[child].parent, score(child)
		if p.isFree(at) && (best == 0 || cmp.Or(cmp.Compare(s, bestScore), p.rank(best)-p.rank(at)) > 0) {
			best, bestScore = at, s
		}
	}
	return best
}
