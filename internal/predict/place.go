package predict

import (
	"cmp"
	"context"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/suggest"
	"pgmsim/pgm"
	"pgmsim/placement"
)

// An Objective is what a placement minimises.
type Objective string

// The objectives. The first two are in ms, the last in bytes of recovery traffic for each packet.
const (
	MeanMakespan  Objective = "mean"
	P99Makespan   Objective = "p99"
	RepairTraffic Objective = "traffic"
)

// Of returns the objective's value in a prediction.
func (o Objective) Of(p *Prediction) float64 {
	switch o {
	case P99Makespan:
		return p.P99Ms
	case RepairTraffic:
		return p.RecoveryBytes
	}
	return p.MeanMs
}

// A Request asks for the servers that are predicted to do best. The answer depends on nothing else.
type Request struct {
	Scenario  pgm.Scenario // only Change looks at its Servers
	Servers   int          // with the sender and the fixed ones; more than the tree has room for places all
	Fixed     []int
	Forbidden []int
	Objective Objective // MeanMakespan if empty
}

// A Placement is a set of servers, and what is predicted for it.
type Placement struct {
	Servers []int // the sender, the fixed ones, then the chosen ones by id

	// Prediction is nil if even the best servers that were found leave the scenario outside its assumptions,
	// as too few on a large tree do. Reason then says why, as the function of that name does.
	Prediction *Prediction
	Reason     string
}

// Place returns the best placement that it finds with the request's number of servers.
func Place(ctx context.Context, r Request) (*Placement, error) {
	p, err := newProblem(r)
	if err != nil {
		return nil, err
	}
	return p.place(ctx, p.spare)
}

// A problem is a request that has been checked.
type problem struct {
	*network
	objective Objective
	given     []int  // the sender and the fixed servers
	free      []int  // the other nodes that may have one, by id
	isFree    []bool // by node
	spare     int    // how many of them the request asks for
}

func newProblem(r Request) (*problem, error) {
	r.Scenario.Servers = nil
	n, err := checkedNetwork(r.Scenario)
	if err != nil {
		return nil, err
	}
	objective, err := suggest.OneOf(cmp.Or(r.Objective, MeanMakespan), MeanMakespan, P99Makespan, RepairTraffic)
	if err != nil {
		return nil, badinput.Errorf("objective: %w", err)
	}
	// The paper's model has the rules for a request, and the words for breaking them.
	model := placement.NewModel(n.tree, n.intervalMs)
	rules := placement.Request{Method: placement.MaxDegree, Servers: r.Servers, Fixed: r.Fixed, Forbidden: r.Forbidden}
	if err := model.Check(rules); err != nil {
		return nil, err
	}
	if err := n.checkDepth(); err != nil {
		return nil, err
	}
	p := &problem{network: n, objective: objective, isFree: make([]bool, n.tree.Len())}
	p.given = withSender(r.Fixed)
	isTaken := n.flags(slices.Concat(r.Fixed, r.Forbidden))
	for _, v := range n.tree.Candidates() {
		if !isTaken[v] {
			p.isFree[v] = true
			p.free = append(p.free, v)
		}
	}
	p.spare = min(r.Servers-len(p.given), len(p.free))
	return p, nil
}

// withSender puts the sender first, and has each server once.
func withSender(servers []int) []int { return lists.Distinct(append([]int{sender}, servers...)) }

// checkDepth bounds the work of a first guess, which goes up from every receiver.
func (n *network) checkDepth() error {
	const (
		million  = 1_000_000
		mostHops = 20 * million
	)
	hops := 0
	for v, way := range n.fromSender {
		if n.tree.IsReceiver(v) {
			hops += way.hops
		}
	}
	if hops > mostHops {
		return badinput.Errorf("the tree is too deep for method predicted: the paths to its receivers have "+
			"%d million links in all, and the limit is %d million; use longpath", hops/million, mostHops/million)
	}
	return nil
}

// place chooses so many of the free nodes.
func (p *problem) place(ctx context.Context, count int) (*Placement, error) {
	switch count {
	case 0:
		return p.evaluate(ctx, p.given)
	case len(p.free):
		return p.evaluate(ctx, slices.Concat(p.given, p.free))
	}
	return p.evaluate(ctx, p.list(p.choose(ctx, count)))
}

func (p *problem) list(isServer []bool) []int {
	chosen := lists.Filter(p.free, func(v int) bool { return isServer[v] })
	return slices.Concat(p.given, chosen)
}

func (n *network) evaluate(ctx context.Context, servers []int) (*Placement, error) {
	prediction, err := n.predict(ctx, servers)
	if err != nil && Reason(err) == "" {
		return nil, err
	}
	return &Placement{Servers: servers, Prediction: prediction, Reason: Reason(err)}, nil
}
