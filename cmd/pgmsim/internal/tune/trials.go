package tune

import (
	"cmp"
	"context"
	"math"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/parallel"
	"pgmsim/internal/column"
)

// A task is one run to do.
type task struct {
	point      *point
	repetition int
	share      float64
	isFresh    bool
}

// advance gives each point its next stage. Full runs that it has had already are not done again.
func (t *tuner) advance(ctx context.Context, points []*point, progress func(share float64)) error {
	var tasks []task
	mostSeeds := 0
	for _, p := range points {
		runs := make(sample, t.stages[len(p.samples)].seeds)
		for repetition := range runs {
			runs[repetition] = p.full[repetition]
		}
		p.samples = append(p.samples, runs)
		mostSeeds = max(mostSeeds, len(runs))
	}
	// A repetition at a time, so that its tree is built once.
	for repetition := range mostSeeds {
		for _, p := range points {
			runs := p.latest()
			if repetition < len(runs) && runs[repetition] == nil {
				share := t.stages[len(p.samples)-1].share
				tasks = append(tasks, task{point: p, repetition: repetition, share: share})
			}
		}
	}
	done, err := t.do(ctx, tasks, progress)
	for i, o := range done {
		tasks[i].point.latest()[tasks[i].repetition] = o
	}
	return err
}

func (t *tuner) addFresh(ctx context.Context, p *point) error {
	tasks := make([]task, freshSeeds(t.repeat))
	for i := range tasks {
		tasks[i] = task{point: p, repetition: t.nextFresh, share: 1, isFresh: true}
		t.nextFresh++
	}
	runs, err := t.do(ctx, tasks, func(share float64) { t.progress("confirming", share) })
	p.fresh = append(p.fresh, runs...)
	return err
}

// do shares tasks among the workers, and returns their outcomes. progress may be nil.
func (t *tuner) do(ctx context.Context, tasks []task, progress func(share float64)) ([]*outcome, error) {
	done := make([]*outcome, len(tasks))
	notes := make([][]string, len(tasks))
	err := parallel.Do(ctx, t.workers, len(tasks), progress, func(ctx context.Context, i int) (err error) {
		done[i], notes[i], err = t.try(ctx, tasks[i], (t.workers+len(tasks)-1)/len(tasks))
		return err
	})
	if err != nil {
		return nil, err
	}
	for i, o := range done {
		t.spentPackets += o.sent()
		t.sayOnce(notes[i])
		t.keep(tasks[i], o)
	}
	return done, nil
}

// keep notes a task that is done, if it is one of the sweep's own runs.
func (t *tuner) keep(k task, o *outcome) {
	if o.share < 1 || k.repetition >= t.repeat {
		return
	}
	k.point.full[k.repetition] = o
	if k.repetition > 0 && t.rulesOut(o) {
		t.failingRepetition = k.repetition
	}
}

func (t *tuner) try(ctx context.Context, k task, workers int) (o *outcome, notes []string, err error) {
	ctx, leave := t.memory.Enter(ctx, t.runBytes)
	defer leave()
	run := k.point.run
	run.Repetition = k.repetition
	trial, err := t.experiment.Try(ctx, run, k.share, workers)
	if err != nil {
		return nil, nil, err
	}
	o = &outcome{share: trial.Share, figures: map[string]float64{}}
	for _, name := range []string{lostColumn, offeredColumn, sentColumn, floorColumn} {
		o.figures[name] = trial.Figures[name]
	}
	for _, c := range t.criteria() {
		o.figures[c.Name] = trial.Figures[c.Name]
		if c.isSetting() {
			o.figures[c.Name] = c.axis.at(k.point)
		}
	}
	if trial.Share == 1 {
		o.servers = serversOf(trial.Scenario)
	}
	if trial.Share < 1 { // the rest takes at least as long to send
		o.figures[column.Finished] += trial.Result.SendingTime.Ms() * (1/trial.Share - 1)
	}
	if trial.Share == 1 && trial.Result != nil {
		o.verdicts = trial.Verdicts
		o.setup = setupOf(trial)
	}
	o.figures[column.LostPerYear] = trial.Figures[column.LostPerYear]
	if t.predictsLoss(k) && math.IsNaN(o.figures[column.LostPerYear]) {
		err = o.predictLoss(ctx, &k.point.loss, trial)
	}
	return o, trial.Notes, err
}

func (t *tuner) predictsLoss(k task) bool {
	isAsked := slices.ContainsFunc(t.criteria(), func(c criterion) bool { return c.Name == column.LostPerYear })
	return isAsked || k.isFresh && slices.ContainsFunc(t.goals, goal.allowsNoLoss)
}

// sayOnce keeps to the first few notes, as each tree can have its own.
func (t *tuner) sayOnce(notes []string) {
	const mostNotes = 10
	for _, note := range notes {
		if !t.said[note] && len(t.said) < mostNotes {
			t.said[note] = true
			t.note(note)
		}
	}
}

// checkFilled refuses a column that no run of the config has.
func (t *tuner) checkFilled(c criterion) error {
	for _, p := range t.screened {
		for _, o := range p.latest() {
			if !math.IsNaN(o.figures[c.Name]) {
				return nil
			}
			isSimulated := o.sent() > 0
			if isSimulated && !c.isExact() { // so it may be empty for what the run lost
				return nil
			}
		}
	}
	if why := t.screened[0].latest()[0].whyUnpredicted; c.Name == column.LostPerYear {
		return badinput.Errorf("%s is empty in every run of this config, because %s; use the goal app_lost=0, "+
			"and a long traffic.duration", c.Name, why)
	}
	return badinput.Errorf("%s is empty in every run of this config; choose another column, "+
		"or use %s, which fills it", c.Name, cmp.Or(c.Needs, "simulate"))
}
