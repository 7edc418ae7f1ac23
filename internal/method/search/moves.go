package search

import (
	"cmp"
	"context"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/sim"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
)

// How widely one step of the search looks.
const (
	promisingAdds = 18
	randomAdds    = 6
	triedRemovals = 16
	keptAdds      = 7
	keptRemovals  = 4
	slides        = 14
	doubleMoves   = 6

	leastTrialsPerStep = 400 // twice what a step can need at one seed a round
	mostToEnumerate    = 150
)

// How a step shares out its budget, in eighths.
const (
	addsEighths     = 2
	removalsEighths = 1
	raceEighths     = 5
)

// everyPick returns all placements of that size, or nil if they are too many to race.
func (s *searcher) everyPick(size int) []pick {
	fewer := min(size, len(s.free)-size)
	count := 1
	for i := range fewer {
		count = count * (len(s.free) - i) / (i + 1)
		if count > mostToEnumerate {
			return nil
		}
	}
	picks := []pick{s.baselines[0].pick}
	for _, positions := range combin.Combinations(len(s.free), fewer) {
		chosen := elementsAt(s.free, positions)
		if fewer < size { // it was shorter to choose the nodes that get none
			chosen = s.free.without(chosen...)
		}
		picks = append(picks, chosen)
	}
	return picks
}

func elementsAt[T any](items []T, positions []int) []T {
	return lists.Map(positions, func(at int) T { return items[at] })
}

func sample[T any](stream sim.Stream, items []T, most int) []T {
	return elementsAt(items, stream.Perm(len(items))[:min(len(items), most)])
}

// step measures what adding or removing one server does, and races the moves that
// pair the best of each. That takes n + k trials where trying every move takes n * k.
func (s *searcher) step(ctx context.Context, best pick, budgetPackets int) (pick, error) {
	unused := s.byPromise(best)
	cut := min(len(unused), promisingAdds)
	candidates := slices.Concat(unused[:cut], sample(s.draw(), unused[cut:], randomAdds))
	adds, err := s.order(ctx, candidates, best.with, budgetPackets*addsEighths/8)
	if err != nil {
		return nil, err
	}
	removals, err := s.order(ctx, sample(s.draw(), best, triedRemovals), best.without, budgetPackets*removalsEighths/8)
	if err != nil {
		return nil, err
	}
	adds = adds[:min(len(adds), keptAdds)]
	removals = removals[:min(len(removals), keptRemovals)]
	picks := []pick{best}
	for _, out := range removals {
		for _, in := range adds {
			picks = append(picks, best.without(out).with(in))
		}
	}
	if len(adds) > 1 && len(removals) > 1 {
		for range doubleMoves {
			out := sample(s.draw(), removals, 2)
			in := sample(s.draw(), adds, 2)
			picks = append(picks, best.without(out...).with(in...))
		}
	}
	picks = append(picks, s.slide(best, unused)...)
	picks = append(picks, s.revisions(best, adds, removals)...)
	return s.race(ctx, s.withinReach(picks), budgetPackets*raceEighths/8, s.shortTrial)
}

// order sorts nodes by how well the placement does when change is applied to each.
func (s *searcher) order(ctx context.Context, nodes []int, change func(...int) pick, budgetPackets int) ([]int, error) {
	picks := lists.Map(nodes, func(v int) pick { return change(v) })
	seeds := max(budgetPackets/(len(picks)*s.shortTrial), 1)
	values, err := s.try(ctx, picks, seeds, s.shortTrial)
	if err != nil {
		return nil, err
	}
	totals := map[int]float64{}
	for i, v := range nodes {
		totals[v] = floats.Sum(values[i])
	}
	slices.SortStableFunc(nodes, func(u, v int) int { return cmp.Compare(totals[u], totals[v]) })
	return nodes, nil
}

// slide moves a server one link up or down. Neighbours do much the same job, so
// adding the one or removing the other, taken alone, never looks good.
func (s *searcher) slide(best pick, unused []int) []pick {
	type move struct{ from, to int }
	tree := s.Scenario.Tree
	var moves []move
	for _, v := range unused {
		if best.has(tree.Parent(v)) {
			moves = append(moves, move{from: tree.Parent(v), to: v})
		}
	}
	for _, v := range best {
		up := tree.Parent(v)
		if s.free.has(up) && !best.has(up) {
			moves = append(moves, move{from: v, to: up})
		}
	}
	return lists.Map(sample(s.draw(), moves, slides), func(m move) pick { return best.without(m.from).with(m.to) })
}
