package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"slices"
	"sync"

	"pgmsim/experiments/internal/job"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/membudget"
	"pgmsim/internal/base/parallel"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// Options say where and how to run an experiment. None of them changes a result.
type Options struct {
	Dir     string
	Workers int // all cores if 0
	Shard   Shard

	// Both may be nil. They are never called at the same time.
	Progress func(done float64, total int) // in runs; a long one reports fractions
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
	memory     *membudget.Budget
	pending    []position
	fresh      []string  // the finished runs that may not be on the disk yet
	metAnother sync.Once // says that another process is at the same runs

	lock    sync.Mutex
	outcome Outcome
	worst   worstRuns // of the runs that are finished
	notes   job.Notes
	done    float64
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
	o.Workers = parallel.Workers(o.Workers)
	c := &Campaign{experiment: e, options: o, folder: record.Folder(o.Dir)}
	c.memory = membudget.New(membudget.MachineBytes(), o.Workers)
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
	stored, _, err := c.folder.List()
	if err != nil {
		return err
	}
	var damaged []string
	for run := range c.experiment.Runs(c.options.Shard) {
		var old storedRun
		if stored[run.ID] {
			old, err = c.lookUp(run.ID)
			if err := cmp.Or(ctx.Err(), err); err != nil {
				return err
			}
		}
		if old.isDamaged {
			damaged = append(damaged, run.ID)
		}
		if !old.isFinished {
			c.pending = append(c.pending, run.position())
			continue
		}
		c.outcome.Kept++
		c.worst.add(run, old.run)
		if c.folder.IsFresh(run.ID) {
			c.fresh = append(c.fresh, run.ID)
		}
	}
	c.noteDamaged(damaged)
	return nil
}

// A storedRun is what the folder has of a run. The zero value is nothing.
type storedRun struct {
	run        *pb.Run
	isFinished bool // its record is sound, and has all that is asked for
	isDamaged  bool
}

func (c *Campaign) lookUp(id string) (storedRun, error) {
	r, err := c.folder.Read(id, record.Reader{})
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return storedRun{}, nil
	case errors.Is(err, record.ErrDamaged):
		return storedRun{isDamaged: true}, nil
	case err != nil:
		return storedRun{}, err
	}
	hasAll := record.Covers(r.Run.Holds, record.Needs(c.experiment.plan))
	return storedRun{run: r.Run, isFinished: hasAll && !r.Run.LacksBound}, nil
}

func (c *Campaign) noteDamaged(ids []string) {
	const mostNamed = 5
	named := ids[:min(len(ids), mostNamed)]
	for _, id := range named {
		c.note(fmt.Sprintf("the record of run %s is damaged, so the run is redone", id))
	}
	if len(ids) > mostNamed {
		c.note(fmt.Sprintf("%d records are damaged in all, and their runs are redone", len(ids)))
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

func (c *Campaign) note(text string) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.options.Note != nil {
		c.notes.Say(text, c.options.Note)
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
