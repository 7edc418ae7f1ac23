package experiments

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// How widely one step of the search looks.
const (
	promisingAdds, randomAdds = 18, 6
	triedRemovals             = 16
	keptAdds, keptRemovals    = 7, 4
	slides, doubleMoves       = 14, 6

	leastTrialsPerStep = 400 // twice what a step can need at one seed a round
	mostToEnumerate    = 150
)

func (p pick) has(v int) bool {
	_, found := slices.BinarySearch(p, v)
	return found
}

func (p pick) with(nodes ...int) pick { return slices.Sorted(slices.Values(slices.Concat(p, nodes))) }

func (p pick) without(nodes ...int) pick {
	return slices.DeleteFunc(slices.Clone(p), func(v int) bool { return slices.Contains(nodes, v) })
}

// everyPick returns all placements of that size, or nil if they are too many to race.
func (s *searcher) everyPick(size int) []pick {
	count, fewer := 1, min(size, len(s.free)-size)
	for i := range fewer {
		if count = count * (len(s.free) - i) / (i + 1); count > mostToEnumerate {
			return nil
		}
	}
	picks := []pick{s.rivals[0].pick}
	var extend func(chosen, rest []int)
	extend = func(chosen, rest []int) {
		switch {
		case len(chosen) < fewer:
			for i, v := range rest {
				extend(append(slices.Clip(chosen), v), rest[i+1:])
			}
		case fewer == size:
			picks = append(picks, chosen)
		default: // it was shorter to choose the nodes that get none
			picks = append(picks, pick(s.free).without(chosen...))
		}
	}
	extend(nil, s.free)
	return picks
}

func (s *searcher) sample(nodes []int, most int) []int {
	drawn := make([]int, min(len(nodes), most))
	for i, at := range s.draw().Perm(len(nodes))[:len(drawn)] {
		drawn[i] = nodes[at]
	}
	return drawn
}

// step measures what adding or removing one server does, and races the moves that
// pair the best of each. That takes n + k trials where trying every move takes n * k.
func (s *searcher) step(ctx context.Context, best pick, budgetPackets int) (pick, error) {
	unused := s.byPromise(best)
	cut := min(len(unused), promisingAdds)
	adds, err := s.order(ctx, slices.Concat(unused[:cut], s.sample(unused[cut:], randomAdds)), best.with, budgetPackets/4)
	if err != nil {
		return nil, err
	}
	removals, err := s.order(ctx, s.sample(best, triedRemovals), best.without, budgetPackets/8)
	if err != nil {
		return nil, err
	}
	adds, removals = adds[:min(len(adds), keptAdds)], removals[:min(len(removals), keptRemovals)]
	field := []pick{best}
	for _, out := range removals {
		for _, in := range adds {
			field = append(field, best.without(out).with(in))
		}
	}
	for i := 0; i < doubleMoves && len(adds) > 1 && len(removals) > 1; i++ {
		field = append(field, best.without(s.sample(removals, 2)...).with(s.sample(adds, 2)...))
	}
	return s.race(ctx, append(field, s.slide(best, unused)...), budgetPackets*5/8, s.quick)
}

// order sorts nodes by how well the placement does when change is applied to each.
func (s *searcher) order(ctx context.Context, nodes []int, change func(...int) pick, budgetPackets int) ([]int, error) {
	picks, totals := make([]pick, len(nodes)), map[int]float64{}
	for i, v := range nodes {
		picks[i] = change(v)
	}
	values, err := s.try(ctx, picks, max(budgetPackets/(len(picks)*s.quick), 1), s.quick)
	for i, v := range nodes {
		totals[v] = floats.Sum(values[i])
	}
	slices.SortStableFunc(nodes, func(u, v int) int { return cmp.Compare(totals[u], totals[v]) })
	return nodes, err
}

// slide moves a server one link up or down. Neighbours do much the same job, so
// adding the one or removing the other, taken alone, never looks good.
func (s *searcher) slide(best pick, unused []int) (picks []pick) {
	tree := s.Scenario.Tree
	var moves [][2]int
	for _, v := range unused {
		if best.has(tree.Parent(v)) {
			moves = append(moves, [2]int{tree.Parent(v), v})
		}
	}
	for _, v := range best {
		if up := tree.Parent(v); pick(s.free).has(up) && !best.has(up) {
			moves = append(moves, [2]int{v, up})
		}
	}
	for _, i := range s.draw().Perm(len(moves))[:min(len(moves), slides)] {
		picks = append(picks, best.without(moves[i][0]).with(moves[i][1]))
	}
	return picks
}
