package config

import (
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/method/external"
	"pgmsim/internal/method/search"
	"pgmsim/internal/record"
	"pgmsim/sim"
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

	Programs  map[string]Program
	TimeLimit sim.Time        // for each answer of a method of the user's own
	Own       external.Method // set by whoever knows that Method is one
}

// Methods lists the ways to place servers.
func Methods() []string {
	return []string{"none", "random", "maxdelay", "maxdegree", "longpath", "optimal", "predicted", "search", "all"}
}

func placementKeys() []key {
	return []key{
		newKey("placement.method", "longpath", methodName,
			func(s *Settings) *string { return &s.Placement.Method }).offering(Methods()),
		newKey("placement.servers", "10", count(1, math.MaxInt32),
			func(s *Settings) *int { return &s.Placement.Servers }),
		newKey("placement.nodes", "", many(anyText),
			func(s *Settings) *[]string { return &s.Placement.Nodes }),
		newKey("placement.fixed", "", many(anyText),
			func(s *Settings) *[]string { return &s.Placement.Fixed }),
		newKey("placement.forbidden", "", many(anyText),
			func(s *Settings) *[]string { return &s.Placement.Forbidden }),
		menuKey("placement.objective", "", choice(search.Objectives()...),
			func(s *Settings) *string { return &s.Placement.Objective }),
		newKey("placement.budget", "", count(search.LeastBudget, math.MaxInt32, "packets"),
			func(s *Settings) *int { return &s.Placement.BudgetPackets }),
		// A run's id gets only the program that it uses, and that by content.
		newKey(programsKey, "", programs,
			func(s *Settings) *map[string]Program { return &s.Placement.Programs }).inert(),
		newKey("placement.time_limit", "", timeLimit,
			func(s *Settings) *sim.Time { return &s.Placement.TimeLimit }).inert(),
	}
}

func timeLimit(v value) (sim.Time, string, error) {
	limit, spelling, err := duration(v)
	if err == nil && limit == 0 {
		err = badinput.Errorf("leaves no time for an answer; write a time above 0")
	}
	return limit, spelling, err
}

// methodName takes any word, and leaves it to checkMethods.
func methodName(v value) (string, string, error) {
	return one(func(s string) (string, error) { return strings.ToLower(s), nil }, strings.Clone)(v)
}

func placementRivalries() []rivalry {
	choosing := []string{
		"placement.method", "placement.servers", "placement.fixed", "placement.forbidden",
		"placement.objective", "placement.budget", programsKey, "placement.time_limit",
	}
	return []rivalry{{key: "placement.nodes", excludes: choosing}}
}

// autoMethod is the default where the profile is swept: none under a profile of hosts alone, and else longpath.
const autoMethod = "auto"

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
	case record.IsLibrary(profile.options[0].spelling):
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
	if record.IsLibrary(p.parameter("protocol.profile").Value) {
		p.Placement.Method = "none"
	}
	p.parameter("placement.method").Value = p.Placement.Method
}
