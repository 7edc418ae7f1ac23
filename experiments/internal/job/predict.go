package job

import (
	"context"
	"fmt"

	"pgmsim/internal/predict"
	"pgmsim/internal/record"
)

// noPrediction starts the note that gives the reason.
const noPrediction = "some runs have no prediction, because "

func (j *Job) placesByPrediction() bool { return j.point.Placement.Method == "predicted" }

func (j *Job) predictionRequest() predict.Request {
	return predict.Request{
		Scenario:  j.scenario,
		Servers:   j.request.Servers,
		Fixed:     j.request.Fixed,
		Forbidden: j.request.Forbidden,
		Objective: predict.Objective(j.point.Placement.Objective),
	}
}

// checkPredictable refuses method predicted where it would have nothing to go by.
func (j *Job) checkPredictable() error {
	if !j.placesByPrediction() {
		return nil
	}
	_, err := predict.Counts(j.predictionRequest())
	return explainUnplaced(err)
}

func explainUnplaced(err error) error {
	switch {
	case err == nil:
		return nil
	case predict.Reason(err) != "":
		return fmt.Errorf("placement.method: %w; use search in place of predicted", err)
	}
	return fmt.Errorf("placement: %w", err)
}

func (j *Job) placeByPrediction(ctx context.Context) error {
	placed, err := predict.Place(ctx, j.predictionRequest())
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return explainUnplaced(err)
	}
	j.placed = placed
	j.scenario.Servers = placed.Servers
	return nil
}

// measurePrediction leaves the figures out, and says why, where the assumptions do not hold.
func (r *recording) measurePrediction(ctx context.Context) error {
	if r.placed != nil && r.placed.Prediction == nil {
		r.Note(noPrediction + r.placed.Reason + "; their servers are only a guess")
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
	m.PredictedRepairTrafficBytes = record.Number(p.RecoveryBytes * float64(r.scenario.Traffic.Offered()))
	for _, receiver := range p.Receivers {
		r.details.PredictedMeanDelayMs = append(r.details.PredictedMeanDelayMs, receiver.MeanDelayMs)
	}
	return nil
}

func (j *Job) prediction(ctx context.Context) (*predict.Prediction, error) {
	if j.placed != nil {
		return j.placed.Prediction, nil
	}
	return predict.Predict(ctx, j.scenario)
}
