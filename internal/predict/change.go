package predict

import (
	"context"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
)

// A Plan is a change to today's servers.
type Plan struct {
	Before  *Placement // with today's servers, by id after the sender
	After   *Placement
	Removed []int // by id
	Added   []int
}

// Change returns the best change that it finds, of at most so many moves, to the servers of the request's scenario.
// A move takes a server to another node, or only adds or removes one. If the request has no number of servers,
// it stays as it is today. A plan that is free to change nothing does so, unless it is predicted to do better.
func Change(ctx context.Context, r Request, moves int) (*Plan, error) {
	if _, err := checkedNetwork(r.Scenario); err != nil {
		return nil, err
	}
	if r.Servers == 0 {
		r.Servers = len(withSender(r.Scenario.Servers))
	}
	p, err := newProblem(r)
	if err != nil {
		return nil, err
	}
	today := p.flags(r.Scenario.Servers)
	staying := p.list(today)
	start := p.flags(staying)
	kept := len(staying) - len(p.given)
	forced := differenceOf(today, start)
	forced.added += max(p.spare-kept, 0)
	forced.removed += max(kept-p.spare, 0)
	if forced.moves() > moves {
		return nil, TooFewMoves(moves, forced.moves(), len(p.given)+p.spare)
	}

	if kept < p.spare {
		p.fill(ctx, start, p.spare-kept, usualSharpness)
	}
	s := p.newLocalSearch(ctx, start)
	s.drop(kept - p.spare)
	s.moveLimit = &moveLimit{today: today, moves: moves}
	s.adopt(s.isServer)
	s.improveFromEach(s.firstMoves())
	s.refineTraffic()
	return p.plan(ctx, today, s.isServer, forced.moves() == 0)
}

// TooFewMoves is the error for a change to so many servers that needs more moves than are allowed.
func TooFewMoves(allowed, needed, servers int) error {
	return badinput.Errorf("%d moves are too few to get from today's servers to %d, with the fixed ones "+
		"and without the forbidden ones; allow %d or more", allowed, servers, needed)
}

// firstMoves returns the local search's servers, and the sets that its best few moves lead to.
// The best change of several moves need not begin with the best single one.
func (s *localSearch) firstMoves() []start {
	const mostFirstMoves = 8
	starts := []start{s.snapshot()}
	moves := s.tryMoves(s.promisingMoves())
	for _, m := range moves[:min(len(moves), mostFirstMoves)] {
		first := start{isServer: slices.Clone(s.isServer), score: m.score}
		first.isServer[m.from] = false
		first.isServer[m.to] = true
		starts = append(starts, first)
	}
	return starts
}

func (p *problem) plan(ctx context.Context, today, isServer []bool, mayStay bool) (*Plan, error) {
	todays := lists.Filter(p.tree.Candidates(), func(v int) bool { return today[v] })
	before, err := p.evaluate(ctx, withSender(todays))
	if err != nil {
		return nil, err
	}
	after, err := p.evaluate(ctx, p.list(isServer))
	if err != nil {
		return nil, err
	}
	// The local search compares at a rough precision, and can take a tie for a gain.
	if mayStay && before.Prediction != nil && p.valueOf(before) <= p.valueOf(after) {
		return &Plan{Before: before, After: &Placement{Servers: p.list(today), Prediction: before.Prediction}}, nil
	}
	removed := lists.Filter(todays, func(v int) bool { return !isServer[v] })
	added := lists.Filter(p.tree.Candidates(), func(v int) bool { return isServer[v] && !today[v] })
	return &Plan{Before: before, After: after, Removed: removed, Added: added}, nil
}

// A difference counts the servers that one set has and another lacks.
type difference struct {
	added   int
	removed int
}

func (d difference) moves() int { return max(d.added, d.removed) }

func differenceOf(before, after []bool) difference {
	var d difference
	for v := range before {
		switch {
		case after[v] && !before[v]:
			d.added++
		case before[v] && !after[v]:
			d.removed++
		}
	}
	return d
}

// A moveLimit keeps a local search within some moves of today's servers.
type moveLimit struct {
	today []bool
	moves int
	used  difference
}

// after returns the difference from today that a move would leave.
func (l *moveLimit) after(m move) difference {
	d := l.used
	if l.today[m.from] {
		d.removed++
	} else {
		d.added--
	}
	if l.today[m.to] {
		d.removed--
	} else {
		d.added++
	}
	return d
}

func (l *moveLimit) allows(m move) bool { return l == nil || l.after(m).moves() <= l.moves }
