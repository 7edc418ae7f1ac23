package tune

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/membudget"
	"pgmsim/internal/base/parallel"
)

// A Request is what to look for in an experiment's sweep.
type Request struct {
	Goals    []string // such as app_p999_ms<=150
	Minimize string   // a column or a swept key
	Load     Loader   // to try windows beyond the sweep; may be nil

	Workers int // all cores if 0; the answer does not depend on it
	// Both may be nil. They are never called at the same time.
	Progress func(step string, share float64)
	Note     func(string)
}

// A Loader reads the experiment's config again, with more flags of --set.
type Loader func(sets []string) (*experiments.Experiment, error)

type tuner struct {
	experiment *experiments.Experiment
	points     []*point
	axes       []*axis
	repeat     int
	goals      []goal
	cost       criterion
	stages     []stage

	workers  int
	memory   *membudget.Budget
	runBytes int64
	progress func(step string, share float64)
	note     func(string)
	said     map[string]bool

	screened          []*point
	best              *point // the cheapest that is confirmed
	reference         *point // that one, or else the nearest
	failingRepetition int    // the last, besides the first, to rule out a point. Similar points get it early
	nextFresh         int    // the first repetition that no point has had
	unconfirmed       int    // points that met the goals in the race, and not on fresh seeds
	spentPackets      float64
}

// Run returns the best point, or the nearest if none meets the goals. It writes nothing.
func Run(ctx context.Context, e *experiments.Experiment, r Request) (*Answer, error) {
	t, err := newTuner(e, r)
	if err != nil {
		return nil, err
	}
	if err := t.prepare(ctx); err != nil {
		return nil, err
	}
	if err := t.choose(ctx); err != nil {
		return nil, err
	}
	a := t.answer()
	if !a.Met || a.Forecast == nil || !a.Forecast.IsEdge() {
		return a, nil
	}
	if a.Safer, err = a.findSafer(ctx, r); err != nil {
		return nil, err
	}
	a.warnInOptions()
	return a, nil
}

func newTuner(e *experiments.Experiment, r Request) (*tuner, error) {
	conditions, err := e.Conditions()
	if err != nil {
		return nil, err
	}
	if len(e.SweptKeys()) == 0 {
		return nil, badinput.Errorf("%s has no sweep to choose from; "+
			"add one, as with --set 'sweep.placement.servers=1..10'", badinput.Quote(e.Name()))
	}
	t := &tuner{
		experiment: e,
		workers:    parallel.Workers(r.Workers),
		runBytes:   cmp.Or(conditions.MemoryBytes, membudget.DefaultRunBytes),
		progress:   r.Progress,
		note:       r.Note,
		said:       map[string]bool{},
	}
	t.memory = membudget.New(membudget.MachineBytes(), t.workers)
	if t.progress == nil {
		t.progress = func(string, float64) {}
	}
	if t.note == nil {
		t.note = func(string) {}
	}
	for run := range e.Runs(experiments.Shard{}) {
		t.repeat = max(t.repeat, run.Repetition+1)
		if run.Repetition == 0 {
			t.points = append(t.points, &point{run: run, full: map[int]*outcome{}})
		}
	}
	for i, key := range e.SweptKeys() {
		t.axes = append(t.axes, newAxis(key, i, t.points))
	}
	return t, t.readGoalsAndCost(r)
}

func (t *tuner) readGoalsAndCost(r Request) error {
	for _, text := range r.Goals {
		g, err := parseGoal(text, t.axes)
		if err != nil {
			return fmt.Errorf("--goal %s: %w", badinput.Quote(text), err)
		}
		t.goals = append(t.goals, g)
	}
	var err error
	t.cost, err = findCriterion(strings.TrimSpace(r.Minimize), t.axes)
	if err != nil {
		return fmt.Errorf("--minimize: %w", err)
	}
	return nil
}

// criteria are the goals', and then the cost.
func (t *tuner) criteria() []criterion {
	ofGoals := lists.Map(t.goals, func(g goal) criterion { return g.criterion })
	return append(ofGoals, t.cost)
}

// prepare finds the bad input that shows only on a tree, and how short a run can be.
func (t *tuner) prepare(ctx context.Context) error {
	// No folder has runs to spare this campaign a check, and it never writes.
	campaign, err := t.experiment.Prepare(ctx, experiments.Options{Dir: os.DevNull})
	if err != nil {
		return err
	}
	if err := campaign.CheckAllowed(); err != nil {
		return err
	}
	t.sayOnce(t.experiment.Notes())
	if t.cost.isSetting() && t.cost.axis.isListed {
		t.note("the values of " + t.cost.Name + " are not numbers of one unit, " +
			"so the first listed counts as the cheapest")
	}
	shortest, err := t.do(ctx, []task{{point: t.points[0]}}, nil)
	if err != nil {
		return err
	}
	t.stages = planStages(t.repeat, shortest[0].share)
	t.nextFresh = slices.Max(lists.Map(t.stages, func(s stage) int { return s.seeds }))
	return nil
}
