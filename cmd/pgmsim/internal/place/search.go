package place

import (
	"context"

	"pgmsim/experiments"
)

// BySearch is the method that simulates.
const BySearch = "search"

// Search places the servers by simulation. The problem gives r its tree, its seed and its servers.
func (p *Problem) Search(ctx context.Context, r experiments.SearchRequest) (*Answer, error) {
	r.Scenario.Tree = p.Tree
	r.Scenario.Seed = p.Request.Seed
	r.Servers = p.Request.Servers
	r.Fixed = p.Request.Fixed
	r.Forbidden = p.Request.Forbidden
	found, err := experiments.Search(ctx, r)
	if err != nil {
		return nil, err
	}
	a := p.answer(BySearch, found.Servers)
	a.Objective = r.Objective
	a.Found = found
	a.noteIfFewerThan(r.Servers)
	return a, nil
}
