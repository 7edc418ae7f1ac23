package experiments

import (
	"cmp"
	"iter"
	"slices"
)

// A Run is one simulation that an experiment asks for.
type Run struct {
	ID         string
	Values     []string // of the swept keys
	Repetition int      // from 0

	point int
}

// A position is a Run in 8 bytes, for lists of a million.
type position struct{ point, repetition int32 }

func (r Run) position() position {
	return position{point: int32(r.point), repetition: int32(r.Repetition)}
}

// compare gives the order of runs.csv.
func (p position) compare(other position) int {
	return cmp.Or(cmp.Compare(p.point, other.point), cmp.Compare(p.repetition, other.repetition))
}

func (e *Experiment) runAt(at position) Run {
	p := e.plan.Points[at.point]
	return Run{ID: p.RunIds[at.repetition], Values: p.Values, Repetition: int(at.repetition), point: int(at.point)}
}

// SweptKeys returns the keys under sweep.
func (e *Experiment) SweptKeys() []string { return slices.Clone(e.plan.GetSweptKeys()) }

// A Shard is the Index-th of Count even parts of the runs. The zero Shard is all of them.
type Shard struct{ Index, Count int }

// has reports whether the n-th run of all is this shard's.
func (s Shard) has(n int) bool { return n%max(s.Count, 1) == s.Index }

// Runs yields a shard's runs in the order of runs.csv.
func (e *Experiment) Runs(shard Shard) iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for i, p := range e.plan.GetPoints() {
			for repetition := range p.RunIds {
				at := position{point: int32(i), repetition: int32(repetition)}
				if shard.has(i*len(p.RunIds)+repetition) && !yield(e.runAt(at)) {
					return
				}
			}
		}
	}
}
