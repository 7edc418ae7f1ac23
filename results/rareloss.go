package results

import (
	"math"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/table"
	"pgmsim/internal/base/units"
	"pgmsim/internal/column"
	"pgmsim/internal/record/pb"
)

// This file tells how often data is predicted to be lost for good.

// noteUnpredicted keeps the first few reasons for which runs have no such figure.
func (s *Summary) noteUnpredicted(run *pb.Run) {
	const mostReasons = 3
	why := run.WhyNoLossPrediction
	if why != "" && len(s.whyUnpredicted) < mostReasons && !slices.Contains(s.whyUnpredicted, why) {
		s.whyUnpredicted = append(s.whyUnpredicted, why)
	}
}

// withholdPartialLoss empties the figure unless all finished runs have it. Those that lack it are the worst.
func (all samples) withholdPartialLoss(finishedRuns int) {
	perYear := all[positionOf(column.LostPerYear)]
	if len(lists.Filter(perYear, isKnown)) == finishedRuns {
		return
	}
	for i := range perYear {
		perYear[i] = math.NaN()
	}
}

func (s *Summary) predictsLoss() bool { return s.anyPoint(column.LostPerYear, isPositive) }

// leadsWithRareLoss is false where the figure only comes by the way, for the few points that have no servers.
func (s *Summary) leadsWithRareLoss() bool {
	isUnknown := func(x float64) bool { return !isKnown(x) }
	return s.onlyLibraries || len(s.whyUnpredicted) > 0 || !s.anyPoint(column.LostPerYear, isUnknown)
}

// rareLossColumns are empty where one sentence does.
func (s *Summary) rareLossColumns() []tableColumn {
	if !s.predictsLoss() || len(s.plan.Points) == 1 || !s.leadsWithRareLoss() {
		return nil
	}
	between := func(p *point) table.Cell {
		cell := s.meanCell(p, column.LostPerYear, false)
		if perYear := s.mean(p, column.LostPerYear); isKnown(perYear) {
			cell.Text = units.TimeBetween(perYear)
		}
		return cell
	}
	return []tableColumn{{
		head:   "predicted time between losses",
		legend: "time between losses: of a packet at some receiver. It errs on the short side.",
		cell:   between,
	}}
}

// rareLossStatements are whole sentences.
func (s *Summary) rareLossStatements() (sentences []string) {
	if s.predictsLoss() && len(s.plan.Points) == 1 {
		between := units.TimeBetween(s.mean(s.points[0], column.LostPerYear))
		sentences = append(sentences, "By a cautious prediction, the time between losses is "+between+".")
	}
	whose := "There is"
	if s.predictsLoss() {
		whose = "Some points have"
	}
	for _, why := range s.whyUnpredicted {
		sentences = append(sentences, whose+" no predicted time between losses, because "+why+".")
	}
	return sentences
}
