package tune

import (
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/internal/config"
)

// A goal bounds the mean of a column over the runs of a point.
type goal struct {
	criterion
	text     string // as written, without spaces
	relation string
	bound    float64
}

func parseGoal(text string, axes []*axis) (goal, error) {
	const signs = "<>=!"
	written := strings.Join(strings.Fields(text), "")
	start := strings.IndexAny(written, signs)
	if start <= 0 {
		return goal{}, badinput.Errorf("write a column, a comparison and a number, in quotes, as in 'app_p999_ms<=150'")
	}
	number := strings.TrimLeft(written[start:], signs)
	g := goal{text: written, relation: strings.TrimSuffix(written[start:], number)}
	if g.relation == "==" {
		g.relation = "="
	}
	if !slices.Contains([]string{"<=", "<", ">=", ">", "="}, g.relation) {
		return goal{}, badinput.Errorf("%s is no comparison; use <=, <, >=, > or =", badinput.Quote(g.relation))
	}
	var err error
	g.criterion, err = findCriterion(written[:start], axes)
	if err != nil {
		return goal{}, err
	}
	g.bound, err = g.parseBound(number)
	return g, err
}

// parseBound takes a bare number in the column's own unit, or any unit of the same quantity.
func (c criterion) parseBound(text string) (float64, error) {
	size, unit, ok := units.Quantity(text)
	if c.isSetting() {
		size, unit, ok = config.Named(c.Name).Quantity(text)
	}
	switch {
	case !ok || math.IsInf(size, 0):
		return 0, badinput.Errorf("%s is not a number; write one such as 150, with one --goal for each goal",
			badinput.Quote(text))
	case c.isSetting():
		return size, c.axis.checkBound(size, unit)
	case unit == units.None, unit == c.Unit, unit == units.Packets && c.Unit == units.None:
		return size, nil
	}
	return 0, badinput.Errorf("%s is not in the unit of %s; write a bare number, with one --goal for each goal",
		badinput.Quote(text), c.Name)
}

func (a *axis) checkBound(size float64, unit units.Unit) error {
	switch {
	case a.isListed:
		return badinput.Errorf("the values of %s are not numbers of one unit; narrow them with --set instead", a.key)
	case unit != a.unit && size != 0:
		return badinput.Errorf("the bound is not in the unit of %s; write it as the sweep does, as in %s",
			a.key, a.values[len(a.values)-1])
	}
	return nil
}

func (g goal) isUpper() bool { return g.relation != ">=" && g.relation != ">" }
func (g goal) isLower() bool { return g.relation != "<=" && g.relation != "<" }

// isMetBy is false for an empty cell, which is NaN.
func (g goal) isMetBy(value float64) bool {
	value = units.Round(value) // the mean of equal values need not equal them
	switch g.relation {
	case "<=":
		return value <= g.bound
	case "<":
		return value < g.bound
	case ">=":
		return value >= g.bound
	case ">":
		return value > g.bound
	}
	return value == g.bound
}

// isExceededBy reports whether the value misses the goal, and any larger one would.
func (g goal) isExceededBy(value float64) bool {
	return g.isUpper() && value >= g.bound && !g.isMetBy(value)
}

// distance is the logarithm of the factor by which a value misses the goal, and negative for room to spare.
// A bound of 0 has no factor, so there it counts in the column's own unit.
func (g goal) distance(value float64) float64 {
	const farthest = 100
	if math.IsNaN(value) {
		return farthest
	}
	over := value - g.bound
	switch {
	case !g.isUpper():
		over = -over
	case g.isLower():
		over = math.Abs(over)
	}
	if g.bound != 0 {
		over /= math.Abs(g.bound)
	}
	return math.Copysign(min(math.Log1p(math.Abs(over)), farthest), over)
}
