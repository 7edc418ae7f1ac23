package results

import (
	"testing"

	"pgmsim/internal/column"
)

func TestAPointHasAPredictedLossOnlyIfAllItsRunsDo(t *testing.T) {
	m := sweepOf(3, threeMethods).simulated().each(column.LostPerYear, 0.5, 0.5, nan).lacks(1, 0)
	m.set(2, column.LostPerYear, 0.5, nan, 0.5)
	m.records[2][1].Run.WhyNoLossPrediction = "of a flood"
	s := m.summary(t)
	for i, want := range []bool{true, true, false} {
		check(t, "a figure", s.mean(s.points[i], column.LostPerYear) == 0.5, want)
	}
	check(t, "the statements", s.rareLossStatements(),
		[]string{"Some points have no predicted time between losses, because of a flood."})
}
