package place

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"pgmsim/experiments"
	"pgmsim/pgm"
)

// BySearch is the method that simulates.
const BySearch = "search"

// IsCondition reports whether a KEY=VALUE is one of those that Conditions has a use for.
func IsCondition(set string) bool {
	used := []string{"traffic", "protocol", "topology.queue", "topology.burst_length", "topology.upstream_loss"}
	return slices.ContainsFunc(used, func(prefix string) bool { return strings.HasPrefix(set, prefix) })
}

// Conditions returns a config's protocol and traffic, by default Table 4's. An interval above 0 sets the rate.
func Conditions(config string, sets []string, intervalMs float64) (pgm.Scenario, error) {
	const bitsPerByte, msPerSecond = 8, 1e3
	e, err := experiments.Load(cmp.Or(config, "table4"), sets...)
	if err != nil {
		return pgm.Scenario{}, err
	}
	s, err := e.Conditions()
	if err != nil {
		return pgm.Scenario{}, err
	}
	if intervalMs > 0 {
		s.Traffic.RateBps = float64(s.Traffic.PacketBytes) * bitsPerByte * msPerSecond / intervalMs
	}
	return s, nil
}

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
