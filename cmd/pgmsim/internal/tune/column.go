package tune

import (
	"cmp"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/record"
	"pgmsim/internal/record/derived"
)

// A kind says what a short run tells of a column in a full one.
type kind int

const (
	level     kind = iota // about the same, as a delay is
	count                 // in proportion to the length
	lossCount             // at least as much, and perhaps no more: it may belong to the end of a run
	given                 // exactly the same, as it needs no simulation
	setting               // the same, as it is a swept key
)

// A column is one of runs.csv.
type column struct {
	name string
	kind kind
	axis *axis // of a setting
}

const (
	lostColumn    = "app_lost"
	offeredColumn = "app_offered"
	sentColumn    = "sent_packets"
	floorColumn   = "floor_ms"
)

func startsWithAny(name string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

func kindOf(name string) kind {
	switch {
	case startsWithAny(name, "model_", "optimal_", "lp_", "predicted_", "gain_", "noise_", "useful_",
		"servers", "fewest_servers", "candidates", "receivers", floorColumn):
		return given
	case startsWithAny(name, "lost_", lostColumn, derived.Lost, "incomplete_", "unsent_"),
		strings.HasSuffix(name, "_drops"):
		return lossCount
	case startsWithAny(name, "sender_", "total_", "acker_", offeredColumn),
		strings.HasSuffix(name, "_bytes"), strings.HasSuffix(name, "_packets"), strings.HasSuffix(name, "_deliveries"):
		return count
	}
	return level
}

// findColumn takes a figure of runs.csv, or a swept key.
func findColumn(name string, axes []*axis) (column, error) {
	names := slices.Concat(record.Columns(), derived.Columns())
	if slices.Contains(names, name) {
		return column{name: name, kind: kindOf(name)}, nil
	}
	for _, a := range axes {
		if a.key == name {
			return column{name: name, kind: setting, axis: a}, nil
		}
		names = append(names, a.key)
	}
	remedy := "use a swept key, or a column of runs.csv such as app_p999_ms, app_lost, servers or carried_bytes"
	near := cmp.Or(completed(name, names), suggest.Nearest(name, names))
	if near != "" {
		remedy = "did you mean " + near + "?"
	}
	return column{}, badinput.Errorf("%s is neither a column nor a swept key; %s", badinput.Quote(name), remedy)
}

// completed returns a name that has the word, and only a unit or a section more. It is empty if there is none.
func completed(word string, names []string) string {
	for _, name := range names {
		unit, isStart := strings.CutPrefix(name, word+"_")
		if isStart && !strings.Contains(unit, "_") || strings.HasSuffix(name, "."+word) {
			return name
		}
	}
	return ""
}

// isExact is true if neither the length of a run nor its losses change the column.
func (c column) isExact() bool { return c.kind == given || c.kind == setting }

// tailShare is the share of the deliveries that must be lost to make the column infinite.
func (c column) tailShare() float64 {
	for ending, share := range map[string]float64{"_p50_ms": 0.5, "_p99_ms": 0.01, "_p999_ms": 0.001} {
		if strings.HasSuffix(c.name, ending) {
			return share
		}
	}
	return 0
}
