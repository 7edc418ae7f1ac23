package method

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/method/external"
	"pgmsim/internal/method/search"
	"pgmsim/internal/predict"
	"pgmsim/placement"
)

// This file puts a Request to the methods that lie outside package placement.

// ForPrediction is the request as package predict takes it.
func (r Request) ForPrediction() predict.Request {
	return predict.Request{
		Scenario: r.Scenario, Servers: r.Servers, Fixed: r.Fixed, Forbidden: r.Forbidden, Objective: r.Objective,
	}
}

// WithRemedy adds one to the prediction's refusals. It passes any other error, and nil, on.
func WithRemedy(err error) error {
	if predict.Reason(err) == "" {
		return err
	}
	return fmt.Errorf("%w; use method search in place of predicted", err)
}

func checkPredictable(r Request) error {
	_, err := predict.Counts(r.ForPrediction())
	return WithRemedy(err)
}

func byPrediction(ctx context.Context, r Request) (Answer, error) {
	placed, err := predict.Place(ctx, r.ForPrediction())
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return Answer{}, WithRemedy(err)
	}
	return Answer{Servers: placed.Servers, Placed: placed}, nil
}

// ForSearch is the request as package search takes it.
func (r Request) ForSearch() search.Request {
	r.Scenario.Seed = r.Seed // so that a run is on a seed that the search never saw
	return search.Request{
		Scenario: r.Scenario, Servers: r.Servers, Fixed: r.Fixed, Forbidden: r.Forbidden,
		Objective: r.Objective, BudgetPackets: r.BudgetPackets, JudgesWhole: r.JudgesWhole,
		Workers: r.Workers, Progress: r.Progress,
	}
}

func bySearch(ctx context.Context, r Request) (Answer, error) {
	found, err := search.Run(ctx, r.ForSearch())
	if err != nil {
		return Answer{}, err
	}
	return Answer{Servers: found.Servers, Found: found}, nil
}

// External makes a Method of a user's own.
func External(name string, own external.Method) Method {
	return Method{Name: name, place: func(ctx context.Context, r Request) (Answer, error) {
		problem, err := r.forExternal()
		if err != nil {
			return Answer{}, err
		}
		servers, err := own.Place(ctx, problem, cmp.Or(r.TimeLimit, time.Minute))
		if err != nil && ctx.Err() == nil {
			err = fmt.Errorf("method %s: %w", name, err)
		}
		return Answer{Servers: servers}, err
	}}
}

func (r Request) forExternal() (external.Problem, error) {
	given, err := r.Model.Place(r.By(placement.None))
	if err != nil {
		return external.Problem{}, err
	}
	tree := r.Scenario.Tree
	isBarred := lists.Set(slices.Concat(given, r.Forbidden))
	free := slices.DeleteFunc(tree.Candidates(), func(v int) bool { return isBarred[v] })
	return external.Problem{
		Tree:       tree,
		Model:      r.Model,
		IntervalMs: r.Scenario.Traffic.IntervalMs(),
		Choose:     min(r.Servers-len(given), len(free)),
		Candidates: free,
		Fixed:      given[1:],
		Forbidden:  r.Forbidden,
		Seed:       r.Seed,
	}, nil
}
