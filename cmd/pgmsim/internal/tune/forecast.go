package tune

import (
	"context"
	"math"
	"slices"

	"pgmsim/experiments"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/column"
	"pgmsim/internal/rareloss"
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
	if why := p.fresh.whyUnpredicted(); why != "" {
		return &Forecast{WhyNone: why}
	}
	return &Forecast{LostPerYear: new(p.fresh.mean(criterion{Column: column.Named(column.LostPerYear)}))}
}

// whyUnpredicted is empty if all runs have a predicted loss, or none was asked for.
func (s sample) whyUnpredicted() string {
	if o, lacks := lists.Find(s, func(o *outcome) bool { return o.whyUnpredicted != "" }); lacks {
		return o.whyUnpredicted
	}
	return ""
}

// predictLoss needs no model.predict in the config.
func (o *outcome) predictLoss(ctx context.Context, memo *rareloss.Memo, trial *experiments.Trial) error {
	perYear, err := memo.PerYear(ctx, trial.Scenario)
	if err == nil && trial.Result != nil {
		err = rareloss.Verify(perYear, trial.Scenario.Traffic, trial.Result)
	}
	o.whyUnpredicted = rareloss.Reason(err)
	if o.whyUnpredicted != "" {
		o.figures[column.LostPerYear] = math.NaN()
		return nil
	}
	o.figures[column.LostPerYear] = perYear
	return err
}
