package scoreboard

import (
	"errors"
	"io/fs"
	"maps"
	"math"
	"slices"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/record"
	"pgmsim/internal/record/derived"
)

const (
	methodKey  = "placement.method"
	serversKey = "placement.servers"
	nodesKey   = "topology.nodes"
	profileKey = "protocol.profile"
)

// An experiment is a part with the figures of its runs. A nil one has no runs.
type experiment struct {
	Part
	columns []string
	figures map[string][]float64 // by run id, and then as the columns
}

func isMissing(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, record.ErrDamaged)
}

func read(p Part) (*experiment, error) {
	e := &experiment{Part: p, columns: slices.Concat(record.Columns(), derived.Columns()), figures: map[string][]float64{}}
	for _, id := range e.runIDs(nil) {
		r, err := p.Folder.Read(id, record.Reader{})
		if isMissing(err) {
			r = nil
		} else if err != nil {
			return nil, err
		}
		metrics := r.GetRun().GetMetrics()
		e.figures[id] = append(record.Values(metrics), derived.Values(metrics)...)
	}
	return e, nil
}

// A where picks sweep points by the values of some keys.
type where map[string]string

func (w where) and(key, value string) where {
	more := where{key: value}
	maps.Copy(more, w)
	return more
}

func (e *experiment) runIDs(w where) []string {
	if e == nil {
		return nil
	}
	var ids []string
	for _, p := range e.Plan.Points {
		matches := 0
		for i, key := range e.Plan.SweptKeys {
			if value, ok := w[key]; ok && value == p.Values[i] {
				matches++
			}
		}
		if matches == len(w) {
			ids = append(ids, p.RunIds...)
		}
	}
	return ids
}

func (e *experiment) valuesOf(key string) []string {
	if e == nil || !slices.Contains(e.Plan.SweptKeys, key) {
		return nil
	}
	var values []string
	for _, p := range e.Plan.Points {
		if value := p.Values[slices.Index(e.Plan.SweptKeys, key)]; !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

// sample has a column for each network, and NaN for a missing run.
func (e *experiment) sample(column string, w where) []float64 {
	var values []float64
	for _, id := range e.runIDs(w) {
		values = append(values, e.figures[id][slices.Index(e.columns, column)])
	}
	return values
}

// overServers folds a figure at each swept number of servers into one for each network.
func (e *experiment) overServers(fold func(a, b float64) float64, figure func(where) []float64, w where) []float64 {
	var folded []float64
	for i, servers := range e.valuesOf(serversKey) {
		if i == 0 {
			folded = figure(w.and(serversKey, servers))
		} else {
			folded = combined(folded, figure(w.and(serversKey, servers)), fold)
		}
	}
	return folded
}

func (e *experiment) largest(column string, w where) []float64 {
	return e.overServers(math.Max, func(w where) []float64 { return e.sample(column, w) }, w)
}

// rivals are the paper's other heuristics.
func rivals() []string { return []string{"random", "maxdelay", "maxdegree"} }

// leadOverNext is by how much longpath's figure lies below that of the rival that comes nearest on average.
// It is empty unless every rival was run.
func leadOverNext(figure func(method string) []float64) (lead []float64, next string) {
	own := figure("longpath")
	for _, rival := range rivals() {
		over := less(figure(rival), own)
		if interval.Of(over).Count == 0 {
			return nil, ""
		}
		if next == "" || interval.Of(over).Mean < interval.Of(lead).Mean {
			lead = over
			next = rival
		}
	}
	return lead, next
}
