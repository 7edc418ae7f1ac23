package pgm

import (
	"fmt"
	"math"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

func TestThroughputIsTheRateOrTheBottleneck(t *testing.T) {
	for bandwidth, want := range map[string]float64{"1e8": 500e3, "254e3": 250e3} {
		s := timed("s,r,10,0,"+bandwidth+"\n", "ns2", CBR, 500e3, 30*sim.Second)
		within(t, "throughput", Must(Run(t.Context(), s)).ThroughputBps, want, 0.003)
	}
}

// RFC 3208, 5.1.2: over any interval, no more than the bucket plus the rate.
func TestTokenBucket(t *testing.T) {
	// Inside the limit, each packet costs 1 / 0.8 sendings.
	for inside, wantBps := range map[bool]float64{true: 640e3, false: 800e3} {
		s := timed("s,r,10,0.2\n", "local", CBR, 2e6, 60*sim.Second)
		s.Settings.RateLimitBps = 800e3
		s.Settings.Bucket = Capacity{Packets: 5}
		s.Settings.RepairsInLimit = inside
		var limited []sim.Time
		s.OnEvent = func(e Event) {
			if e.OnLink && (e.Kind == ODATA || e.Kind == RDATA && inside) {
				limited = append(limited, e.At)
			}
		}
		r := Must(Run(t.Context(), s))
		for i := range limited {
			for j := i; j < min(len(limited), i+200); j++ {
				allowed := 5 + (limited[j]-limited[i]+ms).Ms()/10
				if float64(j-i+1) > allowed {
					t.Fatalf("%d packets left in %v ms", j-i+1, (limited[j] - limited[i]).Ms())
				}
			}
		}
		within(t, fmt.Sprint("repairs inside: ", inside), r.ThroughputBps, wantBps, 0.025)
		if r.Unsent+len(r.Packets) != 15000 {
			t.Errorf("%d unsent and %d sent, of 15000", r.Unsent, len(r.Packets))
		}
	}
}

// RFC 3208, 5.1.6: two timers of their own. OpenPGM opens with three SPMs, and uses its first interval twice.
func TestAmbientAndHeartbeatSPMs(t *testing.T) {
	s := scenario(treeOf("s,r,1,1\n"), "zeromq", 1)
	var times []string
	s.OnEvent = func(e Event) {
		if e.OnLink && e.Kind == SPM {
			times = append(times, fmt.Sprint(math.Round(100*e.At.Ms())/100))
		}
	}
	Must(Run(t.Context(), s))
	const want = "0 0.01 0.01 100 200 300 400 500 1800 8800 24800 30000 49800 60000"
	got := strings.Join(times, " ")
	if got != want {
		t.Errorf("SPMs at %s, want %s", got, want)
	}
}
