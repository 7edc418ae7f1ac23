package pgm

import (
	"fmt"
	"math"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if t.Logf("%s: %.4g against %.4g", what, got, want); !(math.Abs(got/want-1) <= tolerance) {
		t.Fail()
	}
}

func timed(rows, profile string, control Control, rateBps float64, duration sim.Time) Scenario {
	s := scenario(treeOf(rows), profile, 0)
	s.Traffic.Control, s.Traffic.RateBps, s.Traffic.Duration = control, rateBps, duration
	return s
}

func TestThroughputIsTheRateOrTheBottleneck(t *testing.T) {
	for bandwidth, want := range map[string]float64{"1e8": 500e3, "254e3": 250e3} {
		s := timed("s,r,10,0,"+bandwidth+"\n", "ns2", CBR, 500e3, 30*sim.Second)
		within(t, "throughput", Must(Run(t.Context(), s)).ThroughputBps, want, 0.003)
	}
}

// RFC 3208, 5.1.2: over any interval, no more than the bucket plus the rate.
func TestTokenBucket(t *testing.T) {
	for _, inside := range []bool{true, false} {
		s := timed("s,r,10,0.2\n", "local", CBR, 2e6, 60*sim.Second)
		s.Settings.RateLimitBps, s.Settings.Bucket, s.Settings.RepairsInLimit = 800e3, Capacity{Packets: 5}, inside
		var limited []sim.Time
		s.OnEvent = func(e Event) {
			if e.OnLink && (e.Kind == ODATA || e.Kind == RDATA && inside) {
				limited = append(limited, e.At)
			}
		}
		r := Must(Run(t.Context(), s))
		for i := range limited {
			for j := i; j < min(len(limited), i+200); j++ {
				if allowed := 5 + (limited[j]-limited[i]+ms).Ms()/10; float64(j-i+1) > allowed {
					t.Fatalf("%d packets left in %v ms", j-i+1, (limited[j] - limited[i]).Ms())
				}
			}
		}
		// Inside the limit, each packet costs 1 / 0.8 sendings.
		within(t, fmt.Sprint("repairs inside: ", inside), r.ThroughputBps, map[bool]float64{true: 640e3, false: 800e3}[inside], 0.025)
		if r.Unsent+len(r.Packets) != 15000 {
			t.Errorf("%d unsent and %d sent, of 15000", r.Unsent, len(r.Packets))
		}
	}
}

func TestRMTP2SendsAWindowEachRoundTrip(t *testing.T) {
	for _, profile := range []string{"local", "zeromq"} {
		for _, servers := range [][]int{nil, {1}} {
			s := timed("s,a,30,0\na,far,20,0\na,near,1,0\n", profile, RMTP2, 10e6, 30*sim.Second)
			s.Servers, s.Traffic.WindowPackets = servers, 20
			within(t, profile, Must(Run(t.Context(), s)).ThroughputBps, 20*8000/0.1, 0.01)
		}
	}
}

// tcpBps is the square-root formula: a window that halves at each loss, and no time-outs.
func tcpBps(rttSeconds, p float64) float64 { return 8000 / (rttSeconds * math.Sqrt(2*p/3)) }

func TestPGMCCIsNearTheTCPFormulaAndElectsTheWorst(t *testing.T) {
	for _, p := range []float64{0.002, 0.01, 0.03} {
		s := timed(fmt.Sprintf("s,a,10,0\na,near,1,0\na,far,60,0\na,lossy,40,%v\n", p), "local", PGMCC, 20e6, 600*sim.Second)
		s.Servers = []int{1}
		r := Must(Run(t.Context(), s))
		within(t, fmt.Sprint("loss ", p), r.ThroughputBps, tcpBps(0.1, p), 0.1)
		if got := s.Tree.ID(r.Acker); got != "lossy" {
			t.Errorf("the acker is %s", got)
		}
	}
	r := Must(Run(t.Context(), timed("s,near,10,0.02\ns,far,80,0.02\n", "local", PGMCC, 20e6, 300*sim.Second)))
	within(t, "of two as lossy, the farther", r.ThroughputBps, tcpBps(0.16, 0.02), 0.1)
}

func TestMTCPKeepsAWindowAtEachServer(t *testing.T) {
	throughput := func(rows string, servers ...int) float64 {
		s := timed(rows, "local", MTCP, 5e6, 200*sim.Second)
		s.Servers = servers
		return Must(Run(t.Context(), s)).ThroughputBps
	}
	within(t, "without loss, the offered rate", throughput("s,a,40,0\na,r,10,0\n", 1), 5e6, 0.03)
	within(t, "one lossy link", throughput("s,r,50,0.005\n"), tcpBps(0.1, 0.005), 0.1)
	// Each subgroup has half of the loss and half of the round trip.
	const path = "s,a,25,0.01\na,r,25,0.01\n"
	if split, whole := throughput(path, 1), throughput(path); split < 1.5*whole {
		t.Errorf("%.0f bit/s with a server halfway, %.0f without", split, whole)
	}
}

