package pgm

import (
	"fmt"
	"math"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

func TestRMTP2SendsAWindowEachRoundTrip(t *testing.T) {
	for _, profile := range []string{"local", "zeromq"} {
		for _, servers := range [][]int{nil, {1}} {
			s := timed("s,a,30,0\na,far,20,0\na,near,1,0\n", profile, RMTP2, 10e6, 30*sim.Second)
			s.Servers = servers
			s.Traffic.WindowPackets = 20
			s.Settings.Packing = false
			within(t, profile, Must(Run(t.Context(), s)).ThroughputBps, 20*8000/0.1, 0.01)
		}
	}
}

// tcpBps is the square-root formula: a window that halves at each loss, and no time-outs.
func tcpBps(rttSeconds, p float64) float64 { return 8000 / (rttSeconds * math.Sqrt(2*p/3)) }

func TestPGMCCIsNearTheTCPFormulaAndElectsTheWorst(t *testing.T) {
	for _, p := range []float64{0.002, 0.01, 0.03} {
		rows := fmt.Sprintf("s,a,10,0\na,near,1,0\na,far,60,0\na,lossy,40,%v\n", p)
		s := timed(rows, "local", PGMCC, 20e6, 600*sim.Second)
		s.Servers = []int{1}
		r := Must(Run(t.Context(), s))
		within(t, fmt.Sprint("loss ", p), r.ThroughputBps, tcpBps(0.1, p), 0.1)
		if s.Tree.ID(r.Acker) != "lossy" {
			t.Errorf("the acker is %s", s.Tree.ID(r.Acker))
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
	split := throughput(path, 1)
	whole := throughput(path)
	if split < 1.5*whole {
		t.Errorf("%.0f bit/s with a server halfway, %.0f without", split, whole)
	}
}

func TestWindowSchemesSurviveLostACKs(t *testing.T) {
	for _, control := range []Control{PGMCC, RMTP2, MTCP} {
		s := scenario(treeOf("s,a,5,0.1\na,r1,5,0.1\na,r2,9,0.1\n"), "local", 300)
		s.Servers = []int{1}
		s.Links.UpLoss = 0.2
		s.Traffic.Control = control
		s.Traffic.WindowPackets = 4
		s.Traffic.Drain = 600 * sim.Second
		r := Must(Run(t.Context(), s))
		if r.Unsent != 0 || r.Lost != (Losses{}) {
			t.Errorf("%s: %d unsent, lost %+v", control, r.Unsent, r.Lost)
		}
	}
}
