package experiments

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"pgmsim/experiments/internal/job"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/config"
	"pgmsim/pgm"
	"pgmsim/topology"
)

// newJob builds a run's tree, and looks up its names.
func (e *Experiment) newJob(run Run) (*job.Job, error) {
	p, err := e.point(run.point)
	if err != nil {
		return nil, err
	}
	j, err := e.newJobAt(p, run)
	if err == nil && p.Model.Predict {
		j.LossMemo = e.lossMemos.Of(run.point)
	}
	return j, err
}

func (e *Experiment) newJobAt(p *config.Point, run Run) (*job.Job, error) {
	if err := e.recordSource(p, run.Repetition); err != nil {
		return nil, e.fail(run, err)
	}
	tree, err := e.trees.Get(p, run.Repetition, e.inputs.graphOf(p.Topology))
	if err != nil {
		return nil, e.fail(run, err)
	}
	j, err := job.New(run.ID, p, run.Repetition, tree)
	return j, e.fail(run, err)
}

// Scenario returns a run as the simulator takes it, servers placed. An empty id means the first run.
func (e *Experiment) Scenario(ctx context.Context, id string) (pgm.Scenario, error) {
	run, err := e.findRun(id)
	if err != nil {
		return pgm.Scenario{}, err
	}
	j, err := e.newJob(run)
	if err != nil {
		return pgm.Scenario{}, err
	}
	if err := j.Check(); err != nil {
		return j.Scenario(), e.fail(run, err)
	}
	err = j.Place(ctx, 0, nil)
	return j.Scenario(), e.fail(run, err)
}

// Tree returns that of the first run.
func (e *Experiment) Tree() (*topology.Tree, error) {
	if err := e.refuseSuite(); err != nil {
		return nil, err
	}
	built, err := e.trees.Get(e.config.Point(0), 0, e.inputs.graphOf(e.first.Topology))
	if err != nil {
		return nil, err
	}
	return built.Tree, nil
}

// HasExceptions reports whether the first run has something that neither Tree nor Conditions tells of:
// hosts, drops, failures, or a single link's queue, bursts or outages.
func (e *Experiment) HasExceptions() bool {
	p := e.first
	if p == nil {
		return false
	}
	hasBehaviour := func(l config.Link) bool { return !l.HasOnlyValues() }
	return len(p.Hosts)+len(p.Drops)+len(p.Roles.Failures) > 0 || slices.ContainsFunc(p.Links, hasBehaviour)
}

// HasOtherNetwork reports whether the config names a generator, or a topology file other than this one.
func (e *Experiment) HasOtherNetwork(path string) bool {
	if e.first == nil || e.first.Topology.File == "" {
		return e.config.NamesGenerator()
	}
	own, _ := os.Stat(relativeTo(e.dir, e.first.Topology.File))
	given, _ := os.Stat(path)
	return !os.SameFile(own, given) // a missing file is the same as none
}

func (e *Experiment) findRun(id string) (Run, error) {
	if err := e.refuseSuite(); err != nil {
		return Run{}, err
	}
	for run := range e.Runs(Shard{}) {
		if run.ID == id || id == "" {
			return run, nil
		}
	}
	return Run{}, badinput.Errorf("%s has no run %s; take an id from runs.csv or from run --dry-run, "+
		"and name its output folder, as ./NAME, or give the same --set", e.path, badinput.Quote(id))
}

// fail says which run a piece of bad input is from. It passes other errors, and nil, on.
func (e *Experiment) fail(run Run, err error) error {
	if !badinput.Is(err) {
		return err
	}
	var which []string
	for i, value := range run.Values {
		which = append(which, fmt.Sprintf("%s=%.40s", e.config.SweptKeys()[i], value))
	}
	if run.Repetition > 0 {
		which = append(which, fmt.Sprint("repetition ", run.Repetition))
	}
	if len(which) > 0 {
		return badinput.Errorf("%s (%s): %w", e.path, strings.Join(which, ", "), err)
	}
	return badinput.Errorf("%s: %w", e.path, err)
}
