package tune

import (
	"fmt"
	"testing"
)

// Three values that lie d apart have two standard errors of 2d / sqrt(3), or 1.155 d.

type values = []float64

func TestAPointIsDroppedOnceItMissesAGoalBeyondDoubt(t *testing.T) {
	for _, c := range []struct {
		why, goal     string
		stage         int
		kept, dropped values
	}{
		{"the margin of a short run", "app_mean_ms<=100", shortStage, values{110}, values{111}},
		{"and its noise", "app_mean_ms<=100", shortStage, values{111, 121, 131}, values{112, 122, 132}},
		{"the margin of one seed", "app_mean_ms<=100", oneSeed, values{150}, values{151}},
		{"the margin of full runs", "app_mean_ms<=100", threeSeeds, values{105}, values{106}},
		{"no margin in the end", "app_mean_ms<=100", lastStage, values{90, 110}, values{90, 111}},
		{"a lower bound", "app_mean_ms>=100", threeSeeds, values{95}, values{94}},
		{"and its noise", "app_mean_ms>=100", threeSeeds, values{74, 84, 94}, values{73, 83, 93}},
		{"a lower bound in the end", "app_mean_ms>=100", lastStage, values{500}, values{99}},
		{"an equality from above", "app_mean_ms=100", threeSeeds, values{105}, values{106}},
		{"an equality from below", "app_mean_ms=100", threeSeeds, values{95}, values{94}},
		{"no fourth run could help", "app_mean_ms<=100", threeSeeds, values{0, 0, 400}, values{0, 0, 401}},
		{"counts are scaled up", "sender_naks<=80", shortStage, values{11}, values{12}},
		{"losses are not", "app_lost<=1", shortStage, values{1, 1, 2}, values{1, 2, 2}},
		{"losses of full runs", "app_lost<=100", threeSeeds, values{105}, values{106}},
		{"what is not simulated", "servers>=10", shortStage, values{9}, values{8}},
		{"a setting has no margin", "protocol.nak_backoff<=100ms", shortStage, values{100}, values{101}},
		{"an empty cell", "app_mean_ms>=1", threeSeeds, values{5, 5, inf}, values{5, 5, nan}},
		{"an empty cell of the model", "floor_ms<=9", shortStage, values{5}, values{5, 5, nan}},
		{"an infinite delay", "app_max_ms<=9", threeSeeds, values{5}, values{5, 5, inf}},
		{"a short run shows no lower bound", "throughput_kbps>=100", shortStage, values{1}, nil},
		{"nor an empty cell", "app_mean_ms<=100", shortStage, values{nan}, nil},
	} {
		tuner := madeUpTuner("servers", c.goal)
		name := tuner.goals[0].Name
		same(t, c.why+": open", tuner.isOpen(tuner.pointThrough(c.stage, name, c.kept...)), true)
		if c.dropped != nil {
			same(t, c.why+": dropped", !tuner.isOpen(tuner.pointThrough(c.stage, name, c.dropped...)), true)
		}
	}
}

func TestOneOfTheSweepsRunsCanRuleAPointOut(t *testing.T) {
	tuner := madeUpTuner("servers", "app_mean_ms<=100")
	for _, c := range []struct {
		value  float64
		isOpen bool
	}{{400, true}, {401, false}, {nan, false}} {
		p := tuner.pointThrough(oneSeed, "app_mean_ms", 50)
		p.full = map[int]*outcome{2: runsOf(1, "app_mean_ms", c.value)[0]}
		same(t, fmt.Sprint("open after a run of ", c.value), tuner.isOpen(p), c.isOpen)
	}
}

func TestAShortRunsInfinityCountsIfItsLossesWouldMakeAFullOnes(t *testing.T) {
	// A full run has 1000 deliveries.
	for name, mostLost := range map[string]float64{
		"app_p50_ms": 500, "app_p99_ms": 10, "app_p999_ms": 1, "app_max_ms": 0,
	} {
		tuner := madeUpTuner("servers", name+"<=100")
		p := tuner.pointThrough(shortStage, name, 5, inf, 5)
		p.latest().with("app_offered", 125).with("app_lost", 0, mostLost, 0)
		same(t, name+" is open", tuner.isOpen(p), true)
		p.latest().with("app_lost", 0, mostLost+1, 0)
		same(t, name+" is open after one more loss", tuner.isOpen(p), false)
	}
}

