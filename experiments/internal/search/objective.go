package search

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

// Objectives lists their names.
func Objectives() []string {
	return []string{string(MeanMakespan), string(P99Makespan), string(RepairTraffic)}
}

func (o Objective) check() error {
	if o != "" && !slices.Contains(Objectives(), string(o)) {
		return badinput.Errorf("unknown objective %s; use mean, p99 or traffic", badinput.Quote(string(o)))
	}
	return nil
}

// leastPackets is the shortest trial that says something of the objective.
func (o Objective) leastPackets() int {
	const forAMean, forATail = 250, 1000
	if o == P99Makespan {
		return forATail
	}
	return forAMean
}

// ValueOf makes an incomplete packet cost more than any complete one could: the
// length of the whole run, or a thousand copies on every link.
func (o Objective) ValueOf(s pgm.Scenario, r *pgm.Result) float64 {
	wholeRunMs := float64(s.Traffic.Offered())*s.Traffic.IntervalMs() + s.Traffic.Drain.Ms()
	makespans := make([]float64, len(r.Packets))
	incomplete := 0.0
	for i, p := range r.Packets {
		makespans[i] = p.Makespan.Ms()
		if p.Missing > 0 {
			makespans[i] = wholeRunMs
			incomplete++
		}
	}
	switch o {
	case P99Makespan:
		slices.Sort(makespans)
		return stat.Quantile(0.99, stat.Empirical, makespans, nil)
	case RepairTraffic:
		const penaltyCopies, headerBytes = 1000, 16
		penalty := penaltyCopies * float64(s.Tree.Len()) * float64(s.Traffic.PacketBytes+headerBytes)
		return (float64(r.RecoveryBytes) + float64(incomplete*penalty)) / float64(len(r.Packets))
	}
	return stat.Mean(makespans, nil)
}
