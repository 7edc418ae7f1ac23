package job

import (
	"context"

	"pgmsim/internal/predict"
	"pgmsim/internal/record"
)

// noPrediction starts the note that gives the reason.
const noPrediction = "some runs have no prediction, because "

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
	return predict.Predict(ctx, j.scenario)
}