func TestWhatAStageGotWrongForTheBestKnownPointIsAllowedToAll(t *testing.T) {
	// The reference point came to 100 in the end.
	for _, c := range []struct {
		goal                     string
		stage                    int
		reference, kept, dropped float64
	}{
		{"app_mean_ms<=100", shortStage, 130, 140, 141},
		{"app_mean_ms<=100", shortStage, 70, 110, 111},
		{"app_mean_ms<=100", shortStage, inf, 110, 111},
		{"app_mean_ms<=100", shortStage, nan, 110, 111},
		{"app_mean_ms>=100", threeSeeds, 80, 75, 74},
		{"app_mean_ms>=100", threeSeeds, 120, 95, 94},
	} {
		tuner := madeUpTuner("servers", c.goal)
		tuner.reference = tuner.pointThrough(lastStage, "app_mean_ms", 100)
		tuner.reference.samples[c.stage].with("app_mean_ms", c.reference)
		isOpen := func(value float64) bool { return tuner.isOpen(tuner.pointThrough(c.stage, "app_mean_ms", value)) }
		same(t, fmt.Sprint(c), []bool{isOpen(c.kept), isOpen(c.dropped)}, []bool{true, false})
	}
}

func TestAPointIsDroppedOnceItCannotUndercutTheBest(t *testing.T) {
	steady := values{100}
	noisy := values{90, 110, 100, 100} // its interval is 3.182 x 8.165 / 2 = 13 to either side
	for _, c := range []struct {
		why, cost           string
		stage               int
		best, kept, dropped values
	}{
		{"the margin equals the least gain", "app_mean_ms", shortStage, steady, values{99.5}, values{100}},
		{"the margin of one seed", "app_mean_ms", oneSeed, steady, values{108}, values{109}},
		{"noise", "app_mean_ms", threeSeeds, steady, values{101, 111, 121}, values{102, 112, 122}},
		{"over 1% cheaper", "app_mean_ms", threeSeeds, noisy, values{88.5, 108.5, 98.5}, values{89, 109, 99}},
		// The excesses lie 20 apart, so their mean has to be under 23.1 + 1 - 13.
		{"the best's interval", "app_mean_ms", threeSeeds, noisy, values{81, 121, 131}, values{82, 122, 132}},
		{"the means, in the end", "app_mean_ms", lastStage, noisy, values{99.9}, values{80, 120}},
		{"any gain in what is not simulated", "floor_ms", shortStage, noisy, values{89.9, 109.9, 99.9}, noisy},
		{"and its noise", "floor_ms", shortStage, steady, values{101, 111, 121}, values{102, 112, 122}},
		{"a setting", "protocol.nak_backoff", shortStage, steady, values{99.9}, steady},
		{"a setting without a limit", "protocol.rate_limit", shortStage, values{inf}, steady, values{inf}},
		{"a short run's empty cell", "app_mean_ms", shortStage, steady, values{nan}, values{200}},
		{"the model's", "floor_ms", shortStage, values{nan}, steady, values{nan}},
		{"a full run's", "app_mean_ms", threeSeeds, values{inf}, steady, values{nan}},
		{"the best's, in the end", "app_mean_ms", lastStage, values{nan}, steady, values{inf}},
		{"a best with no interval", "app_mean_ms", oneSeed, values{10, inf}, values{10.8}, values{11}},
	} {
		tuner := madeUpTuner(c.cost)
		tuner.best = tuner.pointThrough(lastStage, c.cost, c.best...)
		isOpen := func(costs values) bool { return tuner.isOpen(tuner.pointThrough(c.stage, c.cost, costs...)) }
		same(t, c.why, []bool{isOpen(c.kept), isOpen(c.dropped)}, []bool{true, false})
	}
}

func TestTwoValuesAreEnoughForNoise(t *testing.T) {
	same(t, "one", noise(values{7}), 0)
	same(t, "two", noise(values{7, 10}), 3)
}

func TestAGoalIsWithinNoiseIfTheIntervalIncludesItsBound(t *testing.T) {
	runs := runsOf(1, "app_mean_ms", 90, 100, 110) // 100 ± 4.303 x 10 / sqrt(3), which is 24.8
	for bound, want := range map[string]bool{
		"<=75": false, "<=76": true, ">=124": true, ">=125": false, "=100": false,
	} {
		same(t, bound, isWithinNoise(runs, goalsOf("app_mean_ms" + bound)[0]), want)
	}
}
