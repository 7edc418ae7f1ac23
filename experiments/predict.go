package experiments

import (
	"cmp"
	"context"
	"errors"
	"math"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
)

// ErrNoPrediction is in the error for a scenario that can be simulated, but lies outside the prediction's
// assumptions. The error's text says which.
var ErrNoPrediction = errors.New("there is no prediction")

// A Prediction is what a long run would measure, under the names of pgm.Result.
type Prediction struct {
	MeanMakespanMs, MedianMakespanMs, P99MakespanMs float64
	// RecoveryBytesPerPacket is NaN where packets are so far apart that it would be too low.
	RecoveryBytesPerPacket float64
}

// Predict works out the makespan of a scenario with its Servers, without simulating it.
func Predict(ctx context.Context, s pgm.Scenario) (Prediction, error) {
	p, err := predict.Predict(ctx, s)
	if err != nil {
		return Prediction{}, markRefusal(err)
	}
	if p.NoTraffic != "" {
		p.RecoveryBytes = math.NaN()
	}
	return Prediction{
		MeanMakespanMs: p.MeanMs, MedianMakespanMs: p.MedianMs, P99MakespanMs: p.P99Ms,
		RecoveryBytesPerPacket: p.RecoveryBytes,
	}, nil
}

// PlaceByPrediction answers a search's request far sooner, as the method predicted does. It takes the objectives
// MeanMakespan, P99Makespan and RepairTraffic, and has no use for a budget, workers or progress.
// If even its best servers have no prediction, it returns them with ErrNoPrediction.
func PlaceByPrediction(ctx context.Context, r SearchRequest) (servers []int, err error) {
	placed, err := predict.Place(ctx, predict.Request{
		Scenario: r.Scenario, Servers: r.Servers, Fixed: r.Fixed, Forbidden: r.Forbidden,
		Objective: predict.Objective(r.Objective),
	})
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, markRefusal(err)
	}
	if placed.Reason != "" {
		err = noPrediction(placed.Reason)
	}
	return placed.Servers, err
}

func markRefusal(err error) error {
	if reason := predict.Reason(err); reason != "" {
		return noPrediction(reason)
	}
	return err
}

func noPrediction(reason string) error {
	return badinput.Errorf("%w, because %s", ErrNoPrediction, reason)
}
