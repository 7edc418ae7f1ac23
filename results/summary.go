package results

import (
	"fmt"
	"math"
	"slices"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/record/pb"
)

// A Summary is what Build found in a folder.
type Summary struct {
	Name     string
	Finished int // runs with a sound record
	Missing  []MissingRun

	plan    *pb.Plan
	columns []string
	points  []*point // the first mostPoints
}

// Memory stays flat, because only so many sweep points are kept for plots and tables.
const (
	mostPoints   = 2000
	mostDetailed = 12
)

// A point is the runs of one combination of swept values.
type point struct {
	values    []string
	runs      int
	estimates []interval.Estimate // by column
	paired    [][]float64         // by pairedColumns, then by repetition
	detail    *detail             // of the first mostDetailed
}

// mean is NaN if no run of the point has a value in the column.
func (s *Summary) mean(p *point, column string) float64 { return s.estimate(p, column).Mean }

func (s *Summary) estimate(p *point, column string) interval.Estimate {
	return p.estimates[slices.Index(s.columns, column)]
}

func (s *Summary) anyPoint(column string, test func(mean float64) bool) bool {
	return slices.ContainsFunc(s.points, func(p *point) bool { return test(s.mean(p, column)) })
}

func isKnown(x float64) bool { return !math.IsNaN(x) }

func isPositive(x float64) bool { return x > 0 }

func (s *Summary) simulated() bool { return s.anyPoint("sent_packets", isKnown) }

// detailed returns the points whose packets the figures can show.
func (s *Summary) detailed() []*point {
	var points []*point
	for _, p := range s.points {
		if p.detail != nil && p.detail.firstRun != "" {
			points = append(points, p)
		}
	}
	return points
}

// extent says what the means are over.
func (s *Summary) extent() string {
	repeat := len(s.plan.Points[0].RunIds)
	switch {
	case len(s.Missing) > 0:
		return fmt.Sprintf("the %d finished runs", s.Finished)
	case repeat == 1:
		return "1 repetition"
	}
	return fmt.Sprintf("%d repetitions", repeat)
}
