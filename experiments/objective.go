package experiments

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/base/badinput"
	"pgmsim/pgm"
)

// An Objective is what a search minimises.
type Objective string

// The objectives. The first two are in ms, the last in bytes of recovery traffic for each packet.
const (
	MeanMakespan  Objective = "mean"
	P99Makespan   Objective = "p99"
	RepairTraffic Objective = "traffic"
)

func (o Objective) check() error {
	if !slices.Contains([]Objective{"", MeanMakespan, P99Makespan, RepairTraffic}, o) {
		return badinput.Errorf("unknown objective %s; use mean, p99 or traffic", badinput.Quote(string(o)))
	}
	return nil
}

// leastPackets is the shortest trial that says something of the objective.
func (o Objective) leastPackets() int {
	if o == P99Makespan {
		return 1000
	}
	return 250
}

// valueOf makes an incomplete packet cost more than any complete one could: the
// length of the whole run, or a thousand copies on every link.
func (o Objective) valueOf(s pgm.Scenario, r *pgm.Result) float64 {
	wholeRunMs := float64(s.Traffic.Offered())*s.Traffic.IntervalMs() + s.Traffic.Drain.Ms()
	makespans, incomplete := make([]float64, len(r.Packets)), 0.0
	for i, p := range r.Packets {
		if makespans[i] = p.Makespan.Ms(); p.Missing > 0 {
			makespans[i], incomplete = wholeRunMs, incomplete+1
		}
	}
	switch o {
	case P99Makespan:
		slices.Sort(makespans)
		return stat.Quantile(0.99, stat.Empirical, makespans, nil)
	case RepairTraffic:
		penalty := 1000 * float64(s.Tree.Len()) * float64(s.Traffic.PacketBytes+16)
		return (float64(r.RecoveryBytes) + float64(incomplete*penalty)) / float64(len(r.Packets))
	}
	return stat.Mean(makespans, nil)
}
