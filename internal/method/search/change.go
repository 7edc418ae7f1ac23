package search

import (
	"context"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/predict"
	"pgmsim/placement"
)

// This file keeps a search within some moves of today's servers.

// Today is the baseline of such a search.
const Today placement.Method = "today"

// A Change asks for the best servers that some moves lead to. A move is as in predict.Change.
type Change struct {
	Today []int // with the sender
	Moves int
}

// changesTo returns the servers that a pick adds to today's, and those that it removes.
func (s *searcher) changesTo(p pick) (added, removed pick) {
	servers := p.with(s.given...)
	return servers.without(s.Change.Today...), pickOf(s.Change.Today).without(servers...)
}

// movableToday are those of today's servers that are neither given nor forbidden.
func (s *searcher) movableToday() pick { return pickOf(lists.Filter(s.Change.Today, s.free.has)) }

func (s *searcher) movesTo(p pick) int {
	added, removed := s.changesTo(p)
	return max(len(added), len(removed))
}

func (s *searcher) withinReach(picks []pick) []pick {
	if s.Change == nil {
		return picks
	}
	return lists.Filter(picks, func(p pick) bool { return s.movesTo(p) <= s.Change.Moves })
}

// revisions take a move back, or make it another way. Once the moves are spent, no other step is within reach.
func (s *searcher) revisions(best pick, adds, removals []int) (picks []pick) {
	if s.Change == nil {
		return nil
	}
	added, removed := s.changesTo(best)
	for _, out := range lists.Filter(added, best.has) {
		for _, in := range adds {
			picks = append(picks, best.without(out).with(in))
		}
	}
	for _, in := range lists.Filter(removed, s.free.has) {
		for _, out := range removals {
			picks = append(picks, best.without(out).with(in))
		}
	}
	return picks
}

// chooseChange starts from today's servers, with only the moves that their number and the constraints force.
func (s *searcher) chooseChange(ctx context.Context, size int) (pick, error) {
	staying := s.movableToday()
	start := s.filled(staying[:min(len(staying), size)], size)
	if forced := s.movesTo(start); forced > s.Change.Moves {
		return nil, predict.TooFewMoves(s.Change.Moves, forced, len(s.given)+size)
	}
	if s.Objective == Finished {
		estimated, err := s.byBetterEstimate(ctx, func() pick { return s.sparingSender(start) })
		if err != nil {
			return nil, err
		}
		return s.improve(ctx, []pick{estimated, start})
	}
	if every := s.everyPick(size); every != nil {
		return s.raceAll(ctx, s.withinReach(slices.Insert(every, 0, start)))
	}
	return s.improve(ctx, []pick{start})
}

// mayStay reports whether today's servers are an answer too, as they are as many as a pick's and break no constraint.
func (s *searcher) mayStay(p pick) bool {
	if s.Change == nil {
		return false
	}
	staying := s.movableToday()
	return len(staying) == len(p) && s.movesTo(staying) == 0
}
