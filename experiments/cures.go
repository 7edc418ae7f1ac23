package experiments

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"maps"
	"slices"

	"pgmsim/experiments/internal/cure"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/membudget"
	"pgmsim/internal/base/parallel"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// This file chooses the runs on which cures are tried, and how often. It goes by the records alone, so the answer is
// the same however the runs were shared out.

// A worstRun is that of one verdict.
type worstRun struct {
	record.Trouble
	at      position
	stored  *pb.Run
	gravity float64
}

// worstRuns gather them from runs that come in any order.
type worstRuns struct {
	byTrouble map[record.Trouble]worstRun
	seen      int
}

func (all *worstRuns) add(run Run, stored *pb.Run) {
	if all.byTrouble == nil {
		all.byTrouble = map[record.Trouble]worstRun{}
	}
	all.seen++
	for _, f := range stored.Findings {
		this := worstRun{
			Trouble: record.TroubleOf(f), at: run.position(), stored: stored, gravity: record.Gravity(stored, f),
		}
		known, isKnown := all.byTrouble[this.Trouble]
		if !isKnown || cmp.Or(cmp.Compare(known.gravity, this.gravity), this.at.compare(known.at)) < 0 {
			all.byTrouble[this.Trouble] = this
		}
	}
}

func (all *worstRuns) inOrder() []worstRun {
	return slices.SortedFunc(maps.Values(all.byTrouble), func(a, b worstRun) int {
		return cmp.Or(cmp.Compare(a.Symptom, b.Symptom), cmp.Compare(a.Code, b.Code))
	})
}

// The work of a run is counted in packets on links.
const (
	leastCureRuns = 4   // fewer would seldom find one
	cureWork      = 3e8 // for one verdict, which takes some seconds
)

func workOf(m *pb.Metrics) float64 {
	links := m.GetReceivers() + m.GetCandidates()
	return max((m.GetSentPackets()+m.GetSenderRdata()+m.GetSenderParity())*links+m.GetTotalNaks(), 1)
}

// cureRuns is how often a run may be made again.
func (e *Experiment) cureRuns(stored *pb.Run) int {
	if asked := e.first.Output.CureRuns; asked != nil {
		return *asked
	}
	if e.isLeanBatch(stored) {
		return 0
	}
	runs := int(min(cureWork/workOf(stored.Metrics), record.UsualCureRuns))
	if runs < leastCureRuns {
		return 0
	}
	return runs
}

// isLeanBatch is true for many or large runs whose user has switched off the larger outputs, and so wants figures soon.
func (e *Experiment) isLeanBatch(stored *pb.Run) bool {
	const manyRepetitions, largeWork = 20, 1e7
	o := e.first.Output
	isLean := !o.Report && !o.Packets && !o.Receivers
	return isLean && (e.first.Repeat >= manyRepetitions || workOf(stored.Metrics) > largeWork)
}

// TryCures looks for a cure for each verdict on the runs that a folder has, and stores what it finds there for
// results.Build. Campaign.Run does so once the folder has all runs. Options.Shard and Progress play no part.
func (e *Experiment) TryCures(ctx context.Context, o Options) error {
	if err := e.refuseSuite(); err != nil {
		return err
	}
	folder := record.Folder(o.Dir)
	var worst worstRuns
	for run := range e.Runs(Shard{}) {
		r, err := folder.Read(run.ID, record.Reader{})
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, record.ErrDamaged) {
			continue
		}
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		worst.add(run, r.Run)
	}
	return e.tryCures(ctx, folder, worst.inOrder(), parallel.Workers(o.Workers))
}

// tryCures keeps those that the folder has already.
func (e *Experiment) tryCures(ctx context.Context, folder record.Folder, worst []worstRun, workers int) error {
	if len(worst) == 0 {
		return nil
	}
	known, err := folder.Cures()
	if err != nil {
		return err
	}
	untried := lists.Filter(worst, func(w worstRun) bool {
		found := record.FindCure(known, w.stored.Id, w.Trouble)
		return found == nil || int(found.AllowedRuns) != e.cureRuns(w.stored)
	})
	memory := membudget.New(membudget.MachineBytes(), workers)
	byRun := lists.GroupBy(untried, func(w worstRun) string { return w.stored.Id })
	return parallel.Do(ctx, workers, len(byRun), nil, func(ctx context.Context, i int) error {
		return e.searchRun(ctx, folder, byRun[i], memory)
	})
}

// searchRun takes the verdicts that have the same worst run, and so can share their trials. It stores each cure
// at once, so that an interrupt costs only the search that is under way.
func (e *Experiment) searchRun(ctx context.Context, folder record.Folder, verdicts []worstRun,
	memory *membudget.Budget) error {
	stored := verdicts[0].stored
	narrow, err := e.config.Narrow(int(verdicts[0].at.point), e.Name(), "")
	if err != nil {
		return err
	}
	rerun := &rerun{experiment: e, config: narrow, stored: stored, memory: memory, trials: map[string]*cure.Trial{}}
	for _, v := range verdicts {
		found, err := cure.Search(ctx, rerun.try, v.Trouble, e.cureRuns(stored))
		if err != nil {
			return err
		}
		found.RunId = stored.Id
		found.KeepsServers = rerun.keepsServers
		if err := folder.AddCure(ctx, found); err != nil {
			return err
		}
	}
	return nil
}
