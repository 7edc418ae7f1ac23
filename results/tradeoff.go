package results

import (
	"slices"

	"pgmsim/internal/chart"
)

// tradeOffFigure plots columns against another column, each in its own panel.
// The last swept key that makes no panels runs along each line.
func (s *Summary) tradeOffFigure(xColumn string, panels int, columns []string) *chart.Figure {
	along := len(s.plan.SweptKeys) - 1
	if along == panels && along > 0 {
		along--
	}
	plot := s.newSweepPlot(along, panels)
	plot.xColumn = xColumn
	return plot.figure(slices.Collect(slices.Chunk(columns, 1)))
}

// namesMarks reports whether each mark is to say which value of key x it is, as the axis does not.
func (p *sweepPlot) namesMarks() bool { return p.xColumn != "" && len(p.values) <= manyValues }

// dropRepeatedNotes leaves one note where several lines share a mark.
func dropRepeatedNotes(all []chart.Series) {
	var seen []chart.Point
	for _, series := range all {
		for i, at := range series.Points {
			if slices.Contains(seen, at) {
				series.Points[i].Note = ""
			}
			seen = append(seen, at)
		}
	}
}
