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
	rulings := summaryOf(&pb.Run{Metrics: m}).rulings()
	if len(rulings) != 2 || !strings.Contains(rulings[0].what, "404 of 4,000 deliveries") ||
		!strings.Contains(rulings[1].what, "100 of 1,000 packets were never sent") {
		t.Errorf("got %+v", rulings)
	}
}

func TestTheCureIsTheOneThatServesEveryRun(t *testing.T) {
	for key, values := range map[string][]string{ // the last serves all
		"protocol.window":     {"90", "800", "1200"},
		"protocol.ncf_wait":   {"900ms", "20ms", "1.1s"},
		"memory_limit":        {"4MiB", "2MiB", "16MiB"},
		"traffic.rate":        {"1Mbps", "2Gbps", "900kbps"},
		"protocol.rate_limit": {"1Mbps", "", "none"},
	} {
		var runs []*pb.Run
		for _, value := range values {
			finding := &pb.Finding{Symptom: pb.Finding_SYMPTOM_LOST, Cause: "why", CureKey: key, CureValue: value}
			runs = append(runs, &pb.Run{Metrics: new(pb.Metrics), Findings: []*pb.Finding{finding}})
		}
		for range 2 {
			slices.Reverse(runs)
			cure := summaryOf(runs...).rulings()[0].cure
			if !strings.HasPrefix(cure, "Cure: set "+key+" to "+values[2]) {
				t.Errorf("%v: %s", values, cure)
			}
		}
	}
}

func TestACureSaysWhatToSet(t *testing.T) {
	for want, finding := range map[string]*pb.Finding{
		"under hosts, set that receiver's buffer to 900": {CureKey: "hosts.buffer", CureValue: "900"},
		"under links, set each queue to unlimited":       {CureKey: "links.queue", CureValue: "unlimited"},
		"set memory_limit to 2MiB or more":               {CureKey: "memory_limit", CureValue: "2MiB"},
		"a loss below 100%":                              {CureKey: "topology.loss"},
	} {
		finding.Cause = "why"
		cure := summaryOf(&pb.Run{Metrics: new(pb.Metrics), Findings: []*pb.Finding{finding}}).rulings()[0].cure
		if !strings.Contains(cure, want) {
			t.Errorf("no %q in %q", want, cure)
		}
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

func TestWhichValueOfACureGoesFurther(t *testing.T) {
	for _, c := range []struct {
		value, other string
		want         bool
	}{
		{"1s", "670ms", true},
		{"670ms", "1s", false},
		{"none", "1s", true},
		{"1s", "none", false},
		{"1s", "", true},
		{"", "1s", false},
		{"5MB", "1s", false},
		{"none", "5000", true},
		{"5000", "none", false},
	} {
		for _, key := range []string{"protocol.window", "protocol.data_retries"} {
			if got := goesFurther(key, c.value, c.other); got != c.want {
				t.Errorf("%s of %q goes further than %q: got %v", key, c.value, c.other, got)
			}
		}
	}
}