func TestWindowSchemesSurviveLostACKs(t *testing.T) {
	for _, control := range []Control{PGMCC, RMTP2, MTCP} {
		s := scenario(treeOf("s,a,5,0.1\na,r1,5,0.1\na,r2,9,0.1\n"), "local", 300)
		s.Servers, s.Links.UpLoss = []int{1}, 0.2
		s.Traffic.Control, s.Traffic.WindowPackets, s.Traffic.Drain = control, 4, 600*sim.Second
		if r := Must(Run(t.Context(), s)); r.Unsent != 0 || r.Lost != (Losses{}) {
			t.Errorf("%s: %d unsent, lost %+v", control, r.Unsent, r.Lost)
		}
	}
}

func TestLossesAreCountedByCause(t *testing.T) {
	loseRepair := func(s *Scenario) { s.drop("a", "r1", RDATA, 1) }
	for _, c := range []struct {
		name, profile string
		server        bool
		arrange       func(*Scenario)
		want          Losses
	}{
		// The retry comes after 2 s, and 100 packets are 1.6 s.
		{"a window too small for the wait", "openpgm", false, loseRepair, Losses{Window: 1}},
		{"a larger window", "openpgm", false, func(s *Scenario) { loseRepair(s); s.Settings.Window.Packets = 150 }, Losses{}},
		{"a shorter wait", "zeromq", false, loseRepair, Losses{}},
		{"a small store", "local", true, func(s *Scenario) { loseRepair(s); s.Settings.Store.Packets = 6 }, Losses{Store: 1}},
		{"a larger store", "local", true, func(s *Scenario) { loseRepair(s); s.Settings.Store.Packets = 12 }, Losses{}},
		{"no retry for data", "local", true, func(s *Scenario) { loseRepair(s); s.Settings.DataRetries = 0 }, Losses{DataRetries: 1}},
		{"every NAK lost", "ns2", false, func(s *Scenario) { s.Links.UpLoss = 1 }, Losses{NCFRetries: 1}},
		{"every NAK lost, for ever", "local", false, func(s *Scenario) { s.Links.UpLoss = 1 }, Losses{Drain: 1}},
		{"the last packet", "ns2", false, func(s *Scenario) { s.drop("a", "r2", ODATA, 300) }, Losses{Unnoticed: 1}},
		{"what a server gives up takes no other packet with it", "local", true, func(s *Scenario) {
			s.drop("s", "a", ODATA, 3)
			s.drop("s", "a", RDATA, 1)
			s.drop("a", "r1", ODATA, 3)
			s.Settings.DataRetries = 0
		}, Losses{DataRetries: 2}},
		{"the server's loss is its subgroup's", "local", true, func(s *Scenario) {
			s.drop("s", "a", ODATA, 50)
			s.Settings.Window.Packets = 1
		}, Losses{Window: 2}},
	} {
		s := small(c.profile, c.server)
		s.Traffic.Packets = 300
		s.drop("a", "r1", ODATA, 2)
		c.arrange(&s)
		if got := Must(Run(t.Context(), s)).Lost; got != c.want {
			t.Errorf("%s: lost %+v, want %+v", c.name, got, c.want)
		}
	}
}

// RFC 3208, 5.1.6: two timers of their own.
func TestAmbientAndHeartbeatSPMs(t *testing.T) {
	s := scenario(treeOf("s,r,1,1\n"), "zeromq", 1)
	var times []string
	s.OnEvent = func(e Event) {
		if e.OnLink && e.Kind == SPM {
			times = append(times, fmt.Sprint(e.At.Ms()))
		}
	}
	Must(Run(t.Context(), s))
	if got, want := strings.Join(times, " "), "100 200 300 400 1700 8700 24700 30000 49700 60000"; got != want {
		t.Errorf("SPMs at %s, want %s", got, want)
	}
}

func TestAStormAtTheLimitIsCutShortAndCounted(t *testing.T) {
	for limit := 1; limit < 60; limit++ {
		s := scenario(treeOf("s,a,5,0.7\na,b,5,0.7\nb,r1,5,0.7\nb,r2,5,0.7\n"), "local", 500)
		s.Servers = []int{1}
		delays := map[delivery]sim.Time{}
		s.OnDelivery = func(seq, v int, delay sim.Time) { delays[delivery{seq, s.Tree.ID(v)}] = delay }
		run := newRun(s)
		run.mostOpenLosses = limit
		r := Must(run.simulate(t.Context()))
		if checkTotals(t, s, r, delays); r.CutShortAt == 0 || r.Unsent == 0 || run.gaps.live > limit {
			t.Fatalf("limit %d: cut at %v with %d gaps", limit, r.CutShortAt, run.gaps.live)
		}
	}
}

func TestAStormEndsAtTheDrainTime(t *testing.T) {
	var rows strings.Builder
	rows.WriteString("s,a,20,0.1,520e3\n")
	for i := range 100 {
		fmt.Fprintf(&rows, "a,r%d,5,0.02,1e8\n", i)
	}
	for _, queue := range []int{0, 20} {
		s := scenario(treeOf(rows.String()), "local", 300)
		s.Links.QueuePackets, s.Traffic.Drain = queue, sim.Second
		run := newRun(s)
		r := Must(run.simulate(t.Context()))
		if r.Lost.Drain == 0 || (r.QueueDrops > 0) != (queue > 0) || run.lastDelivery > run.end || len(run.gaps.entries) > 300*100+1 {
			t.Errorf("queue %d: lost %+v, %d overflows, %d gaps, ended at %v ms", queue, r.Lost, r.QueueDrops, len(run.gaps.entries), run.lastDelivery.Ms())
		}
	}
}
