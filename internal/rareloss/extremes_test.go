package rareloss

import (
	"math/rand/v2"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// extremeScenario takes some of its values from the ends of their ranges.
func extremeScenario(rng *rand.Rand) pgm.Scenario {
	const day = 24 * 3600 * sim.Second
	s := randomScenario(rng)
	p := &s.Settings
	t := &s.Traffic
	p.Window.Packets = oneOf[int](rng, 0, 1, 2, 300, 2e9)
	changes := []func(){
		func() { s.Tree = treeOf(site("x", 3, oneOf(rng, 0, 1e-6, 1e6), oneOf(rng, 0, 1e-12, 0.999, 1), 0)) },
		func() { s.Links.BurstLength = oneOf(rng, 1.0, 10_000) },
		func() { s.Links.UpLoss = 1 },
		func() { s.Links.QueuePackets = oneOf[int](rng, 1, 1e9) },
		func() { p.NAKBackoff = oneOf(rng, 0, 1, day) },
		func() { p.NCFWait = pgm.Wait{Fixed: oneOf(rng, ms, day)} },
		func() { p.DataWait = pgm.Wait{Fixed: oneOf(rng, ms, day)} },
		func() { p.NCFRetries, p.DataRetries = oneOf[int](rng, 0, 2e9, -1), oneOf[int](rng, 0, 2e9, -1) },
		func() { p.WaitGrowth = 16 },
		func() { p.RepairHold = day },
		func() { p.Heartbeats = oneOf(rng, nil, []sim.Time{ms}, []sim.Time{day}) },
		func() { p.RateLimitBps = oneOf(rng, 1, pgm.TrafficRate, 1e12) },
		func() { p.ReceiveWindow = pgm.Capacity{Packets: oneOf(rng, 0, 1)} },
		func() { t.RateBps, t.Packets = oneOf(rng, 1, 1e9), 1 },
		func() { t.MessageBytes = oneOf[int](rng, 1, 1e6) },
		func() { t.BurstMessages = 100_000 },
		func() {
			s.Hosts = []pgm.Host{{Node: s.Tree.Receivers()[0], ReadBps: 1e9, Buffer: pgm.Capacity{Bytes: 1e9}}}
		},
		func() {
			t.Recording = recordingOf(pgm.Message{Bytes: 1}, pgm.Message{At: oneOf(rng, 0, day), Bytes: 5000})
		},
	}
	for range 3 {
		oneOf(rng, changes...)()
	}
	return s
}

func TestExtremeValuesGiveAFigureOrAReason(t *testing.T) {
	Long(t)
	figures := 0
	for seed := range uint64(40) {
		s := extremeScenario(rand.New(rand.NewPCG(seed, 26)))
		if s.Check() != nil {
			continue
		}
		perYear, err := PerYear(t.Context(), s)
		if err != nil && Reason(err) == "" || !(perYear >= 0 && perYear < 1e20) {
			t.Errorf("seed %d: got %v and %v for %+v", seed, perYear, err, s.Traffic)
		}
		if err == nil {
			figures++
		}
	}
	if figures < 10 {
		t.Errorf("only %d have a figure", figures)
	}
}
