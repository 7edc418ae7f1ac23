package predict

import (
	"slices"

	"pgmsim/internal/base/lists"
)

// A move takes a server from one node to another.
type move struct {
	from  int
	to    int
	score score
}

// improve makes moves until none helps, or the work runs out.
func (s *localSearch) improve() {
	for s.mayWorkUntil(s.mostWork) {
		if !s.makeMoves(s.tryMoves(s.promisingMoves())) {
			return
		}
	}
}

// promisingMoves pairs the servers that are missed least with the nodes where one more helps most. Those two effects
// do not add up along one section, so it also shifts each server to the nodes just above and below it.
func (s *localSearch) promisingMoves() []move {
	const (
		trialShare         = 0.3 // of the work that is left, for the additions and again for the removals
		rankingWorkPerNode = 25
	)
	soft := s.newSoftMaximum(s.isServer, usualSharpness)
	s.work += rankingWorkPerNode * s.tree.Len()
	additions := s.tryEach(s.problem.byGain(s.isServer, soft), trialShare)
	removals := s.tryEach(s.movable(), trialShare)

	var moves []move
	for i, removal := range removals {
		for _, addition := range s.partners(i, removal.node, additions) {
			expected := removal.score.plus(addition.score)
			moves = append(moves, move{from: removal.node, to: addition.node, score: expected})
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return a.score.compare(b.score) })
	if s.moveLimit != nil {
		return moves
	}
	for _, removal := range removals {
		moves = append(moves, s.shifts(removal.node)...)
	}
	return moves
}

// partners returns the additions to pair with the removal of a given rank. Under a limit each move counts,
// so all are worth a trial. Otherwise the best goes with the best, the second with the second, and so on.
func (s *localSearch) partners(rank, from int, additions []trial) []trial {
	const (
		mostWithLimit = 200
		nearRanks     = 2
	)
	if s.moveLimit != nil {
		isAllowed := func(t trial) bool { return s.moveLimit.allows(move{from: from, to: t.node}) }
		allowed := lists.Filter(additions, isAllowed)
		return allowed[:min(len(allowed), mostWithLimit)]
	}
	first := min(max(rank-nearRanks, 0), len(additions))
	end := min(rank+nearRanks+1, len(additions))
	return additions[first:end]
}

func (s *localSearch) shifts(from int) []move {
	var moves []move
	add := func(to int) {
		if s.problem.isFree[to] && !s.isServer[to] {
			moves = append(moves, move{from: from, to: to})
		}
	}
	add(s.tree.Parent(from))
	first, end := s.tree.Children(from)
	for child := first; child < end; child++ {
		add(child)
	}
	return moves
}

// tryMoves scores the moves in turn, for up to half of the work that is left, and returns the best first.
func (s *localSearch) tryMoves(moves []move) []move {
	until := (s.work + s.mostWork) / 2
	var tried []move
	for _, m := range moves {
		if !s.mayWorkUntil(until) {
			break
		}
		m.score = s.scoreToggled(m.from, m.to)
		tried = append(tried, m)
	}
	slices.SortStableFunc(tried, func(a, b move) int { return a.score.compare(b.score) })
	return tried
}

// makeMoves makes each tried move that helped, and still does after those before it.
// It reports whether any did.
func (s *localSearch) makeMoves(moves []move) (moved bool) {
	before := s.current
	for _, m := range moves {
		if !m.score.beats(before) || moved && !s.mayWorkUntil(s.mostWork) {
			break
		}
		if !s.isServer[m.from] || s.isServer[m.to] || !s.moveLimit.allows(m) {
			continue
		}
		after := s.scoreToggled(m.from, m.to)
		if !after.beats(s.current) {
			continue
		}
		if s.moveLimit != nil {
			s.moveLimit.used = s.moveLimit.after(m)
		}
		s.toggle(m.from)
		s.toggle(m.to)
		s.current = after
		moved = true
	}
	return moved
}
