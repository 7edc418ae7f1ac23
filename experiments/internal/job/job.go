// Package job makes the record of one run: it builds the tree, places the servers, simulates and measures.
// It knows nothing of folders.
package job

import (
	"cmp"
	"fmt"

	"pgmsim/internal/config"
	"pgmsim/internal/method"
	"pgmsim/internal/rareloss"
	"pgmsim/pgm"
	"pgmsim/placement"
)

// A Job is a run with its tree built and its names looked up.
type Job struct {
	id         string
	point      *config.Point
	repetition int

	built     *Tree
	scenario  pgm.Scenario // without servers, until Place
	hostItems map[int]int  // by node: its place in the config's hosts
	linkItems map[int]int  // likewise
	sites     []int
	model     *placement.Model
	method    method.Method
	request   method.Request // without the scenario
	answer    method.Answer  // its Servers are nil until Place, or an earlier job for the same run, has them
	shortened *pgm.Traffic   // what to simulate, if that is not all
	result    *pgm.Result

	// LossMemo, which may be nil, is that of its sweep point.
	LossMemo *rareloss.Memo
}

// New looks up the nodes that a sweep point names, on the repetition's tree.
func New(id string, point *config.Point, repetition int, built *Tree) (*Job, error) {
	j := &Job{id: id, point: point, repetition: repetition, built: built, scenario: point.Scenario}
	j.scenario.Tree = built.Tree
	j.scenario.Seed = point.SeedFor(repetition, "simulation")
	if err := cmp.Or(j.lookUpDrops(), j.lookUpHosts(), j.lookUpLinks(), j.lookUpRoles(), j.lookUpSites()); err != nil {
		return nil, err
	}
	j.model = placement.NewModel(built.Tree, j.scenario.Traffic.IntervalMs())
	if err := j.lookUpPlacement(); err != nil {
		return nil, err
	}
	return j, nil
}

// Scenario returns the run as the simulator takes it. It has servers once Place has chosen them.
func (j *Job) Scenario() pgm.Scenario { return j.scenario }

// Check finds the bad input that shows only on the tree.
func (j *Job) Check() error {
	if err := j.method.Check(j.placementRequest()); err != nil {
		return fmt.Errorf("placement: %w", err)
	}
	return j.checkRoles()
}

// ChecksEachTree reports whether one repetition could fail Check where another passes.
func (j *Job) ChecksEachTree() bool {
	t := j.point.Topology
	namesNodes := len(j.request.Fixed) > 0 || len(j.point.Drops)+len(j.point.Hosts)+len(j.point.Links) > 0
	namesNodes = namesNodes || len(j.scenario.Routers)+len(j.scenario.Repairers)+len(j.scenario.Failures) > 0
	return varies(t) && (namesNodes || len(j.sites) > 0 || t.Receivers.Count > 0 || j.scenario.Links.BurstLength > 0)
}
