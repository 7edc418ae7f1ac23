package tune

import (
	"math"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestAFigureIsAMeanWithItsInterval(t *testing.T) {
	const half = 24.841377 // Student's 4.302653 x 10 / sqrt(3)
	for _, c := range []struct {
		values values
		want   Figure
	}{
		{values{90, 100, 110}, Figure{Column: "app_mean_ms", Mean: new(100.0), Half: new(half), Text: "100 ± 24.84"}},
		{values{0.9, 1, 1.1}, Figure{Column: "app_lost", Mean: new(1.0), Half: new(half / 100), Text: "1 ± 0.2484"}},
		{values{0, 0}, Figure{Column: "sender_naks", Mean: new(0.0), Text: "0"}},
		{values{3, 3}, Figure{Column: "servers", Mean: new(3.0), Half: new(0.0), Text: "3"}},
		{values{7}, Figure{Column: "servers", Mean: new(7.0), Text: "7"}},
		{values{7, nan}, Figure{Column: "app_mean_ms", Text: "empty"}},
		{values{7, inf}, Figure{Column: "app_max_ms", Text: "inf"}},
		{values{1000}, Figure{Column: "protocol.nak_backoff", Text: "1s"}},
	} {
		p := pointsAt("1s")[0]
		p.fresh = runsOf(1, c.want.Column, c.values...)
		same(t, c.want.Text, figureOf(p, columnOf(c.want.Column)), c.want)
	}
}

func TestNumbersAreReadToFourDigitsOrWhole(t *testing.T) {
	for x, want := range map[float64]string{
		0.000123456: "0.0001235", 1.5: "1.5", 999.94: "999.9", 1000.4: "1000", 123456.7: "123457", -54321.2: "-54321",
	} {
		same(t, want, Spell(x), want)
	}
}

// madeUpAnswer is for a sweep of which only the middle point has had any runs.
func madeUpAnswer(t *testing.T, goals []string, change func(*tuner, *point)) *Answer {
	t.Helper()
	e := load(t, oneLink, "sweep={protocol.nak_backoff: [1ms, 2ms, 3ms]}")
	tuner := Must(newTuner(e, Request{Goals: goals, Minimize: "protocol.nak_backoff"}))
	tuner.stages = make([]stage, 1)
	p := tuner.points[1]
	runs := runsOf(1, "app_p99_ms", 40, 40).with("floor_ms", 30).with("sent_packets", 100)
	for _, o := range runs {
		o.setup = &setup{spanS: 90}
	}
	p.samples, tuner.screened = []sample{runs}, []*point{p}
	change(tuner, p)
	return tuner.answer()
}

func TestTheAnswerHasTheFiguresOfTheFreshRuns(t *testing.T) {
	got := madeUpAnswer(t, []string{"app_p99_ms <= 25"}, func(tuner *tuner, p *point) {
		tuner.best, tuner.unconfirmed, tuner.spentPackets = p, 2, 700
		p.fresh = runsOf(1, "app_p99_ms", 19, 21)
		p.fresh[0].setup, p.fresh[1].setup = &setup{spanS: 60, messages: 1000}, &setup{spanS: 120}
	})
	same(t, "the answer", got, &Answer{
		Met: true, Runs: 2, FreshSeeds: true,
		Keys:     []string{"protocol.nak_backoff"},
		Settings: map[string]string{"protocol.nak_backoff": "2ms"},
		Goals: []Goal{{Goal: "app_p99_ms<=25", Met: true, WithinNoise: true, Figure: Figure{
			Column: "app_p99_ms", Mean: new(20.0), Half: new(12.706205), Text: "20 ± 12.71", // Student's t for two
		}}},
		Minimized: Figure{Column: "protocol.nak_backoff", Text: "2ms"},
		// Two clean runs are as likely as 5% if each is clean with a chance of sqrt(0.05), and three clean minutes
		// if ln 20 events are due in them.
		Lost: &Figure{Column: "app_lost", Text: "none seen", Bound: &Bound{
			SimulatedS: 180, MostRunsPct: 100 - 100*math.Sqrt(0.05), MostPerHour: 20 * math.Log(20),
		}},
		Points: 3, Unconfirmed: 2, SimulatedPackets: 700, SweepPackets: 3 * 3 * 100,
	})
}

func TestObstaclesSayWhatWasMissedAndWhatMightHelp(t *testing.T) {
	const (
		noVerdict = "No verdict names a cause. Relax the goal, or widen the sweep."
		floor     = " Even with a server on every candidate, the slowest receiver's expected delay is 30 ms."
	)
	goals := []string{"app_p99_ms<=30", "app_p99_ms<=29", "app_lost=0", "app_mean_ms<=5", "mean_makespan_ms<=5"}
	a := madeUpAnswer(t, goals, func(_ *tuner, p *point) {
		p.latest().with("app_mean_ms", 20).with("mean_makespan_ms", 35)
	})
	same(t, "missed goals", a.Obstacles, []string{
		"app_p99_ms<=30 is missed: it is 40.",
		"app_p99_ms<=29 is missed: it is 40." + floor,
		"app_mean_ms<=5 is missed: it is 20.",
		"mean_makespan_ms<=5 is missed: it is 35." + floor,
		noVerdict,
	})
	a = madeUpAnswer(t, []string{"app_lost=0"}, func(_ *tuner, p *point) {
		p.fresh = runsOf(1, "app_lost", 3)
		p.fresh[0].verdicts = []string{"a cause"}
	})
	same(t, "a failed confirmation", a.Obstacles, []string{
		"app_lost=0 is missed: it is 3.", "The point met the goals on the config's own seeds, but not on fresh ones.",
	})
}

func TestKeysAtAnEndOfTheSweepAreNamed(t *testing.T) {
	for _, c := range []struct {
		values []string // the point has the first
		want   string
	}{
		{[]string{"9", "1"}, ", which has no protocol.window above 9"},
		{[]string{"1", "9"}, ", which has no protocol.window below 1"},
		{[]string{"5", "1", "9"}, ""},
		{[]string{"5"}, ""},
		{[]string{"0", "9"}, ""},
		{[]string{"unlimited", "9"}, ""},
	} {
		tuner := &tuner{axes: []*axis{axisOf("protocol.window", c.values...)}}
		same(t, c.values[0], tuner.edgesOf(pointsAt(c.values...)[0]), c.want)
	}
	tuner := &tuner{axes: []*axis{axisOf("protocol.window", "2s", "9")}}
	same(t, "values of two units", tuner.edgesOf(pointsAt("9")[0]), "")
}

func TestTheVerdictsAreThoseOfTheFirstRunToLoseMost(t *testing.T) {
	runs := runsOf(1, "app_lost", 9, 1, 5, 5, 2)
	same(t, "none", verdictsOf(runs), nil)
	for i, verdicts := range [][]string{nil, {"a", "b"}, {"c", "c", "d"}, {"e"}, {"f"}} {
		runs[i].verdicts = verdicts
	}
	same(t, "some", verdictsOf(runs), []string{"c", "d"})
}
