package results

import (
	"slices"
	"strings"

	"pgmsim/internal/base/interval"
)

func pairedColumns() []string {
	return []string{"mean_makespan_ms", "p99_makespan_ms", "model_makespan_ms"}
}

// pairedTable sets each point against the one with the main key's first value, repetition by repetition.
func (s *Summary) pairedTable(mostRows int) (t table, baseline string) {
	key := s.mainKey()
	if key == noKey {
		return table{}, ""
	}
	t = s.newTable()
	var shown []int
	for i, name := range pairedColumns() {
		if s.anyPoint(name, isKnown) {
			t.head = append(t.head, "Δ "+spoken(name))
			shown = append(shown, i)
		}
	}
	bases := map[string]*point{} // by the values of the other keys
	for _, p := range s.points {
		others := strings.Join(slices.Delete(slices.Clone(p.values), key, key+1), "\x00")
		base := bases[others]
		if base == nil {
			bases[others] = p
			continue
		}
		if len(t.rows) == mostRows {
			break
		}
		row := slices.Clone(p.values)
		for _, i := range shown {
			row = append(row, showDifference(interval.OfDifferences(p.paired[i], base.paired[i])))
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
			row = append(row, showDifference(gain))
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
