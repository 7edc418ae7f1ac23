package rareloss

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"pgmsim/internal/base/units"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// Of the stream of 1,000 packets a second.
const packetsPerYear = units.MsPerYear

func TestSimpleCasesHaveClosedForms(t *testing.T) {
	const p = 0.02
	// With no back-off, try n leaves the sender 21.2 + 220.2 (n - 1) ms after the lost packet did.
	exact := func(windowPackets int, change func(*pgm.Scenario)) pgm.Scenario {
		s := prompt(oneLink(p), windowPackets)
		s.Settings.NAKBackoff = 0
		s.Settings.EvictData = false
		return with(s, change)
	}
	asIs := func(*pgm.Scenario) {}
	for name, c := range map[string]struct {
		scenario pgm.Scenario
		want     float64
	}{
		"no try":      {exact(10, asIs), p},
		"one try":     {exact(100, asIs), p * p},
		"three tries": {exact(600, asIs), p * p * p * p},
		"a smaller receive window": {
			exact(600, func(s *pgm.Scenario) { s.Settings.ReceiveWindow.Packets = 100 }), p * p,
		},
		"a lost NAK":            {exact(100, func(s *pgm.Scenario) { s.Links.UpLoss = 0.1 }), p * (1 - 0.9*(1-p))},
		"two attempts for data": {exact(1e5, func(s *pgm.Scenario) { s.Settings.DataRetries = 2 }), p * p * p},
		"two attempts for an NCF": {
			exact(1e5, func(s *pgm.Scenario) { s.Settings.NCFRetries, s.Links.UpLoss = 2, 0.1 }), p * 0.1 * 0.1 * 1.04,
		},
		"a passive receiver": {
			exact(600, func(s *pgm.Scenario) { s.Hosts = []pgm.Host{{Node: 1, Passive: true}} }), p,
		},
		"each receiver counts": {
			exact(100, func(s *pgm.Scenario) { s.Tree = treeOf(site("x", 5, 10, p, 0)) }), 5 * p * p,
		},
	} {
		got := Must(PerYear(t.Context(), c.scenario)) / packetsPerYear
		if math.Abs(got/c.want-1) > 0.01 {
			t.Errorf("%s: got %.4g for each packet, want %.4g", name, got, c.want)
		}
	}
}

// The first repair would leave 20 ms after the burst's end, so a packet is lost if 580 or more follow it in that.
func TestALongBurstUsesUpTheWindow(t *testing.T) {
	const p, burst = 1e-5, 200
	s := inBursts(prompt(oneLink(p), 600), burst)
	s.Settings.NAKBackoff = 0
	want := p * math.Pow(1-1.0/burst, 580)
	if got := Must(PerYear(t.Context(), s)) / packetsPerYear; got < want || got > 1.1*want {
		t.Errorf("got %.4g for each packet, want just over %.4g", got, want)
	}
}

func TestOnlyWhatCannotBeLostGivesZero(t *testing.T) {
	for name, c := range map[string]struct {
		scenario pgm.Scenario
		want     float64
	}{
		"no loss":             {prompt(oneLink(0), 10), 0},
		"no limit":            {stream(oneLink(0.1), "local", 0), 0},
		"a large window":      {prompt(oneLink(1e-6), 1e6), Least},
		"a link that is dead": {prompt(oneLink(1), 100), 3.15e10},
	} {
		if got := Must(PerYear(t.Context(), c.scenario)); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestTheFigureIsNearThatOfRunsThatLoseEnough(t *testing.T) {
	Long(t)
	sparseAndRandom := func(s *pgm.Scenario) { s.Traffic.Poisson, s.Traffic.RateBps = true, 8e4 }
	for name, c := range map[string]struct {
		scenario  pgm.Scenario
		mostTimes float64
	}{
		"prompt repairs":  {prompt(oneLink(0.05), 300), 1.5},
		"bursts":          {inBursts(prompt(oneLink(0.03), 300), 20), 3},
		"ZeroMQ's pace":   {stream(oneLink(0.02), "zeromq", 360), 4},
		"a shared link":   {prompt(treeOf(site("x", 3, 10, 0.03, 0.01)), 100), 5},
		"random arrivals": {with(prompt(oneLink(0.02), 6), sparseAndRandom), 3},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := Must(compare(t, c.scenario, 500_000))
			checkNotTooLow(t, result)
			if result.predicted > c.mostTimes*result.measured {
				t.Error(result)
			}
		})
	}
}

func TestTheFigureIsNeverTooLowOnRandomCases(t *testing.T) {
	Long(t)
	if compared := checkRandomCases(t, randomScenario, 12, 50_000); len(compared) < 4 {
		t.Errorf("only %d cases lost anything", len(compared))
	}
}

