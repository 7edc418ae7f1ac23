package search

import (
	"context"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/lists"
	"pgmsim/placement"
)

// Found is a search's answer. Its figures come from seeds that played no part in choosing it.
type Found struct {
	Servers      []int   `json:"-"`     // the sender, the fixed ones, then the chosen ones
	Value        float64 `json:"value"` // of the objective
	Gains        []Gain  `json:"-"`
	Seeds        int     `json:"judging_seeds"` // how many judged it
	SpentPackets int     `json:"simulated_packets"`
	// Unfinished has, under the objective Finished, the placements with which some run never did.
	Unfinished []placement.Method `json:"unfinished,omitempty"`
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

// How many seeds judge an answer.
const (
	mostJudgingSeeds  = 40
	wholeJudgingSeeds = 3
)

// judge sets the answer against the baselines, or else today's servers, on seeds that played no part in choosing it.
func (s *searcher) judge(ctx context.Context, best pick) (*Found, error) {
	rivals := lists.Map(s.baselines, func(b baseline) placement.Method { return b.method })
	placements := lists.Map(append([]pick{best}, picksOf(s.baselines)...), s.serversOf)
	if s.Change != nil {
		rivals = []placement.Method{Today}
		placements = [][]int{placements[0], s.Change.Today}
	}
	seeds := min(s.share(judgingPct)/(len(placements)*s.fullTrial), mostJudgingSeeds)
	packets := s.fullTrial
	if whole := s.Scenario.Traffic.Offered(); s.JudgesWhole && packets < whole {
		seeds = wholeJudgingSeeds
		packets = whole
	}
	s.stream = s.stream.Named("judging")
	s.draws = 0
	values, err := s.tryServers(ctx, placements, seeds, packets)
	if err != nil {
		return nil, err
	}
	if s.mayStay(best) && stat.Mean(values[1], nil) <= stat.Mean(values[0], nil) {
		placements[0] = s.serversOf(pickOf(s.Change.Today).without(s.given...))
		values[0] = values[1]
	}
	found := &Found{
		Servers:      placements[0],
		Value:        interval.Of(values[0]).Mean,
		Seeds:        seeds,
		SpentPackets: s.spentPackets,
		Unfinished:   s.unfinished(append([]placement.Method{"search"}, rivals...), values),
	}
	for i, rival := range rivals {
		found.Gains = append(found.Gains, gainOver(rival, values[i+1], values[0]))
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
