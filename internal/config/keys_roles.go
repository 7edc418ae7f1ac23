package config

import (
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/sim"
)

// Roles are the nodes that have one by name, beside the servers that a placement chooses.
type Roles struct {
	Routers, Repairers []string
	Failures           []Failure
}

// A Failure is when some repairers fail.
type Failure struct {
	Names []string
	At    sim.Time
}

func roleKeys() []key {
	return []key{
		newKey("placement.routers", "", many(anyText), func(s *Settings) *[]string { return &s.Roles.Routers }),
		newKey("placement.repairers", "", many(anyText), func(s *Settings) *[]string { return &s.Roles.Repairers }),
		newKey("failures", "", many(failure), func(s *Settings) *[]Failure { return &s.Roles.Failures }),
	}
}

func isRoleKey(name string) bool { return name == "placement.routers" || name == "placement.repairers" }

func failure(v value) (Failure, string, error) {
	const example = "{node: a, at: 10s}"
	var f Failure
	spelling, err := readFields(v, example, newField("node", many(anyText), &f.Names), newField("at", duration, &f.At))
	if err == nil && !slices.Contains(v.names, "at") {
		err = badinput.Errorf("%s has no field at; write it as in %s", v.quoted(), example)
	}
	return f, spelling, err
}
