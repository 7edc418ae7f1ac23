package config

import (
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/internal/library"
	"pgmsim/internal/method"
	"pgmsim/internal/method/search"
	"pgmsim/sim"
)

func placementKeys() []Key {
	return []Key{
		{Name: "placement.method", Default: "longpath", Label: "placement method", Phrasing: Alone,
			Help: "how to choose the servers; or the name of one of your own. Under profiles zeromq and openpgm, " +
				"a config with no placement key gets none; auto says so explicitly",
			value: syntax[string]{read: methodName, words: method.Names()}.
				in(func(s *Settings) *string { return &s.Placement.Method })},
		{Name: "placement.servers", Default: "10", Label: "servers", Phrasing: BeforeLabel,
			Help:  "with the sender and the fixed ones",
			value: whole(1, anyCount).in(func(s *Settings) *int { return &s.Placement.Servers })},
		{Name: "placement.nodes", Label: "servers at", Off: "no servers",
			Help:  "the servers besides the sender, in place of a method",
			value: someNodes().in(func(s *Settings) *[]string { return &s.Placement.Nodes })},
		{Name: "placement.fixed", Help: "servers that exist already",
			value: someNodes().in(func(s *Settings) *[]string { return &s.Placement.Fixed })},
		{Name: "placement.forbidden", Help: "nodes that cannot host a server",
			value: someNodes().in(func(s *Settings) *[]string { return &s.Placement.Forbidden })},
		{Name: "placement.objective", Otherwise: "mean", Label: "objective",
			Help:  "of methods search and predicted. The latter has only the first three",
			value: choice(search.Objectives()...).in(func(s *Settings) *string { return &s.Placement.Objective })},
		{Name: "placement.budget", Otherwise: "4 million, or less", Unit: units.Packets,
			Help:  "the packets that a search may simulate",
			value: somePackets(search.LeastBudget).in(func(s *Settings) *int { return &s.Placement.BudgetPackets })},
		// A run's id gets only the program that it uses, and that by content.
		{Name: programsKey, Use: ChoosesRuns,
			Help: "methods of your own. A name has small letters, digits, - and _. A config's only program is its " +
				"method, unless it names another",
			value: written("a command for each name", programs).
				in(func(s *Settings) *map[string]Program { return &s.Placement.Programs })},
		{Name: "placement.time_limit", Otherwise: "60s", Use: ChoosesRuns,
			Help:  "for each answer of a program or a Go function",
			value: written("a time", timeLimit).in(func(s *Settings) *sim.Time { return &s.Placement.TimeLimit })},
		{Name: "placement.routers", Help: "PGM routers, unless a server stands there; all for every inner node",
			value: someNodes().in(func(s *Settings) *[]string { return &s.Roles.Routers })},
		{Name: "placement.repairers",
			Help: "nodes that repair, whatever protocol.server_role says. A receiver among them repairs off the " +
				"tree, for the router above it. A config that names only routers or repairers gets no other " +
				"servers",
			value: someNodes().in(func(s *Settings) *[]string { return &s.Roles.Repairers })},
		{Name: "failures",
			Help: "repairers or placed servers that fail, such as {node: a, at: 10s}. A method is not told which " +
				"of its servers will",
			value: written("a list", many(failure)).in(func(s *Settings) *[]Failure { return &s.Roles.Failures })},
	}
}

func isRoleKey(name string) bool { return name == "placement.routers" || name == "placement.repairers" }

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
	case library.IsProfile(profile.options[0].spelling):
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
	if library.IsProfile(p.Profile()) {
		p.Placement.Method = "none"
	}
	p.parameter("placement.method").Value = p.Placement.Method
}
