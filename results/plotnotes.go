package results

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/chart"
	"pgmsim/internal/column"
)

// This file sets beside a sweep's marks what they leave out.

// withLosses sees that what was lost stands beside the figures: in a note at each mark, or as one more quantity.
func (p *sweepPlot) withLosses(groups [][]string, hasOnePointAtEachValue bool) [][]string {
	const mostNotes = 8 // in a panel
	columns := slices.Concat(groups...)
	hasSeveralMeasured := func(group []string) bool { return len(lists.Filter(group, isMeasured)) > 1 }
	hasOneSeries := hasOnePointAtEachValue && !slices.ContainsFunc(groups, hasSeveralMeasured)
	p.hasNotes = hasOneSeries && len(p.values) <= mostNotes && p.xColumn == ""
	if p.showsDifferences {
		return groups
	}
	if !p.hasNotes && p.lostData() && slices.ContainsFunc(columns, isMeasured) && !p.showsLosses(columns) {
		return append(groups, []string{column.LostShare})
	}
	p.hasNotes = p.hasNotes && !p.showsLosses(columns)
	return groups
}

// showsLosses reports whether some columns leave nothing out that was lost or unsent.
func (s *Summary) showsLosses(columns []string) bool {
	whole := []string{"app_lost", column.Lost, column.LostShare}
	losesOtherwise := func(p *point) bool {
		return s.mean(p, "unsent_packets") > 0 || s.mean(p, column.Lost) > 0 && s.mean(p, "incomplete_packets") == 0
	}
	if !slices.ContainsFunc(s.points, losesOtherwise) {
		whole = append(whole, "incomplete_packets")
	}
	return slices.ContainsFunc(columns, func(c string) bool { return slices.Contains(whole, c) })
}

func (p *sweepPlot) mark(at *point, figure string) chart.Point {
	e := p.estimate(at, figure)
	if p.showsDifferences {
		e = at.difference(figure)
	}
	isWithheld := p.showsDifferences && !at.isComparable(figure)
	if isWithheld {
		e.Mean = math.NaN()
	}
	mark := chart.Point{X: float64(slices.Index(p.values, at.values[p.x])), Y: e.Mean}
	mark.Colour = p.styles.colours[p.methodAt(at)]
	p.hasModel = p.hasModel || figure == "model_makespan_ms"
	p.hasMakespans = p.hasMakespans || figure == "mean_makespan_ms"
	if isKnown(e.Half) {
		mark.Spread = e.Half
	}
	p.hasInfinity = p.hasInfinity || isInfinite(e.Mean)
	p.hasDelays = p.hasDelays || isOfSurvivors(figure)
	if e.Count > 0 {
		p.leastRuns = min(p.leastRuns, e.Count)
	}
	var notes []string
	if p.xColumn != "" {
		mark.X = p.mean(at, p.xColumn)
	}
	if p.namesMarks() {
		notes = append(notes, p.nameInFigures(at.values[p.x]))
	}
	lostShare, lossWord := p.lossAt(at, figure)
	switch {
	case isWithheld:
		notes = append(notes, strings.Fields(notComparable)...)
		p.hasGaps = true
	case p.hasNotes && lostShare > 0 && isMeasured(figure):
		notes = append(notes, showShare(lostShare), lossWord)
		p.hasLossNotes = true
	}
	if len(p.values) <= manyValues && e.Count > 0 && e.Count < p.repeat() && len(p.Missing) == 0 {
		notes = append(notes, prose.Counted(e.Count, "run"))
	}
	mark.Note = strings.Join(notes, "\n")
	return mark
}

// lossAt returns the percentage that a figure leaves out, and a word for it.
func (s *Summary) lossAt(p *point, figure string) (pct float64, word string) {
	switch incomplete := s.mean(p, "incomplete_packets"); {
	case incomplete == 0 && s.mean(p, "unsent_packets") > 0:
		return s.mean(p, column.LostShare), "unsent"
	case incomplete > 0 && lossesOf(figure) == column.IncompleteShare:
		return s.mean(p, column.IncompleteShare), "incomplete"
	}
	return s.mean(p, column.LostShare), "lost"
}

// note says what the marks are means of, and what is left out.
func (p *sweepPlot) note(lacksPanels bool) string {
	text := "Means of " + prose.Counted(p.repeat(), "run")
	switch {
	case p.repeat() == 1:
		text = "One run for each mark"
	case p.leastRuns < p.repeat():
		text = fmt.Sprintf("Means of %d to %d runs", p.leastRuns, p.repeat())
	}
	if p.hasIntervals {
		text += ", with 95% intervals"
	}
	text += "."
	if p.showsDifferences {
		text = "Paired differences from " + p.nameInFigures(p.baseline.value) + ". " + text
	}
	if p.hasModel && p.hasMakespans {
		text += " The paper models the slowest receiver's mean delay; we measure each packet's last arrival."
	}
	if p.namesMarks() {
		text += " Written at each mark: " + p.sweptKey(p.x).Label + "."
	}
	if p.hasLossNotes {
		text += " A percentage is of the packets that are incomplete, or of the deliveries that were lost or unsent."
	}
	if p.hasDelays && p.hasUnequalLosses() {
		text += " The losses are unequal, and giving up on slow packets makes the rest look faster."
	}
	if p.hasGaps {
		text += " There is no mark where that could explain the difference."
	}
	if p.hasInfinity {
		text += " At inf, the figure falls on data that never came."
	}
	if lacksPanels || p.lacksSeries || len(p.plan.Points) > len(p.points) {
		text += " Not all sweep points fit; summary.csv has them."
	}
	return text
}
