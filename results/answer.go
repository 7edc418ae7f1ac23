package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
	"pgmsim/internal/column"
)

// An answer is what the runs say about the main column, in words.
type answer struct {
	heading string   // empty if no run has the main column
	items   []string // under it
	models  string   // how the paper's model and the prediction did
}

// extent says what was run.
func (s *Summary) extent() string {
	switch {
	case len(s.Missing) > 0:
		return fmt.Sprintf("means over the %d finished runs, with %d missing", s.Finished, len(s.Missing))
	case len(s.plan.Points) == 1 && s.repeat() == 1:
		return "one run"
	case s.repeat() == 1:
		return "one run at each of " + prose.Counted(len(s.plan.Points), "sweep point")
	}
	return "means over " + prose.Counted(s.repeat(), "repetition")
}

func (s *Summary) answer() answer {
	const mostGroupsNamed = 4
	a := answer{models: s.howModelsDid()}
	lead := s.leadColumn()
	if !s.anyPoint(lead, isKnown) {
		return a
	}
	if s.baseline.key == noKey {
		a.heading = capital(s.headOf(lead)) + ": " + show(lead, s.estimate(s.points[0], lead))
		if pct, word := s.lossAt(s.points[0], lead); pct > 0 && isMeasured(lead) {
			a.heading += ", with " + showShare(pct) + " " + word
		}
		return a
	}
	best := "lowest"
	if column.Named(lead).HighIsBetter {
		best = "highest"
	}
	a.heading = fmt.Sprintf("%s, the %s by %s:", capital(s.headOf(lead)), best, s.sweptKey(s.baseline.key).Label)
	if len(s.points) < len(s.plan.Points) {
		a.heading = fmt.Sprintf("Only of the first %d sweep points. %s", len(s.points), a.heading)
	}
	groups := s.groups(s.points)
	if len(groups) > mostGroupsNamed {
		a.items = s.countWins(groups, lead)
		return a
	}
	for _, group := range groups {
		item := s.nameBest(group, lead)
		if len(groups) > 1 {
			item = s.label(group[0], s.baseline.key) + ": " + item
		}
		a.items = append(a.items, item)
	}
	return a
}

// bestFirst leaves out the points that lack the figure.
func (s *Summary) bestFirst(group []*point, figure string) []*point {
	known := lists.Filter(group, func(p *point) bool { return isKnown(s.mean(p, figure)) })
	slices.SortStableFunc(known, func(a, b *point) int {
		if column.Named(figure).HighIsBetter {
			a, b = b, a
		}
		return cmp.Compare(s.mean(a, figure), s.mean(b, figure))
	})
	return known
}

// losingLess returns the point of a group that loses least, if p's figure may owe its lead to losing more.
func (s *Summary) losingLess(p *point, group []*point, figure string) *point {
	losses := lossesOf(figure)
	byLoss := s.bestFirst(group, losses)
	if !isOfSurvivors(figure) || len(byLoss) == 0 || !(s.mean(byLoss[0], losses) < s.mean(p, losses)) {
		return nil
	}
	return byLoss[0]
}

// nameOf is a point's value of the baseline's key. A long one is cut, if that leaves it distinct.
func (s *Summary) nameOf(p *point) string {
	const mostWidth = 30
	value := p.values[s.baseline.key]
	short := prose.Shorten(plainValue(value), mostWidth)
	looksAlike := func(other string) bool {
		return other != value && prose.Shorten(plainValue(other), mostWidth) == short
	}
	if short != plainValue(value) && slices.ContainsFunc(s.valuesOf(s.baseline.key), looksAlike) {
		return plainValue(value)
	}
	return short
}

// tiedWithBest takes points in their order.
func (s *Summary) tiedWithBest(ranked []*point, figure string) []*point {
	return lists.Filter(ranked, func(p *point) bool { return s.mean(p, figure) == s.mean(ranked[0], figure) })
}

// lacksRuns is true if some means of a group may be over other networks than the rest.
func (s *Summary) lacksRuns(group []*point) bool {
	return slices.ContainsFunc(group, func(p *point) bool { return p.runs < s.repeat() })
}

