package results

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/column"
	"pgmsim/internal/record/pb"
)

// summaryOf has one sweep point, and knows only its verdict.
func summaryOf(runs ...*pb.Run) *Summary {
	s := &Summary{Finished: len(runs), plan: &pb.Plan{Points: []*pb.Point{{}}}}
	var found troubles
	for _, run := range runs {
		found.addRun(run)
	}
	s.verdict.addPoint(&point{runs: len(runs)}, found)
	return s
}

func TestARecordWithoutFindingsStillHasAVerdict(t *testing.T) {
	m := &pb.Metrics{
		Receivers: new(4.0), SentPackets: new(900.0), UnsentPackets: new(100.0),
		IncompletePackets: new(2.0), LostWindow: new(3.0), LostDrain: new(1.0),
	}
	rulings := summaryOf(&pb.Run{Metrics: m}).rulings("out")
	if len(rulings) != 2 || !strings.Contains(rulings[0].what, "404 of 4,000 deliveries") ||
		!strings.Contains(rulings[1].what, "100 of 1,000 packets were never sent") {
		t.Errorf("got %+v", rulings)
	}
}

func TestARareLossNeverRoundsToNone(t *testing.T) {
	for x := 1.0; x > 1e-8; x /= 3 {
		for _, text := range []string{showValue(column.Lost, x), showShare(x)} {
			if !strings.ContainsAny(text, "123456789") {
				t.Errorf("%g is shown as %s", x, text)
			}
		}
	}
}

func TestSitesAreToldFromNamesOrDelays(t *testing.T) {
	for ids, want := range map[string]string{
		"ny4-h1 ny4-h2 ld4-h1 ld4-h2":             "ny4 ny4 ld4 ld4",
		"dc_a_1 dc_a_2 dc_b_1 dc_b_2":             "dc_a dc_a dc_b dc_b",
		"h1.ny.net h2.ny.net h3.ld.net h4.ld.net": "ny.net ny.net ld.net ld.net",
		"paris1 paris2 rome1 rome22":              "paris paris rome rome",
		"1 2 3 4":                                 "",
		"host1 host2 host3 host4":                 "",
	} {
		got := strings.Join(sitesByName(strings.Fields(ids)), " ")
		if got != want {
			t.Errorf("%s: got %q", ids, got)
		}
	}
	got := sitesByDelay([]float64{35, 7.1, 36, 7, math.Inf(1), math.Inf(1)})
	want := []string{"from 35 ms away", "from 7 ms away", "from 35 ms away", "from 7 ms away", "cut off", "cut off"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
