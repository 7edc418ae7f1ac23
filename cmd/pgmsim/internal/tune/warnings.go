package tune

import (
	"fmt"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/column"
	"pgmsim/internal/library"
)

// warnings are sentences on what an answer's figures leave open.
func (t *tuner) warnings(a *Answer, runs sample) (warnings []string) {
	s := runs[0].setup
	if s == nil {
		return []string{"Nothing was simulated, so there are no verdicts and no socket options."}
	}
	for _, c := range t.criteria() {
		if c.NeedsMoreThan(float64(s.messages)) {
			warnings = append(warnings, fmt.Sprintf("A run of %s is too short for %s: fewer than %d lie above. "+
				"Raise traffic.duration.", prose.Counted(s.messages, "message"), c.Name, column.LeastAbove))
		}
	}
	isUniform := func(g goal) bool { return g.Kind != column.LossCount && runs.hasNoSpread(g.criterion) }
	if slices.ContainsFunc(t.goals, isUniform) {
		warnings = append(warnings, fmt.Sprintf("A figure without an interval was the same in all %d runs. "+
			"That is no certainty: with 95%% confidence, up to %.0f%% of such runs still differ.",
			len(runs), mostUnseenPct(len(runs))))
	}
	for _, g := range t.goals {
		if g.Name != column.Finished || !a.Met {
			continue
		}
		if late := lists.Filter(runs.values(g.Name), g.isExceededBy); len(late) > 0 {
			warnings = append(warnings, fmt.Sprintf("The mean meets %s, but %d of the %d runs do not, and the slowest "+
				"takes %s ms. Give an earlier deadline to leave room.",
				g.text, len(late), len(runs), Spell(slices.Max(late))))
		}
	}
	hasLost := slices.ContainsFunc(runs, func(o *outcome) bool { return o.figures[lostColumn] > 0 })
	if s.profile == library.ZeroMQ && (hasLost || a.Forecast != nil && a.Forecast.IsEdge()) {
		warnings = append(warnings, library.LossWarning)
	}
	return lists.Distinct(warnings)
}
