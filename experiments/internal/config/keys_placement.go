package config

import (
	"math"

	"pgmsim/experiments/internal/search"
)

// Placement has a method, or else nodes.
type Placement struct {
	Method        string
	Servers       int
	Nodes         []string
	Fixed         []string
	Forbidden     []string
	Objective     string
	BudgetPackets int
}

// Methods lists the ways to place servers.
func Methods() []string {
	return []string{"none", "random", "maxdelay", "maxdegree", "longpath", "optimal", "search", "all"}
}

func placementKeys() []key {
	return []key{
		newKey("placement.method", "longpath", choice(Methods()...),
			func(s *Settings) *string { return &s.Placement.Method }),
		newKey("placement.servers", "10", count(1, math.MaxInt32),
			func(s *Settings) *int { return &s.Placement.Servers }),
		newKey("placement.nodes", "", many(anyText),
			func(s *Settings) *[]string { return &s.Placement.Nodes }),
		newKey("placement.fixed", "", many(anyText),
			func(s *Settings) *[]string { return &s.Placement.Fixed }),
		newKey("placement.forbidden", "", many(anyText),
			func(s *Settings) *[]string { return &s.Placement.Forbidden }),
		newKey("placement.objective", "", choice(search.Objectives()...),
			func(s *Settings) *string { return &s.Placement.Objective }),
		newKey("placement.budget", "", count(search.LeastBudget, math.MaxInt32, "packets"),
			func(s *Settings) *int { return &s.Placement.BudgetPackets }),
	}
}

func placementRivalries() []rivalry {
	choosing := []string{
		"placement.method", "placement.servers", "placement.fixed", "placement.forbidden",
		"placement.objective", "placement.budget",
	}
	return []rivalry{{key: "placement.nodes", excludes: choosing}}
}
