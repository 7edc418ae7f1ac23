package job

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"pgmsim/internal/column"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/placement"
)

const defaultSolverTime = time.Minute

// measureModel fills in what needs no simulation.
func (r *recording) measureModel(ctx context.Context, modelMs float64) error {
	m := r.run.Metrics
	m.ModelMakespanMs = record.Number(modelMs)
	m.FloorMs = record.Number(r.model.FloorMs())
	m.Servers = record.Number(len(r.scenario.Servers))
	m.Candidates = record.Number(len(r.built.Tree.Candidates()))
	m.Receivers = record.Number(len(r.receivers))
	if r.answer.Found != nil {
		for _, g := range r.answer.Found.Gains {
			gain, noise := column.GainOver(string(g.Over))
			column.Set(m, gain, g.Percent)
			column.Set(m, noise, g.NoisePercent)
		}
	}
	if math.IsInf(modelMs, 0) {
		return nil
	}
	if r.point.Model.Compare {
		if err := r.compare(modelMs, m); err != nil {
			return err
		}
	}
	if !r.point.Model.Bounds {
		return nil
	}
	err := r.bound(ctx, modelMs, m)
	if errors.Is(err, placement.ErrNoSolver) || errors.Is(err, placement.ErrTimeLimit) {
		r.Note("LP bounds are absent, and will be tried again by the next run in this folder: " + err.Error())
		r.run.LacksBound = true
		return nil
	}
	return err
}

// sameBy asks another method for as many servers as were placed.
func (j *Job) sameBy(method placement.Method) placement.Request {
	same := j.request.By(method)
	same.Servers = len(j.scenario.Servers)
	if j.point.Placement.Method == "" { // servers given by name are the answer, not a constraint
		same.Fixed = nil
	}
	return same
}

func (j *Job) makespanBy(method placement.Method) (float64, error) {
	servers, err := j.model.Place(j.sameBy(method))
	if err != nil {
		return 0, err
	}
	ms, _ := j.model.MakespanMs(servers)
	return ms, nil
}

func (j *Job) compare(modelMs float64, m *pb.Metrics) error {
	optimalMs, err := j.makespanBy(placement.Optimal)
	if err != nil {
		return err
	}
	m.OptimalMakespanMs = record.Number(optimalMs)
	m.ModelOverOptimal = record.Number(modelMs / optimalMs)
	fewest, err := j.model.Fewest(j.sameBy(placement.Optimal), modelMs)
	if err != nil {
		return err
	}
	m.FewestServers = record.Number(fewest)
	if j.method.IgnoresCount || !j.method.IsOfTheModel() {
		return nil
	}
	floorMs, err := j.makespanBy(placement.All)
	if err != nil {
		return err
	}
	toFloor, err := j.model.Fewest(j.sameBy(placement.Method(j.method.Name)), floorMs)
	m.ServersToFloor = record.Number(toFloor)
	return err
}

func (j *Job) bound(ctx context.Context, modelMs float64, m *pb.Metrics) error {
	request := j.sameBy(placement.Optimal)
	timeLimit := cmp.Or(time.Duration(j.point.Model.TimeLimit), defaultSolverTime)
	mip, err := j.model.MakespanMIP(request)
	if err != nil {
		return err
	}
	leastMs, err := mip.Bound(ctx, timeLimit)
	if err != nil {
		return err
	}
	m.LpMakespanMs = record.Number(leastMs)
	m.ModelOverLp = record.Number(modelMs / leastMs)

	mip, err = j.model.ServersMIP(request, modelMs)
	if err != nil {
		return err
	}
	leastServers, err := mip.Bound(ctx, timeLimit)
	if err != nil {
		return err
	}
	m.LpServers = record.Number(leastServers)
	m.ServersOverLp = record.Number(*m.Servers / leastServers)
	return nil
}
