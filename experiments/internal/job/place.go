package job

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"pgmsim/internal/method"
	"pgmsim/internal/method/search"
	"pgmsim/internal/predict"
	"pgmsim/placement"
)

func (j *Job) lookUpPlacement() error {
	tree := j.built.Tree
	wanted := j.point.Placement
	nodes, err := tree.FindAll(wanted.Nodes)
	if err != nil {
		return fmt.Errorf("placement.nodes: %w", err)
	}
	fixed, err := tree.FindAll(wanted.Fixed)
	if err != nil {
		return fmt.Errorf("placement.fixed: %w", err)
	}
	forbidden, err := tree.FindKept(wanted.Forbidden)
	if err != nil {
		return fmt.Errorf("placement.forbidden: %w", err)
	}
	j.method = wanted.Own
	if builtin, ok := method.Named(cmp.Or(wanted.Method, string(placement.None))); ok {
		j.method = builtin
	}
	j.request = method.Request{
		Request: placement.Request{
			Servers:   wanted.Servers,
			Fixed:     slices.Concat(nodes, fixed),
			Forbidden: forbidden,
			Seed:      j.point.SeedFor(j.placedAs(), "placement"),
		},
		Model:         j.model,
		Objective:     predict.Objective(wanted.Objective),
		BudgetPackets: wanted.BudgetPackets,
		TimeLimit:     time.Duration(wanted.TimeLimit),
	}
	return nil
}

// SharesServers reports whether all repetitions take the first one's servers. A file goes to one network, so the
// search for its finish is made once, and the repetitions try its answer.
func (j *Job) SharesServers() bool {
	wanted := j.point.Placement
	return wanted.Method == method.Search && wanted.Objective == string(search.Finished) && !varies(j.point.Topology)
}

// placedAs is the repetition whose servers the job has.
func (j *Job) placedAs() int {
	if j.SharesServers() {
		return 0
	}
	return j.repetition
}

func (j *Job) placementRequest() method.Request {
	r := j.request
	r.Scenario = j.scenario
	return r
}

// Place chooses the servers. Only a search uses the workers, and reports its progress; that may be nil.
func (j *Job) Place(ctx context.Context, workers int, progress func(share float64)) error {
	if j.answer.Servers == nil {
		r := j.placementRequest()
		r.Workers = workers
		r.Progress = progress
		var err error
		if j.answer, err = j.method.Place(ctx, r); err != nil {
			return err
		}
	}
	j.scenario.Servers = slices.Clone(j.answer.Servers)
	j.addRepairers()
	if len(j.scenario.Repairers)+len(j.scenario.Failures) == 0 {
		return nil
	}
	return j.scenario.Check()
}

// KeepServers spares a method that takes time from being asked again, and reports whether it is one.
// The ids are those of a record.
func (j *Job) KeepServers(ids []string) (isKept bool, err error) {
	if j.method.IsOfTheModel() {
		return false, nil
	}
	j.answer.Servers, err = j.built.Tree.FindAll(ids)
	return true, err
}
