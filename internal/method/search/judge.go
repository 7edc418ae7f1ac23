package search

import (
	"context"
	"slices"

	"pgmsim/internal/base/interval"
	"pgmsim/placement"
)

// Found is a search's answer. Its figures come from seeds that played no part in choosing it.
type Found struct {
	Servers      []int   `json:"-"`     // the sender, the fixed ones, then the chosen ones
	Value        float64 `json:"value"` // of the objective
	Gains        []Gain  `json:"-"`
	Seeds        int     `json:"judging_seeds"` // how many judged it
	SpentPackets int     `json:"simulated_packets"`
}

// A Gain compares the search with another method, seed by seed. The tags are for pgmsim place's JSON.
type Gain struct {
	Over         placement.Method `json:"over"`
	Value        float64          `json:"value"`    // the other method's
	Percent      float64          `json:"gain_pct"` // by which the search's is lower
	NoisePercent float64          `json:"ci95_pct"` // the half-width of the paired 95% interval
}

// WithinNoise reports whether the interval includes no gain at all.
func (g Gain) WithinNoise() bool {
	return interval.Estimate{Mean: g.Percent, Half: g.NoisePercent}.WithinNoise()
}

const mostJudgingSeeds = 40

// judge sets the answer against the baselines, on seeds that played no part in choosing it.
func (s *searcher) judge(ctx context.Context, best pick) (*Found, error) {
	picks := append([]pick{best}, s.baselinePicks()...)
	seeds := min(s.share(judgingPct)/(len(picks)*s.fullTrial), mostJudgingSeeds)
	s.stream = s.stream.Named("judging")
	s.draws = 0
	values, err := s.try(ctx, picks, seeds, s.fullTrial)
	if err != nil {
		return nil, err
	}
	found := &Found{
		Servers:      slices.Concat(s.given, best),
		Value:        interval.Of(values[0]).Mean,
		Seeds:        seeds,
		SpentPackets: s.spentPackets,
	}
	for i, b := range s.baselines {
		found.Gains = append(found.Gains, gainOver(b.method, values[i+1], values[0]))
	}
	return found, nil
}

func gainOver(method placement.Method, theirs, ours []float64) Gain {
	g := Gain{Over: method, Value: interval.Of(theirs).Mean}
	if g.Value > 0 {
		saved := interval.Of(interval.Differences(theirs, ours))
		g.Percent = 100 * saved.Mean / g.Value
		g.NoisePercent = 100 * saved.Half / g.Value
	}
	return g
}
