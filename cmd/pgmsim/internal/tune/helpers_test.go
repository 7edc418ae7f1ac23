package tune

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
)

var inf, nan = math.Inf(1), math.NaN()

// oneLink has a sender 10 ms from its one receiver.
const oneLink = `repeat: 3
topology: {generator: balanced, nodes: 2, delay: 10ms, loss: 2%}
traffic: {packets: 2000}
`

func load(t *testing.T, text string, sets ...string) *experiments.Experiment {
	t.Helper()
	return Must(experiments.Load(Write(t, t.TempDir(), "c.yaml", text), sets...))
}

func ask(t *testing.T, e *experiments.Experiment, minimize string, goals ...string) *Answer {
	t.Helper()
	return Must(Run(t.Context(), e, Request{Goals: goals, Minimize: minimize}))
}

// same compares numbers to six digits.
func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	options := []cmp.Option{
		cmpopts.EquateApprox(1e-6, 0), cmpopts.EquateNaNs(), cmpopts.EquateEmpty(),
		cmp.AllowUnexported(stage{}), cmpopts.IgnoreUnexported(Answer{}),
	}
	if diff := cmp.Diff(want, got, options...); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func checkRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if !badinput.Is(err) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want bad input with %q", err, words)
	}
}

func pointsAt(values ...string) []*point {
	var points []*point
	for _, value := range values {
		points = append(points, &point{run: experiments.Run{Values: []string{value}}})
	}
	return points
}

func valuesOf(points []*point) []string {
	var values []string
	for _, p := range points {
		values = append(values, p.run.Values[0])
	}
	return values
}

func axisOf(key string, values ...string) *axis { return newAxis(key, 0, pointsAt(values...)) }

func someAxes() []*axis {
	return []*axis{
		axisOf("protocol.nak_backoff", "0ms", "20ms", "1s"),
		axisOf("protocol.rate_limit", "500kbps", "none", "2Mbps"),
		axisOf("protocol.window", "100", "2s"),
		axisOf("placement.servers", "1", "2"),
	}
}

func columnOf(name string) criterion { return Must(findCriterion(name, someAxes())) }

func goalsOf(texts ...string) []goal {
	var goals []goal
	for _, text := range texts {
		goals = append(goals, Must(parseGoal(text, someAxes())))
	}
	return goals
}

// runsOf makes up runs of a share of the traffic, one for each value of a column.
func runsOf(share float64, name string, values ...float64) sample {
	runs := make(sample, len(values))
	for i := range runs {
		runs[i] = &outcome{share: share, figures: map[string]float64{}}
	}
	return runs.with(name, values...)
}

// with gives the runs another column. The values repeat if they are too few.
func (s sample) with(name string, values ...float64) sample {
	for i, o := range s {
		o.figures[name] = values[i%len(values)]
	}
	return s
}

// The stages of madeUpTuner.
const (
	shortStage = iota
	oneSeed
	threeSeeds
	lastStage
)

// madeUpTuner has no experiment, so its points get their runs from the tests.
func madeUpTuner(cost string, goals ...string) *tuner {
	return &tuner{repeat: 4, goals: goalsOf(goals...), cost: columnOf(cost), stages: []stage{
		shortStage: {seeds: 3, share: 0.125, goalMargin: 0.1, costMargin: 0.01},
		oneSeed:    {seeds: 1, share: 1, goalMargin: 0.5, costMargin: 0.1},
		threeSeeds: {seeds: 3, share: 1, goalMargin: 0.05, costMargin: 0.01},
		lastStage:  {seeds: 4, share: 1},
	}}
}

// pointThrough makes up a point that measured these values of a column in each stage up to the last one given.
func (t *tuner) pointThrough(last int, name string, values ...float64) *point {
	p := pointsAt("")[0]
	for _, s := range t.stages[:last+1] {
		p.samples = append(p.samples, runsOf(s.share, name, make([]float64, s.seeds)...).with(name, values...))
	}
	return p
}