func TestManyDifferentReceiversAreRoundedUp(t *testing.T) {
	const p, receivers = 0.01, 3000
	var rows strings.Builder
	want := 0.0
	for i := range receivers {
		loss := p * (1 + float64(i)/receivers)
		fmt.Fprintf(&rows, "pub,r%d,10,%v\n", i, loss)
		want += loss * loss * packetsPerYear
	}
	if got := Must(PerYear(t.Context(), prompt(treeOf(rows.String()), 150))); got < want || got > 1.05*want {
		t.Errorf("got %v, want just over %v", got, want)
	}
}

func TestWhatDecidesOtherwiseGivesAReasonAndNoFigure(t *testing.T) {
	reader := func(perSecond float64, buffer int) func(*pgm.Scenario) {
		return func(s *pgm.Scenario) {
			s.Hosts = []pgm.Host{{Node: 2, ReadsPerSecond: perSecond, Buffer: pgm.Capacity{Packets: buffer}}}
		}
	}
	inFifties := func(change func(*pgm.Scenario)) func(*pgm.Scenario) {
		return func(s *pgm.Scenario) {
			s.Traffic.BurstMessages = 50
			change(s)
		}
	}
	base := prompt(treeOf(site("x", 1, 10, 0.001, 0)), 2000)
	without := Must(PerYear(t.Context(), base))
	for i, c := range []struct {
		change func(*pgm.Scenario)
		reason string // empty if the change plays no part
	}{
		{func(s *pgm.Scenario) { s.Servers = []int{0} }, ""},
		{func(s *pgm.Scenario) { s.Servers = []int{0, 1} }, "without servers"},
		{func(s *pgm.Scenario) { s.Repairers = []int{1} }, "without servers"},
		{func(s *pgm.Scenario) {
			s.LinkSettings = []pgm.LinkSetting{{Node: 1, Outages: []pgm.Outage{{Until: sim.Second}}}}
		}, "outages"},
		{func(s *pgm.Scenario) { s.Traffic.Control = pgm.PGMCC }, "window scheme"},
		{func(s *pgm.Scenario) { s.Links.QueuePackets = 100 }, ""},
		{inFifties(func(s *pgm.Scenario) { s.Links.QueuePackets = 40 }), `queue on the link to "x"`},
		{func(s *pgm.Scenario) { s.Traffic.RateBps = 9e9 }, `the link to "x" can be nearly full`},
		{func(s *pgm.Scenario) { s.Settings.RateLimitBps = 4e6 }, "falls behind"},
		{func(s *pgm.Scenario) { s.Settings.RepairLimitBps = 1e4 }, "repairs can nearly fill"},
		{func(s *pgm.Scenario) { s.Settings.SendQueue = 10 }, ""},
		{inFifties(func(s *pgm.Scenario) { s.Settings.SendQueue = 40 }), "send queue"},
		{reader(1100, 0), ""},
		{reader(1100, 5000), ""},
		{reader(900, 0), `slow host "x0"`},
		{reader(1100, 300), `slow host "x0"`},
	} {
		got, err := PerYear(t.Context(), with(base, c.change))
		if c.reason == "" && (err != nil || got != without) || !strings.Contains(Reason(err), c.reason) {
			t.Errorf("case %d: got %v and %v, want the reason %q", i, got, err, c.reason)
		}
	}
}

func TestAMemoPredictsAgainOnlyForAnotherTree(t *testing.T) {
	var memo Memo
	first := prompt(oneLink(0.02), 100)
	want := Must(PerYear(t.Context(), first))
	// No repetition has another window, so the memo does not look at that.
	sameTree := with(first, func(s *pgm.Scenario) { s.Settings.Window.Packets = 600 })
	for _, s := range []pgm.Scenario{first, sameTree} {
		if got := Must(memo.PerYear(t.Context(), s)); got != want {
			t.Errorf("on the first tree it gives %v, want %v", got, want)
		}
	}
	other := prompt(oneLink(0.01), 100)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := memo.PerYear(stopped, other); err == nil {
		t.Error("it went on after its context had ended")
	}
	if got, want := Must(memo.PerYear(t.Context(), other)), Must(PerYear(t.Context(), other)); got != want {
		t.Errorf("on another tree it gives %v, want %v", got, want)
	}
}

func TestLoadsAreWeighedAtThePeak(t *testing.T) {
	const inRush = 10_000 // packets a second, which is 50 times the mean
	many := site("x", 20, 1, 0, 0.01)
	base := prompt(treeOf(many), 30_000)
	base.Traffic.Packets = 0
	base.Traffic.Recording = rushed(rand.New(rand.NewPCG(1, 2)), inRush/100, inRush, 5000, 5000)
	for i, c := range []struct {
		change func(*pgm.Scenario)
		reason string
	}{
		{func(*pgm.Scenario) {}, ""},
		{func(s *pgm.Scenario) { s.Tree = treeAt(many, 100e6) }, "can be nearly full"},
		{func(s *pgm.Scenario) { s.Settings.RepairLimitBps = 5e6 }, "repairs can nearly fill"},
		{func(s *pgm.Scenario) {
			s.Tree = oneLink(0.02)
			s.Settings.RepairPace = pgm.OnePerEvent
		}, "one repair go for each event"},
	} {
		checkReason(t, i, with(base, c.change), c.reason)
	}
}

