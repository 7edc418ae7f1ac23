package config

import (
	"math"
	"slices"
	"strings"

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
		newKey("placement.method", "longpath", choice(append(Methods(), autoMethod)...),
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

// autoMethod is the default where the profile is swept: none under a profile of hosts alone, and else longpath.
const autoMethod = "auto"

// hasHostsOnly is true for the profiles of libraries, whose users have no PGM routers unless they say so.
func hasHostsOnly(profile string) bool { return profile == "zeromq" || profile == "openpgm" }

// fillMethod gives a config that says nothing of placement no servers under those profiles,
// and one that names routers or repairers no others.
func (c *Config) fillMethod() error {
	asks := func(name string) bool {
		return strings.HasPrefix(name, "placement.") && c.has(name) && !isRoleKey(name)
	}
	switch {
	case slices.ContainsFunc(Names(), asks):
		return nil
	case c.has("placement.routers") || c.has("placement.repairers"):
		return c.put("placement.method", text("none", ""), false)
	case !c.has("protocol.profile"):
		return nil
	}
	profile := c.entries["protocol.profile"]
	switch {
	case profile.swept != nil:
		return c.put("placement.method", text(autoMethod, ""), false)
	case hasHostsOnly(profile.options[0].spelling):
		return c.put("placement.method", text("none", ""), false)
	}
	return nil
}

// settleMethod turns autoMethod into the method that it stands for, in the run ids too.
func (p *Point) settleMethod() {
	if p.Placement.Method != autoMethod {
		return
	}
	p.Placement.Method = "longpath"
	if hasHostsOnly(p.parameter("protocol.profile").Value) {
		p.Placement.Method = "none"
	}
	p.parameter("placement.method").Value = p.Placement.Method
}
