package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/prose"
)

// An answer is what the runs say about the main column, in words.
type answer struct {
	heading string   // empty if there is nothing to compare
	items   []string // under it
	models  string   // how the paper's model and the prediction did
}

// extent says what was run.
func (s *Summary) extent() string {
	switch {
	case len(s.Missing) > 0:
		return fmt.Sprintf("means over the %d finished runs; %d are missing", s.Finished, len(s.Missing))
	case len(s.plan.Points) == 1 && s.repeat() == 1:
		return "one run"
	case s.repeat() == 1:
		return "one run at each of " + counted(len(s.plan.Points), "sweep point")
	}
	return "means over " + counted(s.repeat(), "repetition")
}

func (s *Summary) answer() answer {
	const mostGroupsNamed = 4
	a := answer{models: s.howModelsDid()}
	lead := s.leadColumn()
	if s.baseline.key == noKey || !s.anyPoint(lead, isKnown) {
		return a
	}
	best := "lowest"
	if isBetterHigh(lead) {
		best = "highest"
	}
	a.heading = fmt.Sprintf("%s, the %s by %s:", capital(s.headOf(lead)), best, s.keyWordingOf(s.baseline.key).name)
	if len(s.points) < len(s.plan.Points) {
		a.heading = fmt.Sprintf("Of the first %d sweep points, %s", len(s.points), uncapital(a.heading))
	}
	groups := s.groups(s.points)
	if len(groups) > mostGroupsNamed {
		a.items = []string{s.countWins(groups, lead)}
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
func (s *Summary) bestFirst(group []*point, column string) []*point {
	known := slices.DeleteFunc(slices.Clone(group), func(p *point) bool { return !isKnown(s.mean(p, column)) })
	slices.SortStableFunc(known, func(a, b *point) int {
		if isBetterHigh(column) {
			a, b = b, a
		}
		return cmp.Compare(s.mean(a, column), s.mean(b, column))
	})
	return known
}

// losingLess returns the point of a group that loses least, if p's figure may owe its lead to losing more.
func (s *Summary) losingLess(p *point, group []*point, column string) *point {
	byLoss := s.bestFirst(group, lostShareColumn)
	if !isOfSurvivors(column) || len(byLoss) == 0 || !(s.mean(byLoss[0], lostShareColumn) < s.mean(p, lostShareColumn)) {
		return nil
	}
	return byLoss[0]
}

// nameOf is a point's value of the baseline's key. A long one is cut, if that leaves it distinct.
func (s *Summary) nameOf(p *point) string {
	const mostWidth = 30
	value := p.values[s.baseline.key]
	short := prose.Shorten(plainValue(value), mostWidth)
	looksAlike := func(other string) bool { return other != value && prose.Shorten(plainValue(other), mostWidth) == short }
	if short != plainValue(value) && slices.ContainsFunc(s.valuesOf(s.baseline.key), looksAlike) {
		return plainValue(value)
	}
	return short
}

// tiedWithBest takes points in their order.
func (s *Summary) tiedWithBest(ranked []*point, column string) []*point {
	count := 0
	for count < len(ranked) && s.mean(ranked[count], column) == s.mean(ranked[0], column) {
		count++
	}
	return ranked[:count]
}

func (s *Summary) nameBest(group []*point, column string) string {
	ranked := s.bestFirst(group, column)
	if len(ranked) == 0 || isInfinite(s.mean(ranked[0], column)) {
		return "no point has a finite figure"
	}
	best := ranked[0]
	if sounder := s.losingLess(best, ranked, column); sounder != nil {
		return fmt.Sprintf("%s, but it loses %s of the deliveries, and %s loses %s", s.nameOf(best),
			showShare(s.mean(best, lostShareColumn)), s.nameOf(sounder), lossInWords(s.mean(sounder, lostShareColumn)))
	}
	tied := len(s.tiedWithBest(ranked, column))
	switch {
	case len(ranked) == 1:
		return s.nameOf(best) + ", as no other has the figure"
	case tied > 1:
		return fmt.Sprintf("%s, tied with %s", s.nameOf(best), counted(tied-1, "other"))
	}
	lead := pair{point: ranked[1], base: best}.difference(column)
	lead.Mean = math.Abs(lead.Mean)
	if !isKnown(lead.Mean) || isInfinite(lead.Mean) {
		return s.nameOf(best)
	}
	text := fmt.Sprintf("%s, ahead of %s by %s", s.nameOf(best), s.nameOf(ranked[1]), show(column, lead))
	switch {
	case !isKnown(lead.Half):
		text += " (one run, so the noise is unknown)"
	case lead.WithinNoise():
		text += " (within noise)"
	}
	return text
}

func lossInWords(pct float64) string {
	if pct == 0 {
		return "nothing"
	}
	return showShare(pct)
}

// countWins counts a tie for each that is in it, and no lead that may come of losing more.
func (s *Summary) countWins(groups [][]*point, column string) string {
	const mostNamed = 3
	wins := map[string]int{}
	var names []string
	doubtful := 0
	for _, group := range groups {
		ranked := s.bestFirst(group, column)
		if len(ranked) > 0 && s.losingLess(ranked[0], ranked, column) != nil {
			doubtful++
			continue
		}
		for _, p := range s.tiedWithBest(ranked, column) {
			if wins[s.nameOf(p)] == 0 {
				names = append(names, s.nameOf(p))
			}
			wins[s.nameOf(p)]++
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return wins[b] - wins[a] })
	var counts []string
	for _, name := range names[:min(len(names), mostNamed)] {
		counts = append(counts, fmt.Sprintf("%s in %d", name, wins[name]))
	}
	if len(names) > mostNamed {
		counts = append(counts, "others in no more")
	}
	if doubtful > 0 {
		counts = append(counts, fmt.Sprintf("one that also loses more in %d", doubtful))
	}
	return fmt.Sprintf("of %d groups, counting ties: %s", len(groups), strings.Join(counts, ", "))
}

// howModelsDid is empty unless the main table has them beside the measurement.
func (s *Summary) howModelsDid() string {
	var ratios, errorsPct []float64
	for _, p := range s.points {
		ratios = append(ratios, s.mean(p, "worst_receiver_mean_ms")/s.mean(p, "model_makespan_ms"))
		predicted := s.estimate(p, "predicted_mean_makespan_ms")
		measured := s.estimate(p, "mean_makespan_ms")
		if predicted.Count == measured.Count { // or they are means over other networks
			errorsPct = append(errorsPct, percent*math.Abs(predicted.Mean/measured.Mean-1))
		}
	}
	isAbsent := func(x float64) bool { return !isKnown(x) || isInfinite(x) }
	ratios = slices.DeleteFunc(ratios, isAbsent)
	errorsPct = slices.DeleteFunc(errorsPct, isAbsent)
	if len(ratios) == 0 || !slices.ContainsFunc(s.mainColumns(mostMainColumns), isNamed("worst_receiver_mean_ms")) {
		return ""
	}
	span := slices.Compact([]string{fmt.Sprintf("%.2f", slices.Min(ratios)), fmt.Sprintf("%.2f", slices.Max(ratios))})
	text := "The slowest receiver takes " + strings.Join(span, " to ") + " times what the paper's model says."
	if len(errorsPct) > 0 {
		text += " Our prediction of the makespan, where there is one, is off by up to " +
			showShare(slices.Max(errorsPct)) + "."
	}
	return text
}
