package tune

import (
	"cmp"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/column"
)

// A criterion is what a goal or the cost is about: a column, or a swept key with only its Name.
type criterion struct {
	column.Column
	axis *axis // of a swept key
}

func (c criterion) isSetting() bool { return c.axis != nil }

const (
	lostColumn    = "app_lost"
	offeredColumn = "app_offered"
	sentColumn    = "sent_packets"
	floorColumn   = "floor_ms"
)

// findCriterion takes a figure of runs.csv, or a swept key.
func findCriterion(name string, axes []*axis) (criterion, error) {
	names := column.Names(column.All())
	if slices.Contains(names, name) {
		return criterion{Column: column.Named(name)}, nil
	}
	for _, a := range axes {
		if a.key == name {
			return criterion{Column: column.Column{Name: name, Unit: a.unit}, axis: a}, nil
		}
		names = append(names, a.key)
	}
	remedy := "use a swept key, or a column of runs.csv such as app_p999_ms, app_lost, servers or carried_bytes"
	near := cmp.Or(completed(name, names), suggest.Nearest(name, names))
	if near != "" {
		remedy = "did you mean " + near + "?"
	}
	return criterion{}, badinput.Errorf("%s is neither a column nor a swept key; %s", badinput.Quote(name), remedy)
}

// completed returns a name that has the word, and only a unit or a section more. It is empty if there is none.
func completed(word string, names []string) string {
	name, _ := lists.Find(names, func(name string) bool {
		unit, isStart := strings.CutPrefix(name, word+"_")
		return isStart && !strings.Contains(unit, "_") || strings.HasSuffix(name, "."+word)
	})
	return name
}

// isExact is true if neither the length of a run nor its losses change the column.
func (c criterion) isExact() bool {
	return c.isSetting() || !c.IsMeasured() || c.Kind == column.Searched
}
