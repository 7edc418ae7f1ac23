package job

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"pgmsim/internal/method/search"
	"pgmsim/placement"
)

func (j *Job) searches() bool { return j.point.Placement.Method == "search" }

func (j *Job) lookUpPlacement() error {
	tree := j.built.tree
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
	j.request = placement.Request{
		Method:    cmp.Or(placement.Method(wanted.Method), placement.None),
		Servers:   wanted.Servers,
		Fixed:     slices.Concat(nodes, fixed),
		Forbidden: forbidden,
		Seed:      j.point.SeedFor(j.repetition, "placement"),
	}
	if j.searches() || j.placesByPrediction() || j.hasOwnMethod() {
		j.request.Method = placement.LongPath // stands in for it in checks
	}
	return nil
}

// Place chooses the servers. Only a search uses the workers, and reports its progress; that may be nil.
func (j *Job) Place(ctx context.Context, workers int, progress func(share float64)) error {
	defer j.addRepairers()
	if j.isPlaced {
		return nil
	}
	if j.searches() {
		return j.search(ctx, workers, progress)
	}
	if j.placesByPrediction() {
		return j.placeByPrediction(ctx)
	}
	if j.hasOwnMethod() {
		return j.placeByOwn(ctx)
	}
	servers, err := j.model.Place(j.request)
	j.scenario.Servers = servers
	return err
}

func (j *Job) search(ctx context.Context, workers int, progress func(share float64)) error {
	trial := j.scenario
	trial.Seed = j.request.Seed // the run itself is on a seed that the search never sees
	found, err := search.Run(ctx, search.Request{
		Scenario:      trial,
		Servers:       j.request.Servers,
		Fixed:         j.request.Fixed,
		Forbidden:     j.request.Forbidden,
		Objective:     search.Objective(j.point.Placement.Objective),
		BudgetPackets: j.point.Placement.BudgetPackets,
		Workers:       workers,
		Progress:      progress,
	})
	if err != nil {
		return err
	}
	j.found = found
	j.scenario.Servers = found.Servers
	return nil
}

// choosesServers is false for the methods that take no number of servers, and for a user's own,
// which the model cannot ask for another number.
func (j *Job) choosesServers() bool {
	return j.request.Method != placement.None && j.request.Method != placement.All && !j.hasOwnMethod()
}
