package place

import (
	"context"

	"pgmsim/internal/base/parallel"
	"pgmsim/internal/method"
	"pgmsim/internal/predict"
	"pgmsim/internal/record"
	"pgmsim/placement"
)

// Predicted has either the figures, or the reason why there are none.
type Predicted struct {
	MeanMs      *float64 `json:"predicted_mean_makespan_ms"`
	MedianMs    *float64 `json:"predicted_median_makespan_ms"`
	P99Ms       *float64 `json:"predicted_p99_makespan_ms"`
	RepairBytes *float64 `json:"predicted_repair_bytes_per_packet"`
	Reason      string   `json:"no_prediction_because,omitempty"`
	NoTraffic   string   `json:"no_repair_bytes_because,omitempty"`
}

func predicted(p *predict.Prediction, reason string) *Predicted {
	if p == nil {
		return &Predicted{Reason: reason}
	}
	figures := &Predicted{MeanMs: &p.MeanMs, MedianMs: &p.MedianMs, P99Ms: &p.P99Ms, NoTraffic: p.NoTraffic}
	if p.NoTraffic == "" {
		figures.RepairBytes = &p.RecoveryBytes
	}
	return figures
}

// Predict adds the prediction for the answer's servers.
func (a *Answer) Predict(ctx context.Context) error {
	conditions := a.Scenario
	conditions.Servers = a.Servers
	p, err := predict.Predict(ctx, conditions)
	if err != nil && predict.Reason(err) == "" {
		return err
	}
	a.Predicted = predicted(p, predict.Reason(err))
	return nil
}

// answerOf drops the target, which is the prediction's and must not reach the paper's model or its bound.
func (p *Problem) answerOf(placed *predict.Placement) *Answer {
	plain := *p
	plain.TargetMs = nil
	a := plain.answer(method.Predicted, placed.Servers)
	a.Predicted = predicted(placed.Prediction, placed.Reason)
	return a
}

// FewestPredicted finds how many servers reach a target, which is in the objective's unit.
func (p *Problem) FewestPredicted(ctx context.Context, target float64) (*Answer, error) {
	placed, err := predict.Fewest(ctx, p.ForPrediction(), target)
	if err != nil {
		return nil, method.WithRemedy(err)
	}
	return p.answerOf(placed), nil
}

// PredictedCurve has a point for each number of servers up to the most, and for only some of the large ones.
func (p *Problem) PredictedCurve(ctx context.Context, mostServers int) ([]CurvePoint, error) {
	r := p.Request
	r.Servers = mostServers
	counts, err := predict.Counts(r.ForPrediction())
	if err != nil {
		return nil, method.WithRemedy(err)
	}
	optimumMs := map[int]float64{}
	optimum, _ := p.Model.Curve(r.By(placement.Optimal)) // a tree may be too large for that, and then has no gaps
	for _, at := range optimum {
		optimumMs[at.Servers] = at.MakespanMs
	}
	points := make([]CurvePoint, len(counts))
	return points, parallel.Do(ctx, r.Workers, len(counts), r.Progress, func(ctx context.Context, i int) error {
		request := r.ForPrediction()
		request.Servers = counts[i]
		placed, err := predict.Place(ctx, request)
		if err != nil {
			return method.WithRemedy(err)
		}
		a := p.answerOf(placed)
		points[i] = CurvePoint{
			Servers: counts[i], Method: method.Predicted, MakespanMs: record.Number(a.MakespanMs),
			Predicted: a.Predicted,
		}
		if leastMs, ok := optimumMs[counts[i]]; ok {
			points[i].GapPct = record.Number(gapPct(a.MakespanMs, leastMs))
		}
		return nil
	})
}
