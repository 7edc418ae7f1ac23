package scoreboard

import (
	"errors"
	"io/fs"
	"maps"
	"math"
	"slices"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/column"
	"pgmsim/internal/record"
)

const (
	methodKey  = "placement.method"
	serversKey = "placement.servers"
	nodesKey   = "topology.nodes"
	profileKey = "protocol.profile"
)

// An experiment is a part with the figures of its runs.
type experiment struct {
	Part
	points  []point
	figures map[string][]float64 // by run id, and then as in column.All
}

func isMissing(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, record.ErrDamaged)
}

// A point is one of the sweep.
type point struct {
	values map[string]string // by key, swept or not
	runIDs []string
}

func read(part Part) (*experiment, error) {
	e := &experiment{Part: part, figures: map[string][]float64{}}
	for _, planned := range part.Plan.Points {
		p := point{values: map[string]string{}, runIDs: planned.RunIds}
		for _, id := range planned.RunIds {
			r, err := part.Folder.Read(id, record.Reader{})
			if isMissing(err) {
				r = nil
			} else if err != nil {
				return nil, err
			}
			e.figures[id] = column.Values(r.GetRun().GetMetrics())
			for _, parameter := range r.GetRun().GetParameters() {
				p.values[parameter.Key] = parameter.Value
			}
		}
		for i, key := range part.Plan.SweptKeys {
			p.values[key] = planned.Values[i]
		}
		e.points = append(e.points, p)
	}
	return e, nil
}

// A where picks a sweep point by the values of some keys.
type where map[string]string

func (w where) and(key, value string) where {
	more := where{key: value}
	maps.Copy(more, w)
	return more
}

func (w where) picks(p point) bool {
	for key, value := range w {
		if p.values[key] != value {
			return false
		}
	}
	return true
}

// runIDs are nil unless just one point matches. The runs of several would count each network more than once.
func (e *experiment) runIDs(w where) []string {
	matching := lists.Filter(e.points, w.picks)
	if len(matching) != 1 {
		return nil
	}
	return matching[0].runIDs
}

func (e *experiment) valuesOf(key string) []string {
	var values []string
	for _, p := range e.points {
		if value, ok := p.values[key]; ok && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

// sample has a column for each network, and NaN for a missing run.
func (e *experiment) sample(name string, w where) []float64 {
	at, _ := column.Position(name)
	return lists.Map(e.runIDs(w), func(id string) float64 { return e.figures[id][at] })
}

// overServers folds a figure at each swept number of servers into one for each network.
func (e *experiment) overServers(fold func(a, b float64) float64, figure func(where) []float64, w where) []float64 {
	var folded []float64
	for i, servers := range e.valuesOf(serversKey) {
		if i == 0 {
			folded = figure(w.and(serversKey, servers))
		} else {
			folded = lists.Combine(folded, figure(w.and(serversKey, servers)), fold)
		}
	}
	return folded
}

func (e *experiment) largest(name string, w where) []float64 {
	return e.overServers(math.Max, func(w where) []float64 { return e.sample(name, w) }, w)
}

// rivals are the paper's other heuristics.
func rivals() []string { return []string{"random", "maxdelay", "maxdegree"} }

// leadOverNext is by how much longpath's figure lies below that of the rival that comes nearest on average.
// It is empty unless every rival was run.
func leadOverNext(figure func(method string) []float64) (lead []float64, next string) {
	own := figure("longpath")
	for _, rival := range rivals() {
		over := interval.Differences(figure(rival), own)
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
