package experiments

import (
	"context"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/method/search"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/placement"
)

// An Objective is what a search minimises.
type Objective string

// The objectives. RepairTraffic is in bytes of recovery traffic for each packet, and the others in ms.
const (
	MeanMakespan  = Objective(predict.MeanMakespan)
	P99Makespan   = Objective(predict.P99Makespan)
	RepairTraffic = Objective(predict.RepairTraffic)
	AppMean       = Objective(search.AppMean)
	AppP99        = Objective(search.AppP99)
	AppP999       = Objective(search.AppP999)
	Finished      = Objective(search.Finished)
)

// Objectives lists the values of placement.objective.
func Objectives() []string { return search.Objectives() }

// A SearchRequest asks for the servers that do best in simulation.
type SearchRequest struct {
	Scenario         pgm.Scenario // its Servers are ignored, and its Seed is the search's
	Servers          int          // with the sender and the fixed ones
	Fixed, Forbidden []int
	Objective        Objective // MeanMakespan if empty
	BudgetPackets    int       // how many to simulate in all; if 0, a number that suits the tree

	Workers  int                 // all cores if 0; the result does not depend on it
	Progress func(share float64) // may be nil
}

// Found is a search's answer. Its figures come from seeds that played no part in choosing it.
type Found struct {
	Servers      []int   // the sender, the fixed ones, then the chosen ones
	Value        float64 // of the objective
	Gains        []Gain
	Seeds        int // how many judged it
	SpentPackets int
}

// A Gain compares the search with another method, seed by seed.
type Gain struct {
	Over         placement.Method
	Value        float64 // the other method's
	Percent      float64 // by which the search's is lower
	NoisePercent float64 // the half-width of the paired 95% interval
}

// WithinNoise reports whether the interval includes no gain at all.
func (g Gain) WithinNoise() bool { return search.Gain(g).WithinNoise() }

// Search minimises a measured objective. It starts from the heuristics, the
// model's optimum and the prediction's choice, and improves on the best by moving servers.
func Search(ctx context.Context, r SearchRequest) (*Found, error) {
	found, err := search.Run(ctx, search.Request{
		Scenario:      r.Scenario,
		Servers:       r.Servers,
		Fixed:         r.Fixed,
		Forbidden:     r.Forbidden,
		Objective:     predict.Objective(r.Objective),
		BudgetPackets: r.BudgetPackets,
		Workers:       r.Workers,
		Progress:      r.Progress,
	})
	if err != nil {
		return nil, err
	}
	answer := &Found{Servers: found.Servers, Value: found.Value, Seeds: found.Seeds, SpentPackets: found.SpentPackets}
	answer.Gains = lists.Map(found.Gains, func(gain search.Gain) Gain { return Gain(gain) })
	return answer, nil
}
