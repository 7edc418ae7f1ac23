package search

import (
	"context"
	"slices"
)

// Climb starts from a random placement, and races every single move until none wins. It uses no estimate.
func Climb(ctx context.Context, r Request) ([]int, error) {
	const (
		racePackets  = 350_000
		trialPackets = 200
	)
	s, err := newSearcher(r)
	if err != nil {
		return nil, err
	}
	at := pickOf(sample(s.draw(), s.free, r.Servers-1))
	for {
		field := []pick{at}
		for _, out := range at {
			for _, in := range s.free.without(at...) {
				field = append(field, at.without(out).with(in))
			}
		}
		winner, err := s.race(ctx, field, racePackets, trialPackets)
		if err != nil || slices.Equal(winner, at) {
			return winner, err
		}
		at = winner
	}
}
