package results

import (
	"math"
	"slices"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/column"
	"pgmsim/internal/record/pb"
)

// A Summary is what Build found in a folder.
type Summary struct {
	Name     string       // the experiment's
	Finished int          // runs with a sound record
	Missing  []MissingRun // that the config asks for
	Untried  int          // verdicts for which no cure has been tried yet, as Experiment.TryCures would

	dir       string
	plan      *pb.Plan
	baseline  baseline
	baselines baselineSamples
	points    []*point // the first mostPoints

	// Of all runs.
	verdict       verdict
	totals        totals
	cautions      cautions
	method        string // of placement, in the first
	onlyLibraries bool   // each has the profile of a real library

	whyUnpredicted []string // the reasons for which runs have no predicted loss
}

func newSummary(dir string, plan *pb.Plan) *Summary {
	s := &Summary{Name: plan.Name, dir: dir, plan: plan, onlyLibraries: true}
	s.baseline = baselineOf(plan)
	s.baselines = s.newBaselineSamples()
	s.totals.runsWith = map[pb.Finding_Symptom]int{}
	return s
}

// Memory stays flat, because only so many sweep points are kept for plots and tables.
const (
	mostPoints   = 2000
	mostDetailed = 48
)

// mean is NaN if no run of the point has a value in the column.
func (s *Summary) mean(p *point, figure string) float64 { return s.estimate(p, figure).Mean }

func (s *Summary) estimate(p *point, figure string) interval.Estimate {
	return p.estimates[positionOf(figure)]
}

// positionOf takes a name that the code or readPlan vouches for.
func positionOf(figure string) int {
	at, ok := column.Position(figure)
	if !ok {
		panic("there is no column " + figure)
	}
	return at
}

func (s *Summary) anyPoint(figure string, test func(mean float64) bool) bool {
	return slices.ContainsFunc(s.points, func(p *point) bool { return test(s.mean(p, figure)) })
}

func isKnown(x float64) bool { return !math.IsNaN(x) }

func isInfinite(x float64) bool { return math.IsInf(x, 0) }

// infinite is how every output spells a delay that falls on what never came.
const infinite = "inf"

func isPositive(x float64) bool { return x > 0 }

func (s *Summary) simulated() bool { return s.anyPoint("sent_packets", isKnown) }

// hasAppDelay is false for the records of results revision 1.
func (s *Summary) hasAppDelay() bool { return s.anyPoint("app_offered", isKnown) }

func (s *Summary) lostData() bool { return s.anyPoint(column.Lost, isPositive) }

func (s *Summary) repeat() int { return len(s.plan.Points[0].RunIds) }

// detailed returns the points whose packets the figures can show.
func (s *Summary) detailed() []*point {
	return lists.Filter(s.points, func(p *point) bool { return p.detail != nil && p.detail.firstRun != "" })
}
