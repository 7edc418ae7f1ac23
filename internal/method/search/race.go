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
	return s.tryServers(ctx, lists.Map(picks, s.serversOf), seeds, packets)
}

func (s *searcher) serversOf(p pick) []int { return slices.Concat(s.given, p) }

func (s *searcher) tryServers(ctx context.Context, placements [][]int, seeds, packets int) ([][]float64, error) {
	values := make([][]float64, len(placements))
	for i := range values {
		values[i] = make([]float64, seeds)
	}
	seedStream := s.draw()
	err := parallel.Do(ctx, s.Workers, len(placements)*seeds, nil, func(ctx context.Context, task int) error {
		which := task / seeds
		seed := task % seeds
		trial := s.Scenario
		trial.Servers = placements[which]
		trial.Seed = uint64(seedStream.At(uint64(seed)))
		if packets < trial.Traffic.Offered() {
			s.shorten(&trial, packets)
		}
		result, err := pgm.Run(ctx, trial)
		if err != nil {
			return err
		}
		values[which][seed] = s.valueOf(trial, result)
		return nil
	})
	s.spentPackets += len(placements) * seeds * packets
	if s.Progress != nil {
		s.Progress(min(float64(s.spentPackets)/float64(s.BudgetPackets), 1))
	}
	return values, err
}

func (s *searcher) shorten(trial *pgm.Scenario, packets int) {
	trial.Traffic.Packets = packets
	if s.Objective == Finished { // a long transfer spends the tokens of a deep bucket at its start
		trial.Settings.Bucket = pgm.Capacity{Packets: 1}
	}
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
