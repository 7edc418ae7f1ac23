package tune

import (
	"context"
	"math"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/column"
	"pgmsim/internal/rareloss"
	"pgmsim/pgm"
)

// A Forecast is how often a point is predicted to lose data.
type Forecast struct {
	LostPerYear *float64 `json:"predicted_lost_per_year"` // nil if there is no figure
	WhyNone     string   `json:"why_none,omitempty"`      // words that can follow "because"
}

// IsEdge reports whether the point is predicted to lose data once a year or more.
func (f *Forecast) IsEdge() bool {
	return f.LostPerYear != nil && *f.LostPerYear >= rareloss.Acceptable
}

func (g goal) allowsNoLoss() bool { return g.Kind == column.LossCount && g.isExceededBy(1) }

// forecastOf is nil unless a goal is to lose nothing, and the point has had fresh runs, which are predicted then.
func (t *tuner) forecastOf(p *point) *Forecast {
	if !slices.ContainsFunc(t.goals, goal.allowsNoLoss) || p.fresh == nil {
		return nil
	}
	if o, lacks := lists.Find(p.fresh, func(o *outcome) bool { return o.whyUnpredicted != "" }); lacks {
		return &Forecast{WhyNone: o.whyUnpredicted}
	}
	return &Forecast{LostPerYear: new(p.fresh.mean(criterion{Column: column.Named(column.LostPerYear)}))}
}

// predictLoss needs no model.predict in the config.
func (o *outcome) predictLoss(ctx context.Context, memo *rareloss.Memo, s pgm.Scenario) error {
	perYear, err := memo.PerYear(ctx, s)
	o.whyUnpredicted = rareloss.Reason(err)
	if o.whyUnpredicted != "" {
		o.figures[column.LostPerYear] = math.NaN()
		return nil
	}
	o.figures[column.LostPerYear] = perYear
	return err
}