func TestMoreRepairsThanLibzmqHasTurnsForGiveNoFigure(t *testing.T) {
	s := stream(treeOf(site("x", 20, 1, 0, 0.01)), "zeromq", 110_000)
	for packetsPerSecond, hasFigure := range map[float64]bool{5000: true, 50_000: false} {
		s.Traffic.RateBps = 8000 * packetsPerSecond
		if _, err := PerYear(t.Context(), s); (Reason(err) == "") != hasFigure {
			t.Errorf("at %v packets a second, got %v", packetsPerSecond, err)
		}
	}
}

// The reference draws NAKs at random, and applies the sender's rule at each tick.
func TestDenseNAKsKeepLibzmqFromWakingEarly(t *testing.T) {
	const turnMs, ticks = 0.2, 20_000
	rng := rand.New(rand.NewPCG(2, 2))
	for _, naksPerMs := range []float64{0.05, 1, 10} {
		late := 0.0
		turnEndsMs := 0.0
		nextMs := 0.0
		for tick := range ticks {
			tickMs := 20.3 * float64(tick+1)
			for nextMs < tickMs {
				turnEndsMs = nextMs + turnMs
				nextMs = turnEndsMs + rng.ExpFloat64()/naksPerMs
			}
			if math.Mod(tickMs-turnEndsMs, 1) <= turnMs {
				late++
			}
		}
		if got := wakesLate(naksPerMs, turnMs); math.Abs(got-late/ticks) > 0.015 {
			t.Errorf("at %v NAKs a millisecond, got %.3f, want %.3f", naksPerMs, got, late/ticks)
		}
	}
}

func TestAFullQueueEndsTheSendersRunSoon(t *testing.T) {
	s := stream(oneLink(0.01), "local", 180)
	s.Traffic.RateBps = 8e4
	s.Traffic.BurstMessages = 500
	s.Links.QueuePackets = 100
	if _, err := PerYear(t.Context(), s); !strings.Contains(Reason(err), "queue on the link") {
		t.Errorf("got %v", err)
	}
}

func TestARunThatLosesFarMoreRefutesAFigure(t *testing.T) {
	second := prompt(oneLink(0), 1).Traffic
	const oneInTheRun = units.MsPerYear / 1000
	for _, c := range []struct {
		expected  float64
		lost      pgm.LossRecord
		isRefuted bool
	}{
		{0.01, pgm.LossRecord{Cause: pgm.LeftWindow, Packets: 9}, false},
		{0.01, pgm.LossRecord{Cause: pgm.LeftWindow, Packets: 11}, true},
		{0, pgm.LossRecord{Cause: pgm.OutOfDataRetries, Packets: 1}, true},
		{0, pgm.LossRecord{Cause: pgm.NoSPM, Packets: 11}, false},
		{0, pgm.LossRecord{Cause: pgm.StillAsking, Packets: 11}, false},
	} {
		err := Verify(c.expected*oneInTheRun, second, &pgm.Result{LossRecords: []pgm.LossRecord{c.lost}})
		if (Reason(err) != "") != c.isRefuted {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestALinkThatOneLossCanFloodGivesNoFigure(t *testing.T) {
	crowd := func(bps float64) pgm.Scenario {
		return stream(behindOneLink(100, 35, 0.001, 0, bps, bps), "zeromq", 1200)
	}
	bursts := func(downBps, upBps float64) pgm.Scenario {
		return inBursts(stream(behindOneLink(20, 10, 0.001, 0, downBps, upBps), "local", 1000), 20)
	}
	shortQueue := func(s *pgm.Scenario) { s.Links.QueuePackets = 50 }
	for i, c := range []struct {
		scenario pgm.Scenario
		reason   string
	}{
		{crowd(12e6), "can flood the link"},
		{crowd(100e6), ""},
		{with(crowd(30e6), shortQueue), "the queue on the link"},
		{with(crowd(1e9), shortQueue), ""},
		{bursts(1e9, 1e9), ""},
		{bursts(12e6, 1e9), "can flood the link"},
		{bursts(1e9, 64e3), "can flood the link"},
	} {
		checkReason(t, i, c.scenario, c.reason)
	}
}

// checkReason takes an empty one for a figure.
func checkReason(t *testing.T, i int, s pgm.Scenario, want string) {
	t.Helper()
	if _, err := PerYear(t.Context(), s); (err == nil) != (want == "") || !strings.Contains(Reason(err), want) {
		t.Errorf("case %d: got %v, want the reason %q", i, err, want)
	}
}
