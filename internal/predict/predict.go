package predict

import (
	"context"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/pgm"
)

// A Prediction is what a long run of a scenario would measure.
type Prediction struct {
	// Of the per-packet makespan.
	MeanMs   float64
	MedianMs float64
	P99Ms    float64

	RecoveryBytes float64 // as in pgm.Result, for each packet
	// NoTraffic, if it is not empty, says why RecoveryBytes is fit only to rank placements. It can follow "because".
	NoTraffic string

	Receivers []Receiver // by id, as in pgm.Result
}

// A Receiver is one receiver's part in a Prediction.
type Receiver struct {
	Node        int
	MeanDelayMs float64
}

// Predict returns the prediction for a scenario with its servers. The seed plays no part.
func Predict(ctx context.Context, s pgm.Scenario) (*Prediction, error) {
	n, err := checkedNetwork(s)
	if err != nil {
		return nil, err
	}
	return n.predict(ctx, s.Servers)
}

func checkedNetwork(s pgm.Scenario) (*network, error) {
	if s.Tree == nil {
		return nil, badinput.Errorf("the scenario has no tree")
	}
	if err := Check(s); err != nil {
		return nil, err
	}
	return newNetwork(s), nil
}

func (n *network) predict(ctx context.Context, servers []int) (*Prediction, error) {
	const mostBeyondGrid = 1e-3
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	precision := fine
	if n.tree.Len() > mostFineNodes {
		precision = medium
	}
	sv := n.newSolver(ctx, precision, n.flags(servers))
	defer workspaces.Put(sv.workspace)
	r := sv.solve()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case r.violations.excess > 0:
		return nil, refuse("%s", n.explain(r.violations.worst))
	case 1-r.done[0].final() > mostBeyondGrid:
		return nil, refuse("too many packets take longer than the %.0f ms that it follows", sv.grid[sv.grid.last()])
	}
	p := sv.summarize(r)
	p.NoTraffic = n.whyNoTraffic(sv.isServer)
	for _, v := range n.tree.Receivers() {
		p.Receivers = append(p.Receivers, Receiver{Node: v, MeanDelayMs: n.latencyMs(v) + sv.meanLateMs[v]})
	}
	if err := n.checkEnd(&p); err != nil {
		return nil, err
	}
	return &p, nil
}

// flags marks the servers, and the sender.
func (n *network) flags(servers []int) []bool {
	isServer := make([]bool, n.tree.Len())
	isServer[sender] = true
	for _, v := range servers {
		isServer[v] = true
	}
	return isServer
}

// summarize takes the sender's response, and leaves out the receivers.
func (sv *solver) summarize(r *response) Prediction {
	const (
		beyondMedian = 0.5
		beyondP99    = 0.01
	)
	unfinished := lists.Map(r.done[0], func(done float64) float64 { return 1 - done })
	leastMs := sv.deepestMs[sender]
	return Prediction{
		MeanMs:        leastMs + sv.grid.area(unfinished),
		MedianMs:      leastMs + sv.grid.fallsTo(unfinished, beyondMedian),
		P99Ms:         leastMs + sv.grid.fallsTo(unfinished, beyondP99),
		RecoveryBytes: r.bytes,
	}
}
