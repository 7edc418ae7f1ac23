package tune

import (
	"math"
	"testing"
)

func TestEachRelationIsMetOnItsOwnSide(t *testing.T) {
	values := []float64{9, 10, 11, inf, nan}
	for relation, want := range map[string]struct{ met, exceeded string }{
		"<=": {"yy---", "--yy-"},
		"<":  {"y----", "-yyy-"},
		">=": {"-yyy-", "-----"},
		">":  {"--yy-", "-----"},
		"=":  {"-y---", "--yy-"},
		"==": {"-y---", "--yy-"},
	} {
		g := goalsOf("app_mean_ms " + relation + " 10")[0]
		same(t, "the text", g.text, "app_mean_ms"+relation+"10")
		for i, value := range values {
			if g.isMetBy(value) != (want.met[i] == 'y') || g.isExceededBy(value) != (want.exceeded[i] == 'y') {
				t.Errorf("%s at %v: met %v, exceeded %v", g.text, value, g.isMetBy(value), g.isExceededBy(value))
			}
		}
	}
}

func TestRoundingInAMeanMissesNoGoal(t *testing.T) {
	same(t, "met", runsOf(1, "app_mean_ms", 0.1, 0.1, 0.1).meets(goalsOf("app_mean_ms=0.1")), true)
}

func TestABoundIsBroughtToItsColumnsUnit(t *testing.T) {
	for text, want := range map[string]float64{
		"app_p99_ms<=150":             150,
		"app_p99_ms<=150ms":           150,
		"app_p99_ms<=0.2s":            200,
		"app_p99_ms<=500us":           0.5,
		"throughput_kbps>=300":        300,
		"throughput_kbps>=1.5Mbps":    1500,
		"carried_bytes<2kB":           2000,
		"carried_bytes<1MiB":          1 << 20,
		"sent_packets>7packets":       7,
		"never_delivered_pct<0.5%":    0.5,
		"gain_over_longpath_pct>-3":   -3,
		"protocol.nak_backoff<=0.05s": 50,
		"protocol.nak_backoff>0":      0,
		"protocol.rate_limit<1Mbps":   1000,
		"placement.servers=2":         2,
	} {
		same(t, text, goalsOf(text)[0].bound, want)
	}
}

func TestABadGoalSaysWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		"app_p999_ms":               "in quotes",
		"<=150":                     "in quotes",
		"x<=150":                    `"x" is neither a column nor a swept key`,
		"app_p999_ms=<150":          `"=<" is no comparison`,
		"app_p999_ms!=150":          `"!=" is no comparison`,
		"app_p999_ms<=":             "not a number",
		"app_p999_ms<=NaN":          "not a number",
		"app_p999_ms<=1e308h":       "not a number",
		"app_p999_ms>=-1e308h":      "not a number",
		"app_lost<=5ms":             "not in the unit of app_lost",
		"app_lost<=5%":              "not in the unit",
		"app_p99_ms<=5kbps":         "not in the unit",
		"never_delivered_pct<=5ms":  "not in the unit",
		"throughput_kbps>=5ms":      "not in the unit",
		"app_lost=0,app_p99_ms<1":   "one --goal for each",
		"protocol.nak_backoff<=1":   "as in 1s",
		"protocol.rate_limit<=5ms":  "as in 2Mbps",
		"protocol.window<=5":        "not numbers of one unit",
		"protocol.data_retries<=50": "swept key",
	} {
		_, err := parseGoal(text, someAxes())
		checkRefusal(t, err, want)
	}
}

func TestTheDistanceToAGoalIsTheLogarithmOfAFactor(t *testing.T) {
	for _, c := range []struct {
		goal        string
		value, want float64
	}{
		{"app_mean_ms<=10", 30, math.Log(3)},
		{"app_mean_ms<=10", 5, -math.Log(1.5)},
		{"app_mean_ms>=10", 5, math.Log(1.5)},
		{"app_mean_ms>10", 30, -math.Log(3)},
		{"app_mean_ms=10", 5, math.Log(1.5)},
		{"app_mean_ms=10", 30, math.Log(3)},
		{"gain_over_longpath_pct<=-10", 10, math.Log(3)},
		{"app_lost=0", 4, math.Log(5)},
		{"app_mean_ms<=10", inf, 100},
		{"app_mean_ms>=10", nan, 100},
	} {
		same(t, c.goal, goalsOf(c.goal)[0].distance(c.value), c.want)
	}
}

func TestRoomUnderOneGoalMakesUpForNoOtherInTheShortfall(t *testing.T) {
	runs := runsOf(1, "app_mean_ms", 20, 40).with("servers", 1).with("app_lost", 1)
	goals := goalsOf("app_mean_ms<=10", "servers<=2", "app_lost=0")
	same(t, "the shortfall", runs.shortfall(goals), math.Log(3*2))
	same(t, "the total distance", runs.totalDistance(goals), math.Log(3*2/1.5))
	same(t, "all are met", runs.meets(goals), false)
	same(t, "the second is met", runs.meets(goals[1:2]), true)
}
