// Package external asks a placement method of the user's own for its servers, and checks the answer.
package external

import (
	"context"
	"errors"
	"slices"
	"time"

	"pgmsim/internal/base/badinput"
	"pgmsim/placement"
	"pgmsim/topology"
)

// A Problem is what a method is told. experiments.Problem describes the fields.
type Problem struct {
	Tree       *topology.Tree
	Model      *placement.Model
	IntervalMs float64
	Choose     int
	Candidates []int
	Fixed      []int
	Forbidden  []int
	Seed       uint64
}

// A Method returns the nodes that it chooses. It must end when its context does.
type Method func(context.Context, Problem) ([]int, error)

// Place returns the sender, the fixed servers, then those that the method chooses.
func (m Method) Place(ctx context.Context, p Problem, timeLimit time.Duration) ([]int, error) {
	given := slices.Concat([]int{0}, p.Fixed)
	if p.Choose == 0 {
		return given, nil
	}
	limited, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()
	answer, err := m(limited, p)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil && errors.Is(limited.Err(), context.DeadlineExceeded):
		return nil, badinput.Errorf("it gave no answer within %v; mend it, "+
			"or raise placement.time_limit (under place, --time-limit)", timeLimit)
	case err != nil:
		return nil, err
	}
	chosen := slices.DeleteFunc(slices.Clone(answer), func(v int) bool { return slices.Contains(given, v) })
	return append(given, chosen...), p.check(chosen)
}

func (p Problem) check(chosen []int) error {
	seen := map[int]bool{}
	for _, v := range chosen {
		if v < 0 || v >= p.Tree.Len() {
			return badinput.Errorf("it chose node %d of a tree of %d; choose among the candidates", v, p.Tree.Len())
		}
		id := badinput.Quote(p.Tree.ID(v))
		switch {
		case seen[v]:
			return badinput.Errorf("it chose %s twice; name each server once", id)
		case p.Tree.IsReceiver(v):
			return badinput.Errorf("it chose %s, which is a leaf; choose among the candidates", id)
		case slices.Contains(p.Forbidden, v):
			return badinput.Errorf("it chose %s, which is forbidden; choose among the candidates", id)
		}
		seen[v] = true
	}
	if len(chosen) != p.Choose {
		return badinput.Errorf("it chose %d servers besides the sender and the fixed ones, and was asked for %d; "+
			"choose just so many, or the comparison is not fair", len(chosen), p.Choose)
	}
	return nil
}

// Func makes a method of a Go function. Go cannot stop one that hangs, so that is left behind.
func Func(place Method) Method {
	type answer struct {
		nodes []int
		err   error
	}
	return func(ctx context.Context, p Problem) ([]int, error) {
		// The function may sort or change its lists.
		p.Candidates = slices.Clone(p.Candidates)
		p.Fixed = slices.Clone(p.Fixed)
		p.Forbidden = slices.Clone(p.Forbidden)
		done := make(chan answer, 1)
		go func() {
			nodes, err := place(ctx, p)
			done <- answer{nodes: nodes, err: err}
		}()
		select {
		case a := <-done:
			return a.nodes, a.err
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