func (s *Summary) nameBest(group []*point, figure string) string {
	if s.lacksRuns(group) {
		return "open, as runs are missing"
	}
	ranked := s.bestFirst(group, figure)
	if len(ranked) == 0 || isInfinite(s.mean(ranked[0], figure)) {
		return "no point has a finite figure"
	}
	best := ranked[0]
	if sounder := s.losingLess(best, ranked, figure); sounder != nil {
		pct, word := s.lossAt(best, figure)
		return fmt.Sprintf("%s, but with %s %s; %s has %s",
			s.nameOf(best), showShare(pct), word, s.nameOf(sounder), showShare(s.mean(sounder, lossesOf(figure))))
	}
	tied := len(s.tiedWithBest(ranked, figure))
	switch {
	case len(ranked) == 1:
		return s.nameOf(best) + ", as no other has the figure"
	case tied > 1:
		return fmt.Sprintf("%s, tied with %s", s.nameOf(best), prose.Counted(tied-1, "other"))
	}
	lead := ranked[1].differenceFrom(best, figure)
	lead.Mean = math.Abs(lead.Mean)
	if !units.IsFinite(lead.Mean) {
		return s.nameOf(best)
	}
	text := fmt.Sprintf("%s, ahead of %s by %s", s.nameOf(best), s.nameOf(ranked[1]), show(figure, lead))
	switch {
	case !isKnown(lead.Half):
		text += " (one run, so the noise is unknown)"
	case lead.WithinNoise():
		text += " (within noise)"
	}
	return text
}

// countWins counts a tie for each that is in it, and no lead that may come of losing more.
func (s *Summary) countWins(groups [][]*point, figure string) []string {
	const mostNamed = 3
	var winners []string
	doubtful := 0
	for _, group := range groups {
		ranked := s.bestFirst(group, figure)
		if s.lacksRuns(group) || len(ranked) > 0 && s.losingLess(ranked[0], ranked, figure) != nil {
			doubtful++
			continue
		}
		winners = append(winners, lists.Map(s.tiedWithBest(ranked, figure), s.nameOf)...)
	}
	byName := lists.GroupBy(winners, strings.Clone)
	slices.SortStableFunc(byName, func(a, b []string) int { return len(b) - len(a) })
	items := lists.Map(byName[:min(len(byName), mostNamed)], func(wins []string) string {
		return fmt.Sprintf("%s, alone or tied, in %d of the %d groups", wins[0], len(wins), len(groups))
	})
	if len(byName) > mostNamed {
		items = append(items, prose.Counted(len(byName)-mostNamed, "other")+", each in as many or fewer")
	}
	if doubtful > 0 {
		items = append(items, fmt.Sprintf("open in %d, where runs are missing or the best also loses more", doubtful))
	}
	return items
}

// spanOf gives the least and the most of the figures that are finite. It is empty if none is.
func spanOf(figures []float64) string {
	finite := lists.Filter(figures, units.IsFinite)
	if len(finite) == 0 {
		return ""
	}
	ends := []string{fmt.Sprintf("%.2f", slices.Min(finite)), fmt.Sprintf("%.2f", slices.Max(finite))}
	return strings.Join(slices.Compact(ends), " to ")
}

func (s *Summary) means(figure string) []float64 {
	return lists.Map(s.points, func(p *point) float64 { return s.mean(p, figure) })
}

// howModelsDid holds the model against the measurement, if the main table has both, or else against its bounds.
func (s *Summary) howModelsDid() string {
	var sentences []string
	say := func(format, figure string) {
		if figure != "" {
			sentences = append(sentences, fmt.Sprintf(format, figure))
		}
	}
	switch {
	case slices.ContainsFunc(s.mainColumns(mostMainColumns), isNamed("worst_receiver_mean_ms")):
		say("The slowest receiver takes %s times what the paper's model says.", spanOf(s.means("measured_over_model")))
		say("Our prediction of the makespan, where there is one, is off by up to %s.", s.largestPredictionError())
	case s.leadColumn() == "model_makespan_ms":
		say("The model makespan is %s times the optimum.", spanOf(s.means("model_over_optimal")))
		say("Over the LP bound, that is %s.", spanOf(s.means("model_over_lp")))
	}
	return strings.Join(sentences, " ")
}

func (s *Summary) largestPredictionError() string {
	largestPct := -1.0
	for _, p := range s.points {
		predicted := s.estimate(p, "predicted_mean_makespan_ms")
		measured := s.estimate(p, "mean_makespan_ms")
		if predicted.Count == measured.Count && measured.Mean > 0 { // or they are means over other networks
			largestPct = max(largestPct, percent*math.Abs(predicted.Mean/measured.Mean-1))
		}
	}
	if largestPct < 0 {
		return ""
	}
	return showShare(largestPct)
}
