package experiments

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"

	"pgmsim/experiments/internal/job"
	"pgmsim/internal/base/membudget"
	"pgmsim/internal/base/parallel"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// SetUp writes the folder's config and plan, and copies the topology files in. Run does so too.
func (c *Campaign) SetUp(ctx context.Context) error {
	syncer := c.folder.NewSyncer()
	err := c.setUp(ctx, syncer)
	return cmp.Or(syncer.Close(), err)
}

func (c *Campaign) setUp(ctx context.Context, syncer *record.Syncer) error {
	moved, err := c.folder.Adopt(ctx, c.experiment.plan)
	if moved.To != "" {
		c.note(c.whyMoved(moved.Old) + ", so the earlier outputs are now in " + moved.To + "; all runs are kept")
	}
	if err != nil {
		return err
	}
	if err := c.experiment.inputs.store(c.folder); err != nil {
		return err
	}
	return syncer.AddSetUp()
}

// whyMoved goes by the resolved config, which also has the hash of each input file.
func (c *Campaign) whyMoved(old *pb.Plan) string {
	switch {
	case old == nil:
		return "the folder's " + record.PlanFile + " is missing or damaged"
	case old.ConfigYaml != c.experiment.plan.ConfigYaml:
		return "the config or its files have changed"
	case len(c.experiment.loader.Methods)+len(c.experiment.loader.Sources) > 0:
		return "the Version of your Go code has changed, or this release has revised its results"
	}
	return "this release has revised its results"
}

// Run does the pending runs, and stores each as it ends. If the folder then has all runs, it tries cures for
// their verdicts. results.Build makes the outputs.
//
// It leaves to another process the runs which that has taken on, and waits for them.
// Whatever the Outcome counts is on the disk, after an interrupt too.
func (c *Campaign) Run(ctx context.Context) (Outcome, error) {
	syncer := c.folder.NewSyncer()
	err := c.run(ctx, syncer)
	return c.outcome, cmp.Or(syncer.Close(), err)
}

func (c *Campaign) run(ctx context.Context, syncer *record.Syncer) error {
	for _, id := range c.fresh {
		if err := syncer.AddRun(id); err != nil {
			return err
		}
	}
	if err := c.setUp(ctx, syncer); err != nil {
		return err
	}
	c.advance(0)
	left := c.pending
	for len(left) > 0 {
		claim, err := c.folder.ClaimRuns(ctx, c.idsOf(left))
		if err != nil {
			return err
		}
		ours, theirs := c.split(left, claim.Granted)
		if len(theirs) > 0 {
			c.noteShared(claim, len(theirs))
		}
		err = c.runClaimed(ctx, ours, syncer)
		claim.Release()
		if err != nil {
			return err
		}
		left = theirs
		if len(left) == 0 {
			break
		}
		if err := claim.AwaitOthers(ctx); err != nil {
			return err
		}
	}
	if err := c.folder.CheckStillFor(c.experiment.plan); err != nil {
		return err
	}
	return c.tryCures(ctx)
}

// tryCures leaves that to the last shard to finish, which has to read the others' records first.
func (c *Campaign) tryCures(ctx context.Context) error {
	ids := record.RunIDs(c.experiment.plan)
	if c.worst.seen == len(ids) {
		return c.experiment.tryCures(ctx, c.folder, c.worst.inOrder(), c.options.Workers)
	}
	stored, _, err := c.folder.List()
	if err != nil {
		return err
	}
	if slices.ContainsFunc(ids, func(id string) bool { return !stored[id] }) {
		return nil
	}
	return c.experiment.TryCures(ctx, c.options)
}

func (c *Campaign) idsOf(runs []position) []string {
	ids := make([]string, len(runs))
	for i, at := range runs {
		ids[i] = c.experiment.runAt(at).ID
	}
	return ids
}

// split parts runs into the granted ones, whose ids come in the same order, and the others.
func (c *Campaign) split(runs []position, granted []string) (ours, theirs []position) {
	for _, at := range runs {
		if len(granted) > 0 && granted[0] == c.experiment.runAt(at).ID {
			ours = append(ours, at)
			granted = granted[1:]
		} else {
			theirs = append(theirs, at)
		}
	}
	return ours, theirs
}

// noteShared speaks only of the first process that is met at the same runs.
func (c *Campaign) noteShared(claim *record.Claim, runs int) {
	c.metAnother.Do(func() {
		c.note(fmt.Sprintf("%d of these runs are already under way in %s, by %s; "+
			"waiting for them, to do only those that are left undone", runs, c.folder, claim.Others()))
	})
}

func (c *Campaign) runClaimed(ctx context.Context, runs []position, syncer *record.Syncer) error {
	if len(runs) == 0 {
		return nil
	}
	_, leftovers, err := c.folder.List()
	if err != nil {
		return err
	}
	return parallel.Do(ctx, c.options.Workers, len(runs), nil, func(ctx context.Context, i int) error {
		run := c.experiment.runAt(runs[i])
		for _, path := range leftovers[run.ID] {
			_ = os.Remove(path)
		}
		return c.complete(ctx, run, syncer)
	})
}

// complete does a run, unless another process has done it since Prepare.
func (c *Campaign) complete(ctx context.Context, run Run, syncer *record.Syncer) error {
	old, err := c.lookUp(run.ID)
	if err != nil {
		return err
	}
	reported := 0.0
	progress := func(share float64) {
		c.advance(share - reported)
		reported = share
	}
	counter := &c.outcome.Ran
	stored := old.run
	if old.isFinished {
		counter = &c.outcome.Kept
		c.metAnother.Do(func() {
			c.note(fmt.Sprintf("another process has meanwhile done some of the runs in %s; they are kept", c.folder))
		})
	} else if stored, err = c.execute(ctx, run, old.run.GetHolds(), progress); err != nil {
		return err
	}
	if err := syncer.AddRun(run.ID); err != nil {
		return err
	}
	progress(1)
	c.lock.Lock()
	defer c.lock.Unlock()
	*counter++
	c.worst.add(run, stored)
	return nil
}

// execute does one run and stores its record. That also gets what an older one had, so redoing it loses nothing.
func (c *Campaign) execute(ctx context.Context, run Run, had *pb.Outputs, progress func(float64)) (*pb.Run, error) {
	j, err := c.experiment.newJob(run)
	if err != nil {
		return nil, err
	}
	writer, err := c.folder.Create(run.ID)
	if err != nil {
		return nil, err
	}
	defer writer.Discard()
	ctx, leave := c.memory.Enter(ctx, cmp.Or(j.Scenario().MemoryBytes, membudget.DefaultRunBytes))
	defer leave()
	if j.SharesServers() {
		c.experiment.placements.Recall(run.point, j)
	}
	described, err := j.Execute(ctx, job.Options{
		Holds:      record.Union(record.Needs(c.experiment.plan), had),
		Sink:       writer,
		Note:       c.note,
		Workers:    c.options.Workers,
		RunWorkers: (c.options.Workers + len(c.pending) - 1) / len(c.pending),
		Progress:   progress,
	})
	if err != nil {
		return nil, c.experiment.fail(run, err)
	}
	if j.SharesServers() {
		c.experiment.placements.Keep(run.point, j)
	}
	return described, writer.Commit(described)
}
