package place

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"pgmsim/internal/predict"
	"pgmsim/internal/record"
	"pgmsim/pgm"
	"pgmsim/placement"
)

// ByPrediction is the method that minimises what a simulation is predicted to measure.
const ByPrediction = "predicted"

// Predicted has either the figures, or the reason why there are none.
type Predicted struct {
	MeanMs      *float64 `json:"predicted_mean_makespan_ms"`
	MedianMs    *float64 `json:"predicted_median_makespan_ms"`
	P99Ms       *float64 `json:"predicted_p99_makespan_ms"`
	RepairBytes *float64 `json:"predicted_repair_bytes_per_packet"`
	Reason      string   `json:"no_prediction_because,omitempty"`
}

func predicted(p *predict.Prediction, reason string) *Predicted {
	if p == nil {
		return &Predicted{Reason: reason}
	}
	return &Predicted{MeanMs: &p.MeanMs, MedianMs: &p.MedianMs, P99Ms: &p.P99Ms, RepairBytes: &p.RecoveryBytes}
}

// A Change leads from today's servers to an answer's. It has the nodes' ids.
type Change struct {
	Added   []string   `json:"added"`
	Removed []string   `json:"removed"`
	Today   *Predicted `json:"today"`
}

// Predict adds the prediction for the answer's servers under some conditions.
func (a *Answer) Predict(ctx context.Context, conditions pgm.Scenario) error {
	conditions.Tree = a.Tree
	conditions.Servers = a.Servers
	p, err := predict.Predict(ctx, conditions)
	if err != nil && predict.Reason(err) == "" {
		return err
	}
	a.Predicted = predicted(p, predict.Reason(err))
	return nil
}

// A Predictor solves a problem by the prediction.
type Predictor struct {
	problem *Problem
	request predict.Request
}

// Predictor takes the protocol and the traffic from some conditions.
func (p *Problem) Predictor(conditions pgm.Scenario, objective string) Predictor {
	conditions.Tree = p.Tree
	// A target is then for the prediction, and must not reach the paper's model or its bound.
	plain := *p
	plain.TargetMs = nil
	return Predictor{problem: &plain, request: predict.Request{
		Scenario:  conditions,
		Servers:   p.Request.Servers,
		Fixed:     p.Request.Fixed,
		Forbidden: p.Request.Forbidden,
		Objective: predict.Objective(objective),
	}}
}

func (p Predictor) answer(placed *predict.Placement) *Answer {
	a := p.problem.answer(ByPrediction, placed.Servers)
	a.Predicted = predicted(placed.Prediction, placed.Reason)
	return a
}

// withRemedy passes nil on, and the errors that have their own.
func withRemedy(err error) error {
	if predict.Reason(err) == "" {
		return err
	}
	return fmt.Errorf("%w; use --method search", err)
}

// Place chooses the problem's number of servers.
func (p Predictor) Place(ctx context.Context) (*Answer, error) {
	placed, err := predict.Place(ctx, p.request)
	if err != nil {
		return nil, withRemedy(err)
	}
	a := p.answer(placed)
	a.noteIfFewerThan(p.request.Servers)
	return a, nil
}

// Fewest finds how many servers reach a target, which is in the objective's unit.
func (p Predictor) Fewest(ctx context.Context, target float64) (*Answer, error) {
	placed, err := predict.Fewest(ctx, p.request, target)
	if err != nil {
		return nil, withRemedy(err)
	}
	return p.answer(placed), nil
}

// Change improves on today's servers in at most so many moves. With 0 servers, their number stays.
func (p Predictor) Change(ctx context.Context, today []int, servers, moves int) (*Answer, error) {
	before, err := p.problem.withoutRules().Judge(today)
	if err != nil {
		return nil, fmt.Errorf("--today: %w", err)
	}
	request := p.request
	request.Scenario.Servers = before.Servers
	request.Servers = servers
	plan, err := predict.Change(ctx, request, moves)
	if err != nil {
		return nil, withRemedy(err)
	}
	a := p.answer(plan.After)
	a.noteIfFewerThan(servers)
	a.Change = &Change{
		Added:   p.ids(plan.Added),
		Removed: p.ids(plan.Removed),
		Today:   predicted(plan.Before.Prediction, plan.Before.Reason),
	}
	return a, nil
}

// withoutRules lets a server stand today on a node that is forbidden from now on.
func (p *Problem) withoutRules() *Problem { return &Problem{Tree: p.Tree, Model: p.Model} }

func (p Predictor) ids(nodes []int) []string {
	ids := make([]string, len(nodes))
	for i, v := range nodes {
		ids[i] = p.problem.Tree.ID(v)
	}
	return ids
}

// Curve has a point for each number of servers up to the most, and for only some of the large ones.
// It takes all cores if workers is 0. No two calls of progress overlap.
func (p Predictor) Curve(ctx context.Context, most, workers int, progress func(share float64)) ([]CurvePoint, error) {
	p.request.Servers = most
	counts, err := predict.Counts(p.request)
	if err != nil {
		return nil, withRemedy(err)
	}
	optimumMs := p.optimumMs()
	points := make([]CurvePoint, len(counts))
	var lock sync.Mutex
	done := 0
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(workers, runtime.GOMAXPROCS(0)))
	for i, count := range counts {
		group.Go(func() error {
			point, err := p.point(ctx, count, optimumMs)
			points[i] = point
			lock.Lock()
			defer lock.Unlock()
			done++
			progress(float64(done) / float64(len(counts)))
			return err
		})
	}
	return points, group.Wait()
}

// optimumMs has the paper's optimum by the number of servers. It is empty if the tree is too large for that.
func (p Predictor) optimumMs() map[int]float64 {
	r := p.problem.Request
	r.Method = placement.Optimal
	r.Servers = p.request.Servers
	curve, err := p.problem.Model.Curve(r)
	if err != nil {
		return nil
	}
	byServers := map[int]float64{}
	for _, at := range curve {
		byServers[at.Servers] = at.MakespanMs
	}
	return byServers
}

func (p Predictor) point(ctx context.Context, servers int, optimumMs map[int]float64) (CurvePoint, error) {
	if err := ctx.Err(); err != nil {
		return CurvePoint{}, err
	}
	p.request.Servers = servers
	a, err := p.Place(ctx)
	if err != nil {
		return CurvePoint{}, err
	}
	point := CurvePoint{
		Servers:    servers,
		Method:     ByPrediction,
		MakespanMs: record.Number(a.MakespanMs),
		Predicted:  a.Predicted,
	}
	if leastMs, ok := optimumMs[servers]; ok {
		point.GapPct = record.Number(gapPct(a.MakespanMs, leastMs))
	}
	return point, nil
}
