package place

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/method"
	"pgmsim/internal/method/search"
	"pgmsim/internal/predict"
	"pgmsim/placement"
)

// A Change leads from today's servers to an answer's. It has the nodes' ids.
type Change struct {
	Added   []string   `json:"added"`
	Removed []string   `json:"removed"`
	Today   *Predicted `json:"today,omitempty"` // nil after a search, whose gain is over today's servers
}

// Change improves on today's servers in at most so many moves, by prediction or by search.
// With 0 servers, their number stays.
func (p *Problem) Change(ctx context.Context, m method.Method, today []int, servers, moves int) (*Answer, error) {
	// A server may stand today on a node that is forbidden from now on.
	todays, err := p.Model.Place(placement.Request{Method: placement.None, Fixed: today})
	if err != nil {
		return nil, fmt.Errorf("--today: %w", err)
	}
	change := p.predictChange
	if m.Name == method.Search {
		change = p.searchChange
	}
	a, err := change(ctx, todays, cmp.Or(servers, len(todays)), moves)
	if err != nil {
		return nil, err
	}
	a.noteIfFewerThan(servers)
	a.Change.Added = p.idsOnlyIn(a.Servers, todays)
	a.Change.Removed = p.idsOnlyIn(todays, a.Servers)
	return a, nil
}

func (p *Problem) predictChange(ctx context.Context, today []int, servers, moves int) (*Answer, error) {
	request := p.ForPrediction()
	request.Scenario.Servers = today
	request.Servers = servers
	plan, err := predict.Change(ctx, request, moves)
	if err != nil {
		return nil, method.WithRemedy(err)
	}
	a := p.answerOf(plan.After)
	a.Change = &Change{Today: predicted(plan.Before.Prediction, plan.Before.Reason)}
	return a, nil
}

func (p *Problem) searchChange(ctx context.Context, today []int, servers, moves int) (*Answer, error) {
	request := p.ForSearch()
	request.Servers = servers
	request.Change = &search.Change{Today: today, Moves: moves}
	found, err := search.Run(ctx, request)
	if err != nil {
		return nil, err
	}
	a := p.answer(method.Search, found.Servers)
	a.Found = found
	a.Change = new(Change)
	return a, nil
}

// idsOnlyIn lists, by id, the servers of one placement that another lacks.
func (p *Problem) idsOnlyIn(servers, others []int) []string {
	only := lists.Filter(servers, func(v int) bool { return !slices.Contains(others, v) })
	slices.SortFunc(only, func(u, v int) int { return p.Tree.Rank(u) - p.Tree.Rank(v) })
	return lists.Map(only, p.Tree.ID)
}
