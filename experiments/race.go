package experiments

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pgmsim/pgm"
	"pgmsim/sim"
)

func (s *searcher) draw() sim.Stream {
	s.draws++
	return s.stream.At(s.draws)
}

// try runs every pick on the same new seeds, and returns the values by pick and seed.
func (s *searcher) try(ctx context.Context, picks []pick, seeds, packets int) ([][]float64, error) {
	values, seedsUnder := make([][]float64, len(picks)), s.draw()
	for i := range values {
		values[i] = make([]float64, seeds)
	}
	err := inParallel(ctx, s.Workers, len(picks)*seeds, func(ctx context.Context, i int) error {
		trial := s.Scenario
		if trial.Servers, trial.Seed = slices.Concat(s.given, picks[i/seeds]), uint64(seedsUnder.At(uint64(i%seeds))); packets < trial.Traffic.Offered() {
			trial.Traffic.Packets = packets
		}
		result, err := pgm.Run(ctx, trial)
		if err == nil {
			values[i/seeds][i%seeds] = s.Objective.valueOf(trial, result)
		}
		return err
	})
	if s.spent += len(picks) * seeds * packets; s.Progress != nil {
		s.Progress(float64(s.spent) / float64(s.BudgetPackets))
	}
	return values, err
}

// race is successive halving: each round drops the worse half, and gives those
// left twice the seeds. The first pick is the one to beat: it stays to the end, and wins ties.
func (s *searcher) race(ctx context.Context, entered []pick, budgetPackets, packets int) (pick, error) {
	type runner struct {
		pick  pick
		total float64
	}
	var field []runner
	for _, p := range entered {
		if !slices.ContainsFunc(field, func(r runner) bool { return slices.Equal(r.pick, p) }) {
			field = append(field, runner{pick: p})
		}
	}
	byTotal := func(a, b runner) int { return cmp.Compare(a.total, b.total) }
	for rounds := bits.Len(uint(len(field) - 1)); len(field) > 1; field = field[:1+(len(field)-1)/2] {
		picks := make([]pick, len(field))
		for i, r := range field {
			picks[i] = r.pick
		}
		values, err := s.try(ctx, picks, max(budgetPackets/(rounds*len(field)*packets), 1), packets)
		if err != nil {
			return nil, err
		}
		for i := range field {
			field[i].total += floats.Sum(values[i])
		}
		if slices.SortStableFunc(field[1:], byTotal); len(field) == 2 {
			break
		}
	}
	return slices.MinFunc(field, byTotal).pick, nil
}
