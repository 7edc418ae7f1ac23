package cure

import (
	"context"
	"slices"

	"pgmsim/internal/rareloss"
)

// This file gives a cure its margin. The least window that saves one run loses data again within minutes.

// predict returns nil where there is no figure.
func predict(ctx context.Context, t *Trial) (*float64, error) {
	if !rareloss.GivesUp(&t.Settings) {
		return nil, nil
	}
	perYear, err := rareloss.PerYear(ctx, t.Scenario)
	if rareloss.Reason(err) != "" {
		return nil, nil
	}
	return &perYear, err
}

// addMargin raises the windows and the retries of a cure, a step at a time and each time with a run, until it is
// predicted to lose less than once a year. A step that gains little ends that, as another limit then decides.
func (s *search) addMargin(ctx context.Context, cured *attempt) (*attempt, error) {
	const leastGain = 2
	perYear, err := predict(ctx, cured.Trial)
	if perYear == nil || err != nil {
		return cured, err
	}
	s.lostPerYear = perYear
	for i := range cured.steps {
		steps := slices.Clone(cured.steps)
		// The first steps above a window that is far too small gain nothing either.
		for hasGained := false; *s.lostPerYear >= rareloss.Acceptable && steps[i].raise(); {
			a, err := s.try(ctx, slices.Clone(steps))
			if err != nil {
				return nil, err
			}
			if !s.works(a) {
				break
			}
			if perYear, err = predict(ctx, a.Trial); err != nil {
				return nil, err
			}
			gains := perYear != nil && (leastGain**perYear < *s.lostPerYear || *perYear < rareloss.Acceptable)
			if gains {
				cured = a
				s.lostPerYear = perYear
				hasGained = true
			} else if hasGained {
				break
			}
		}
	}
	return cured, nil
}
