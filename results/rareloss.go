package results

import (
	"slices"

	"pgmsim/internal/base/prose"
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
		e := s.estimate(s.points[0], column.LostPerYear)
		text := "By a cautious prediction, the time between losses is " + units.TimeBetween(e.Mean)
		if e.Count < s.points[0].runs {
			text += ", in the " + prose.Counted(e.Count, "run") + " with such a figure"
		}
		sentences = append(sentences, text+".")
	}
	whose := "There is"
	if s.predictsLoss() {
		whose = "Some runs have"
	}
	for _, why := range s.whyUnpredicted {
		sentences = append(sentences, whose+" no predicted time between losses, because "+why+".")
	}
	return sentences
}
