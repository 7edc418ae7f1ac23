package tune

import "testing"

func TestWhatAShortRunSaysOfEachColumn(t *testing.T) {
	type reading struct {
		Projected, Certain float64
		IsExact            bool
	}
	// A run of an eighth of the traffic measured 8, and is one of four.
	for want, names := range map[reading][]string{
		{Projected: 8, Certain: -inf}: {"app_p99_ms", "mean_makespan_ms", "throughput_kbps", "measured_over_model"},
		{Projected: 64, Certain: -inf}: {
			"sender_naks", "total_rdata", "acker_changes", "app_offered", "carried_bytes", "sent_packets",
			"rebuilt_deliveries",
		},
		{Projected: 64, Certain: 2}: {
			"app_lost", "lost_window", "never_delivered", "incomplete_packets", "unsent_packets", "queue_drops",
		},
		{Projected: 8, Certain: -inf, IsExact: true}: {
			"servers", "floor_ms", "model_makespan_ms", "predicted_repair_traffic_bytes", "protocol.nak_backoff",
		},
	} {
		for _, name := range names {
			c, runs := columnOf(name), runsOf(0.125, name, 8)
			same(t, name, reading{runs.mean(c), madeUpTuner(name).certainPart(runs, c), c.isExact()}, want)
		}
	}
}

func TestAnUnknownColumnGetsTheNearestName(t *testing.T) {
	for name, want := range map[string]string{
		"app_p999":            "did you mean app_p999_ms?",
		"throughput":          "did you mean throughput_kbps?",
		"window":              "did you mean protocol.window?",
		"carried_byets":       "did you mean carried_bytes?",
		"protocol.nak_bakoff": "did you mean protocol.nak_backoff?",
		"predicted":           "use a swept key, or a column",
	} {
		_, err := findCriterion(name, someAxes())
		checkRefusal(t, err, want)
	}
}
