package search

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/parallel"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func (s *searcher) draw() sim.Stream {
	s.draws++
	return s.stream.At(s.draws)
}

// try runs every pick on the same new seeds, and returns the values by pick and seed.
func (s *searcher) try(ctx context.Context, picks []pick, seeds, packets int) ([][]float64, error) {
	values := make([][]float64, len(picks))
	for i := range values {
		values[i] = make([]float64, seeds)
	}
	seedStream := s.draw()
	err := parallel.Do(ctx, s.Workers, len(picks)*seeds, nil, func(ctx context.Context, task int) error {
		which := task / seeds
		seed := task % seeds
		trial := s.Scenario
		trial.Servers = slices.Concat(s.given, picks[which])
		trial.Seed = uint64(seedStream.At(uint64(seed)))
		if packets < trial.Traffic.Offered() {
			trial.Traffic.Packets = packets
		}
		result, err := pgm.Run(ctx, trial)
		if err != nil {
			return err
		}
		values[which][seed] = ValueOf(s.Objective, trial, result)
		return nil
	})
	s.spentPackets += len(picks) * seeds * packets
	if s.Progress != nil {
		s.Progress(float64(s.spentPackets) / float64(s.BudgetPackets))
	}
	return values, err
}

// An entry is a pick in a race, with the sum of its values so far.
type entry struct {
	pick  pick
	total float64
}

func byTotal(a, b entry) int { return cmp.Compare(a.total, b.total) }

// race is successive halving: each round drops the worse half, and gives those
// left twice the seeds. The first pick is the one to beat: it stays to the end, and wins ties.
func (s *searcher) race(ctx context.Context, picks []pick, budgetPackets, packets int) (pick, error) {
	var entries []entry
	for _, p := range picks {
		if !slices.ContainsFunc(entries, func(e entry) bool { return slices.Equal(e.pick, p) }) {
			entries = append(entries, entry{pick: p})
		}
	}
	rounds := bits.Len(uint(len(entries) - 1))
	for len(entries) > 1 {
		picks = lists.Map(entries, func(e entry) pick { return e.pick })
		seeds := max(budgetPackets/(rounds*len(entries)*packets), 1)
		values, err := s.try(ctx, picks, seeds, packets)
		if err != nil {
			return nil, err
		}
		for i := range entries {
			entries[i].total += floats.Sum(values[i])
		}
		challengers := entries[1:]
		if len(challengers) == 1 {
			break
		}
		slices.SortStableFunc(challengers, byTotal)
		entries = entries[:1+len(challengers)/2]
	}
	return slices.MinFunc(entries, byTotal).pick, nil
}
