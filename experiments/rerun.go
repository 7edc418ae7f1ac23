package experiments

import (
	"cmp"
	"context"
	"fmt"

	"pgmsim/experiments/internal/cure"
	"pgmsim/experiments/internal/verdict"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/membudget"
	"pgmsim/internal/config"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// A rerun makes a stored run again, with changes, just as --set would have it made.
type rerun struct {
	experiment *Experiment
	config     *config.Config // of its sweep point alone
	stored     *pb.Run
	memory     *membudget.Budget

	trials       map[string]*cure.Trial // that were made, by their changes
	keepsServers bool
	// The simulator tells of its progress after every so many events, so its calls count its work.
	firstProgressCalls int
}

// A change may set off a storm. Its run is ended once it has done many times the work of the unchanged one.
const (
	mostWorkRise       = 10
	leastProgressCalls = 20_000
)

// try is a cure.Runner.
func (r *rerun) try(ctx context.Context, changes []config.Change) (trial *cure.Trial, err error) {
	key := fmt.Sprint(changes)
	if r.trials[key] == nil {
		r.trials[key], err = r.simulate(ctx, changes)
	}
	return r.trials[key], err
}

func (r *rerun) simulate(ctx context.Context, changes []config.Change) (*cure.Trial, error) {
	trial, err := r.prepare(ctx, changes)
	if badinput.Is(err) {
		return nil, cure.ErrNoTrial
	}
	if err != nil {
		return nil, err
	}
	ctx, leave := r.memory.Enter(ctx, cmp.Or(trial.MemoryBytes, membudget.DefaultRunBytes))
	defer leave()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	calls := 0
	s := trial.Scenario
	s.OnPacket = func(int, pgm.PacketResult) {}
	s.OnProgress = func(float64) {
		calls++
		if len(changes) > 0 && calls > max(mostWorkRise*r.firstProgressCalls, leastProgressCalls) {
			stop(cure.ErrNoTrial)
		}
	}
	trial.Result, err = pgm.Run(ctx, s)
	if err := cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, err
	}
	if len(changes) == 0 {
		r.firstProgressCalls = calls
	}
	trial.Findings = verdict.Find(trial.Scenario, trial.Result)
	trial.Receivers = nil // many trials are kept, and no remedy needs these
	return trial, nil
}

// prepare returns a trial that has its scenario, and no result yet.
func (r *rerun) prepare(ctx context.Context, changes []config.Change) (*cure.Trial, error) {
	changed, sets, err := r.config.With(changes)
	if err != nil {
		return nil, err
	}
	p, err := r.experiment.withConfig(changed).point(0)
	if err != nil {
		return nil, err
	}
	j, err := r.experiment.newJobAt(p, Run{ID: r.stored.Id, Repetition: int(r.stored.Repetition)})
	if err != nil {
		return nil, err
	}
	if r.keepsServers, err = j.KeepServers(r.stored.ServerIds); err != nil {
		return nil, err
	}
	if err := j.Place(ctx, 1, nil); err != nil {
		return nil, err
	}
	trial := &cure.Trial{
		Sets: sets, Point: *p, HostItems: j.HostItems(), LinkItems: j.LinkItems(), Scenario: j.Scenario(),
	}
	return trial, trial.Check()
}
