package experiments

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"pgmsim/experiments/internal/config"
	"pgmsim/internal/base/badinput"
	"pgmsim/pgm"
	"pgmsim/placement"
)

// A job is a run with its tree built and its names looked up.
type job struct {
	Run
	*config.Point
	built    *builtTree
	scenario pgm.Scenario // without servers, until place
	model    *placement.Model
	request  placement.Request
	found    *Found // by a search
}

func (e *Experiment) newJob(run Run) (j *job, err error) {
	j = &job{Run: run}
	if j.Point, err = e.point(run.point); err != nil {
		return nil, err
	}
	if j.built, err = e.tree(j.Point, run.Repetition); err == nil {
		err = j.lookUp()
	}
	if err != nil {
		return nil, e.fail(j.Point, run.Repetition, err)
	}
	return j, nil
}

func (j *job) lookUp() error {
	tree, p := j.built.tree, j.Placement
	var failed error
	find := func(key string, names ...string) []int {
		nodes, err := tree.FindAll(names)
		if err != nil {
			failed, nodes = cmp.Or(failed, fmt.Errorf("%s: %w", key, err)), make([]int, len(names))
		}
		return nodes
	}
	j.scenario = j.Scenario
	j.scenario.Tree, j.scenario.Seed = tree, seedFor(j.Point, j.Repetition, "simulation")
	for _, d := range j.Drops {
		ends := find("drops", d.From, d.To)
		j.scenario.Drops = append(j.scenario.Drops, pgm.Drop{From: ends[0], To: ends[1], Kind: d.Kind, Nth: d.Nth})
	}
	j.model = placement.NewModel(tree, j.Scenario.Traffic.IntervalMs())
	j.request = placement.Request{
		Method: cmp.Or(placement.Method(p.Method), placement.None), Servers: p.Servers, Seed: seedFor(j.Point, j.Repetition, "placement"),
		Fixed: slices.Concat(find("placement.nodes", p.Nodes...), find("placement.fixed", p.Fixed...)),
	}
	var err error
	if j.request.Forbidden, err = tree.FindKept(p.Forbidden); err != nil {
		return fmt.Errorf("placement.forbidden: %w", err)
	}
	if j.searches() {
		j.request.Method = placement.LongPath // stands in for it in checks
	}
	return failed
}

func (j *job) searches() bool { return j.Placement.Method == "search" }

// check finds the bad input that shows only on the tree.
func (j *job) check() error {
	if err := j.model.Check(j.request); err != nil {
		return fmt.Errorf("placement: %w", err)
	}
	return j.scenario.Check()
}

// checksEachTree reports whether one repetition could fail where another passes.
func (j *job) checksEachTree() bool {
	t := j.Topology
	return varies(t) && (t.Receivers.Count > 0 || j.Scenario.Links.BurstLength > 0 || len(j.request.Fixed)+len(j.Drops) > 0)
}

func (j *job) place(ctx context.Context, workers int, progress func(float64)) (err error) {
	if !j.searches() {
		j.scenario.Servers, err = j.model.Place(j.request)
		return err
	}
	s := SearchRequest{
		Scenario: j.scenario, Servers: j.request.Servers, Fixed: j.request.Fixed, Forbidden: j.request.Forbidden,
		Objective: Objective(j.Placement.Objective), BudgetPackets: j.Placement.BudgetPackets, Workers: workers, Progress: progress,
	}
	// The run itself is on a seed that the search never sees.
	s.Scenario.Seed = j.request.Seed
	if j.found, err = Search(ctx, s); err == nil {
		j.scenario.Servers = j.found.Servers
	}
	return err
}

// notes are what a user should know of a placed job. They repeat across runs, and are said once.
func (j *job) notes(modelMs float64) []string {
	notes := []string{j.built.note}
	if m := j.request.Method; m != placement.None && m != placement.All && len(j.scenario.Servers) < j.request.Servers {
		notes = append(notes, "placement.servers is more than some trees have candidates for; those get a server on every one")
	}
	if math.IsInf(modelMs, 0) {
		notes = append(notes, "a path loses every packet, so its packets stay incomplete and the model has no makespan")
	}
	for v := 1; v < j.built.tree.Len() && j.Simulate && j.scenario.Traffic.Control == pgm.CBR; v++ {
		if j.built.tree.Link(v).BandwidthBps < j.scenario.Traffic.RateBps {
			return append(notes, "some links are slower than traffic.rate, so their queues only grow (topology.ignore can set a file's bandwidths aside)")
		}
	}
	return notes
}

// Scenario returns a run as the simulator takes it, servers placed. An empty id means the first run.
func (e *Experiment) Scenario(ctx context.Context, id string) (pgm.Scenario, error) {
	if err := e.refuseSuite(); err != nil {
		return pgm.Scenario{}, err
	}
	for run := range e.Runs(Shard{}) {
		if run.ID != id && id != "" {
			continue
		}
		j, err := e.newJob(run)
		if err != nil {
			return pgm.Scenario{}, err
		}
		if err = j.check(); err == nil {
			err = j.place(ctx, 0, nil)
		}
		return j.scenario, e.fail(j.Point, run.Repetition, err)
	}
	return pgm.Scenario{}, badinput.Errorf("%s has no run %s; take an id from runs.csv or from run --dry-run, and name its output folder, as ./NAME, or give the same --set", e.path, badinput.Quote(id))
}
