package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"runtime"
	"slices"
	"sync"

	"pgmsim/experiments/internal/job"
	"pgmsim/experiments/internal/parallel"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// Options say where and how to run an experiment. None of them changes a result.
type Options struct {
	Dir     string
	Workers int // all cores if 0
	Shard   Shard

	// Both may be nil. They are never called at the same time.
	Progress func(done float64, total int) // in runs; a search reports fractions
	Note     func(string)                  // each note comes once
}

// An Outcome counts a shard's runs.
type Outcome struct {
	Ran, Kept int // done now, and found finished
}

// A Campaign is the runs that a folder still lacks, checked and ready.
type Campaign struct {
	experiment *Experiment
	options    Options
	folder     record.Folder
	pending    []position
	leftovers  map[string][]string
	outcome    Outcome

	lock sync.Mutex
	said map[string]bool
	done float64
}

// Prepare finds the runs that are missing, and the bad input in them. It writes nothing.
func (e *Experiment) Prepare(ctx context.Context, o Options) (*Campaign, error) {
	if err := e.refuseSuite(); err != nil {
		return nil, err
	}
	shardExists := o.Shard.Index >= 0 && o.Shard.Index < max(o.Shard.Count, 1)
	if o.Dir == "" || o.Workers < 0 || !shardExists {
		return nil, badinput.Errorf("running needs a folder, 0 or more workers, and a shard I/N with I from 0 to N-1")
	}
	o.Workers = cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	c := &Campaign{experiment: e, options: o, folder: record.Folder(o.Dir), said: map[string]bool{}}
	if err := c.findPending(ctx); err != nil {
		return nil, err
	}
	// A repetition at a time: its tree is built once, and a study cut short is still balanced.
	slices.SortStableFunc(c.pending, func(a, b position) int { return int(a.repetition - b.repetition) })
	if err := c.checkPending(ctx); err != nil {
		return nil, err
	}
	return c, nil
}

// checkPending finds the bad input that shows only on a tree.
func (c *Campaign) checkPending(ctx context.Context) error {
	// A tree that fails only now and then, past this many, is refused when its run comes.
	const mostTreesChecked = 200
	e := c.experiment
	checked := make([]int, len(e.plan.Points))
	for run := range c.Pending() {
		if checked[run.point] == mostTreesChecked {
			continue
		}
		j, err := e.newJob(run)
		if err != nil {
			return err
		}
		if err := j.Check(); err != nil {
			return e.fail(run, err)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		checked[run.point]++
		if !j.ChecksEachTree() {
			checked[run.point] = mostTreesChecked
		}
	}
	return nil
}

func (c *Campaign) findPending(ctx context.Context) error {
	stored, leftovers, err := c.folder.List()
	if err != nil {
		return err
	}
	c.leftovers = leftovers
	needs := record.Needs(c.experiment.plan)
	for run := range c.experiment.Runs(c.options.Shard) {
		finished := false
		if stored[run.ID] {
			finished, err = c.isFinished(ctx, run.ID, needs)
			if err != nil {
				return err
			}
		}
		if finished {
			c.outcome.Kept++
		} else {
			c.pending = append(c.pending, position{point: int32(run.point), repetition: int32(run.Repetition)})
		}
	}
	return nil
}

// isFinished reports whether a stored record is sound and has all that is asked for.
func (c *Campaign) isFinished(ctx context.Context, id string, needs *pb.Outputs) (bool, error) {
	r, err := c.folder.Read(id, record.Reader{})
	switch {
	case ctx.Err() != nil:
		return false, ctx.Err()
	case errors.Is(err, record.ErrDamaged), errors.Is(err, fs.ErrNotExist):
		c.note(fmt.Sprintf("the record of run %s is damaged, so the run is redone", id))
		return false, nil
	case err != nil:
		return false, err
	default:
		return record.Covers(r.Run.Holds, needs) && !r.Run.LacksBound, nil
	}
}

// Len returns the number of pending runs.
func (c *Campaign) Len() int { return len(c.pending) }

// Pending yields the runs that Run would do.
func (c *Campaign) Pending() iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for _, at := range c.pending {
			if !yield(c.experiment.runAt(at)) {
				return
			}
		}
	}
}

// SetUp writes the folder's config and plan, and copies the topology files in. Run does so too.
func (c *Campaign) SetUp(ctx context.Context) error {
	movedTo, err := c.folder.Adopt(ctx, c.experiment.plan)
	if movedTo != "" {
		c.note(fmt.Sprintf("the folder's outputs may be of another config or topology, "+
			"so they and their config are now in %s; all records stay, and are not mixed", movedTo))
	}
	if err != nil {
		return err
	}
	return c.experiment.inputs.store(c.folder)
}

// Run does the pending runs, and stores each as it ends. results.Build then makes the outputs.
func (c *Campaign) Run(ctx context.Context) (Outcome, error) {
	if err := c.SetUp(ctx); err != nil {
		return c.outcome, err
	}
	c.advance(0)
	err := parallel.Do(ctx, c.options.Workers, len(c.pending), func(ctx context.Context, i int) error {
		run := c.experiment.runAt(c.pending[i])
		for _, path := range c.leftovers[run.ID] {
			_ = os.Remove(path)
		}
		return c.execute(ctx, run)
	})
	if err == nil {
		err = c.folder.CheckStillFor(c.experiment.plan)
	}
	return c.outcome, err
}

func (c *Campaign) note(text string) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if text != "" && !c.said[text] && c.options.Note != nil {
		c.said[text] = true
		c.options.Note(text)
	}
}

func (c *Campaign) advance(runs float64) {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.done += runs
	if c.options.Progress != nil {
		c.options.Progress(c.done, len(c.pending))
	}
}

// execute does one run and stores its record.
func (c *Campaign) execute(ctx context.Context, run Run) error {
	j, err := c.experiment.newJob(run)
	if err != nil {
		return err
	}
	writer, err := c.folder.Create(run.ID)
	if err != nil {
		return err
	}
	defer writer.Discard()
	reported := 0.0
	progress := func(share float64) {
		c.advance(share - reported)
		reported = share
	}
	described, err := j.Execute(ctx, job.Options{
		Holds:    c.holds(run.ID),
		Sink:     writer,
		Note:     c.note,
		Workers:  c.options.Workers,
		Progress: progress,
	})
	if err != nil {
		return c.experiment.fail(run, err)
	}
	if err := writer.Commit(described); err != nil {
		return err
	}
	progress(1)
	c.lock.Lock()
	defer c.lock.Unlock()
	c.outcome.Ran++
	return nil
}

// holds adds what an older record of the run has, so that redoing it loses nothing.
func (c *Campaign) holds(id string) *pb.Outputs {
	needs := record.Needs(c.experiment.plan)
	old, err := c.folder.Read(id, record.Reader{})
	if err != nil {
		return needs
	}
	return record.Union(needs, old.Run.Holds)
}
