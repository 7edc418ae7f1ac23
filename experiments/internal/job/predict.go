package job

import (
	"context"

	"pgmsim/internal/library"
	"pgmsim/internal/predict"
	"pgmsim/internal/rareloss"
	"pgmsim/internal/record"
	"pgmsim/pgm"
)

// noPrediction starts the note that gives the reason.
const noPrediction = "some runs have no prediction of the makespan, because "

// measurePrediction leaves the figures out, and says why, where the assumptions do not hold.
func (r *recording) measurePrediction(ctx context.Context) error {
	if placed := r.answer.Placed; placed != nil && placed.Prediction == nil {
		r.Note(noPrediction + placed.Reason + "; their servers are only a guess")
		return nil
	}
	if !r.point.Model.Predict {
		return nil
	}
	p, err := r.prediction(ctx)
	if predict.Reason(err) != "" {
		r.Note(noPrediction + predict.Reason(err))
		return nil
	}
	if err != nil {
		return err
	}
	m := r.run.Metrics
	m.PredictedMeanMakespanMs = record.Number(p.MeanMs)
	m.PredictedMedianMakespanMs = record.Number(p.MedianMs)
	m.PredictedP99MakespanMs = record.Number(p.P99Ms)
	if p.NoTraffic == "" {
		m.PredictedRepairTrafficBytes = record.Number(p.RecoveryBytes * float64(r.scenario.Traffic.Offered()))
	} else {
		r.Note("some runs have no predicted repair traffic, because " + p.NoTraffic)
	}
	for _, receiver := range p.Receivers {
		r.details.PredictedMeanDelayMs = append(r.details.PredictedMeanDelayMs, receiver.MeanDelayMs)
	}
	return nil
}

func (j *Job) prediction(ctx context.Context) (*predict.Prediction, error) {
	if j.answer.Placed != nil && len(j.scenario.Failures) == 0 { // of which the method was not told
		return j.answer.Placed.Prediction, nil
	}
	s := j.scenario
	if _, routing := j.countRoles(); routing == 0 && library.IsProfile(j.point.Profile()) {
		s.Settings.Routers = false // so that no reason speaks of routers that are not there
	}
	return predict.Predict(ctx, s)
}

// measureRareLoss follows the simulation, if there is one. It gives a reason only where a figure could be expected.
func (r *recording) measureRareLoss(ctx context.Context) error {
	if !r.point.Model.Predict {
		return nil
	}
	perYear, err := r.LossMemo.PerYear(ctx, r.scenario)
	if err == nil && r.result != nil {
		err = rareloss.Verify(perYear, r.scenario.Traffic, r.result)
	}
	reason := rareloss.Reason(err)
	switch {
	case err == nil:
		r.run.Metrics.PredictedLostPerYear = &perYear
		// A simulation would tell whether the default does.
		if r.result == nil && r.point.Profile() == library.ZeroMQ && r.scenario.Settings.SendQueue == 0 {
			r.Note(library.NoMarkNotice)
		}
	case reason == "":
		return err
	case r.scenario.Settings.Window != pgm.Capacity{},
		rareloss.GivesUp(&r.scenario.Settings) && len(r.scenario.Servers) == 1:
		r.run.WhyNoLossPrediction = reason
	}
	return nil
}
