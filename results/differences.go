package results

import (
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/interval"
)

// A pairedColumn is a figure in which two points are compared.
type pairedColumn struct {
	name, head string
	// ofSurvivors says that the figure leaves out what was lost, so that losing more can make it look better.
	ofSurvivors bool
}

func pairedColumns() []pairedColumn {
	return []pairedColumn{
		{name: "mean_makespan_ms", head: "Δ mean makespan ms", ofSurvivors: true},
		{name: "p99_makespan_ms", head: "Δ p99 makespan ms", ofSurvivors: true},
		{name: "app_p99_ms", head: "Δ app p99 ms", ofSurvivors: true},
		{name: "model_makespan_ms", head: "Δ model makespan ms"},
	}
}

// A pair is a point and the one that it is set against.
type pair struct{ point, base *point }

// pairs sets each point against the one that differs from it only in having a key's first value.
func (s *Summary) pairs(key int) []pair {
	var pairs []pair
	bases := map[string]*point{} // by the values of the other keys
	for _, p := range s.points {
		others := strings.Join(slices.Delete(slices.Clone(p.values), key, key+1), "\x00")
		if bases[others] == nil {
			bases[others] = p
		} else {
			pairs = append(pairs, pair{point: p, base: bases[others]})
		}
	}
	return pairs
}

func (p pair) difference(column string) interval.Estimate {
	return interval.OfDifferences(p.point.paired[column], p.base.paired[column])
}

// hasUnequalLosses looks at each repetition, as losses may differ in each and still have one mean.
func (p pair) hasUnequalLosses() bool {
	more := p.difference(lostColumn)
	return math.Abs(more.Mean) > 0 || more.Half > 0
}

func (p pair) showLosses() string {
	more := p.difference(lostColumn).Mean
	switch {
	case !isKnown(more):
		return "-"
	case !p.hasUnequalLosses():
		return "equal"
	case more < 0:
		return "unequal: loses " + showValue(lostColumn, -more) + " fewer"
	case more > 0:
		return "unequal: loses " + showValue(lostColumn, more) + " more"
	}
	return "unequal"
}

// The marks of a comparison between unequal losses.
const (
	unequalMark   = " †"
	notComparable = "not comparable"
)

// show withholds a difference whose sign the losses alone could explain: the side that lost more looks faster.
func (p pair) show(c pairedColumn, repeat int) string {
	isInfiniteHere := slices.ContainsFunc(p.point.paired[c.name], isInfinite)
	isInfiniteAtBase := slices.ContainsFunc(p.base.paired[c.name], isInfinite)
	switch {
	case isInfiniteHere && isInfiniteAtBase:
		return "both " + infinite
	case isInfiniteHere:
		return "+" + infinite
	case isInfiniteAtBase:
		return "-" + infinite
	}
	e := p.difference(c.name)
	text := showDifference(e)
	if e.Count == 0 {
		return text
	}
	if e.Count < repeat {
		text += runsInBrackets(e.Count)
	}
	if !c.ofSurvivors || !p.hasUnequalLosses() {
		return text
	}
	if e.Mean*p.difference(lostColumn).Mean < 0 {
		return notComparable + unequalMark
	}
	return text + unequalMark
}

// pairedTable compares the points along the main key, repetition by repetition.
func (s *Summary) pairedTable(mostRows int) (t table, baseline string) {
	key := s.mainKey()
	if key == noKey {
		return table{}, ""
	}
	t = s.newTable()
	showsLosses := s.lostData()
	if showsLosses {
		t.head = append(t.head, "lost deliveries")
	}
	columns := slices.DeleteFunc(pairedColumns(), func(c pairedColumn) bool { return !s.anyPoint(c.name, isKnown) })
	for _, c := range columns {
		t.head = append(t.head, c.head)
	}
	pairs := s.pairs(key)
	for _, p := range pairs[:min(len(pairs), mostRows)] {
		row := slices.Clone(p.point.values)
		if showsLosses {
			row = append(row, p.showLosses())
		}
		for _, c := range columns {
			row = append(row, p.show(c, s.repeat()))
		}
		t.rows = append(t.rows, row)
	}
	return t, s.plan.SweptKeys[key] + " = " + s.points[0].values[key]
}

// gainTable has a row for each point that searched. One run brings its own interval.
func (s *Summary) gainTable(mostRows int) table {
	rivals := []string{"longpath", "maxdelay", "maxdegree", "optimal"}
	t := s.newTable()
	for _, rival := range rivals {
		t.head = append(t.head, "over "+rival)
	}
	beside := s.withLosses(nil)
	for _, c := range beside {
		t.head = append(t.head, c.head)
	}
	for _, p := range s.points {
		searched := isKnown(s.mean(p, "gain_over_longpath_pct"))
		if !searched || len(t.rows) == mostRows {
			continue
		}
		row := slices.Clone(p.values)
		for _, rival := range rivals {
			gain := s.estimate(p, "gain_over_"+rival+"_pct")
			if p.runs == 1 {
				gain.Half = s.mean(p, "noise_over_"+rival+"_pct")
			}
			text := showDifference(gain)
			if gain.Count > 0 && gain.Count < s.repeat() {
				text += runsInBrackets(gain.Count)
			}
			row = append(row, text)
		}
		for _, c := range beside {
			row = append(row, s.cell(p, c))
		}
		t.rows = append(t.rows, row)
	}
	return t
}

func showDifference(e interval.Estimate) string {
	text := show("", e)
	if e.Mean > 0 {
		text = "+" + text
	}
	if isKnown(e.Half) && e.WithinNoise() {
		text += " (within noise)"
	}
	return text
}
