package results

import "pgmsim/internal/column"

// A Point is a row of summary.csv: the runs of one combination of swept values.
type Point struct {
	Values  map[string]string // by swept key, as the config writes them
	Runs    int               // that are finished
	Figures map[string]Figure // by column of runs.csv. One that no run has is absent
}

// A Figure is a column's mean over the runs that have it.
type Figure struct {
	Mean float64 // +Inf if it is in any run
	CI95 float64 // the half-width of its 95% interval; NaN for a single run, or an infinite mean
	Runs int
}

// Points returns the summary as values, in the order of the sweep. Past 2,000 it omits the others, which
// summary.csv has.
func (s *Summary) Points() (points []Point, omitted int) {
	for _, p := range s.points {
		point := Point{Values: map[string]string{}, Runs: p.runs, Figures: map[string]Figure{}}
		for i, key := range s.plan.SweptKeys {
			point.Values[key] = p.values[i]
		}
		for i, c := range column.Stored() {
			if e := p.estimates[i]; e.Count > 0 {
				point.Figures[c.Name] = Figure{Mean: e.Mean, CI95: e.Half, Runs: e.Count}
			}
		}
		points = append(points, point)
	}
	return points, len(s.plan.Points) - len(points)
}
