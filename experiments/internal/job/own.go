package job

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"pgmsim/internal/method/external"
	"pgmsim/placement"
)

const defaultOwnTime = time.Minute

func (j *Job) hasOwnMethod() bool { return j.point.Placement.Own != nil }

func (j *Job) placeByOwn(ctx context.Context) error {
	problem, err := j.ownProblem()
	if err != nil {
		return err
	}
	wanted := j.point.Placement
	servers, err := wanted.Own.Place(ctx, problem, cmp.Or(time.Duration(wanted.TimeLimit), defaultOwnTime))
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("method %s: %w", wanted.Method, err)
	}
	j.scenario.Servers = servers
	return err
}

func (j *Job) ownProblem() (external.Problem, error) {
	onlyFixed := j.request
	onlyFixed.Method = placement.None
	given, err := j.model.Place(onlyFixed)
	if err != nil {
		return external.Problem{}, err
	}
	tree := j.built.tree
	isBarred := make([]bool, tree.Len())
	for _, v := range slices.Concat(given, j.request.Forbidden) {
		isBarred[v] = true
	}
	free := slices.DeleteFunc(tree.Candidates(), func(v int) bool { return isBarred[v] })
	return external.Problem{
		Tree:       tree,
		Model:      j.model,
		IntervalMs: j.scenario.Traffic.IntervalMs(),
		Choose:     min(j.request.Servers-len(given), len(free)),
		Candidates: free,
		Fixed:      given[1:],
		Forbidden:  j.request.Forbidden,
		Seed:       j.request.Seed,
	}, nil
}
