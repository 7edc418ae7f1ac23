package rareloss

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/base/lists"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

func with(s pgm.Scenario, change func(*pgm.Scenario)) pgm.Scenario {
	change(&s)
	return s
}

func inBursts(s pgm.Scenario, packets float64) pgm.Scenario {
	s.Links.BurstLength = packets
	return s
}

// feed is the shipped experiment without its slow host.
func feed(window sim.Time) pgm.Scenario {
	graph := Must(topology.Read(Path("internal", "networks", "dc.csv"), topology.ReadOptions{}))
	s := stream(Must(graph.Tree(topology.TreeOptions{Source: "pub"})), "zeromq", 0)
	s.Settings.Window = pgm.Capacity{Time: window}
	s.Settings.RateLimitBps = 200e6
	s.Traffic.PacketBytes = 1416
	s.Traffic.MessageBytes = 100
	s.Traffic.MessagesPerSecond = 100_000
	s.Traffic.BurstMessages = 50
	s.Traffic.Poisson = true
	return s
}

// BenchmarkBesideLongRuns gives the table of docs/background/rare-loss.md.
func BenchmarkBesideLongRuns(b *testing.B) {
	twoRetries := func(s *pgm.Scenario) { s.Settings.DataRetries = 2 }
	london := treeOf(site("london", 20, 35, 0.01, 0.001))
	for _, c := range []struct {
		name     string
		scenario pgm.Scenario
		messages int
	}{
		{"2%, window 400", prompt(oneLink(0.02), 400), 30e6},
		{"2%, window 750", prompt(oneLink(0.02), 750), 200e6},
		{"1% both ways", with(prompt(oneLink(0.01), 400), func(s *pgm.Scenario) { s.Links.UpLoss = 0.01 }), 30e6},
		{"shared link alone", prompt(treeOf(site("london", 20, 35, 0.01, 0)), 400), 30e6},
		{"shared link", prompt(london, 400), 10e6},
		{"bursts of 100", inBursts(prompt(oneLink(0.001), 500), 100), 100e6},
		{"bursts of 10", inBursts(prompt(oneLink(0.01), 400), 10), 100e6},
		{"paced", stream(oneLink(0.005), "zeromq", 360), 30e6},
		{"paced, window 600", stream(oneLink(0.02), "zeromq", 600), 100e6},
		{"paced, shared link", stream(london, "zeromq", 400), 10e6},
		{"paced, bursts of 20", inBursts(stream(oneLink(0.005), "zeromq", 400), 20), 50e6},
		{"two retries", with(prompt(oneLink(0.02), 10_000), twoRetries), 30e6},
		{"openpgm", stream(oneLink(0.01), "openpgm", 3000), 100e6},
		{"feed, 100 ms", feed(100 * ms), 1000e6},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				result := Must(compare(b, c.scenario, c.messages))
				b.Log(result)
				checkNotTooLow(b, result)
			}
		})
	}
}

// checkNotTooLow allows three standard deviations of losses that come in clumps.
func checkNotTooLow(tb testing.TB, c comparison) {
	tb.Helper()
	if c.measured > c.predicted+3*math.Sqrt(c.predicted*c.clump)+c.clump {
		tb.Errorf("the figure is too low: %v", c)
	}
}

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func between(rng *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

// randomScenario mixes all that the prediction covers. It leaves the window open.
func randomScenario(rng *rand.Rand) pgm.Scenario {
	rows := ""
	for i := range 1 + rng.IntN(3) {
		ownLoss := oneOf(rng, 0, between(rng, 1e-4, 0.02))
		delayMs := oneOf(rng, between(rng, 0.1, 80), between(rng, 25, 80))
		rows += site(fmt.Sprint("s", i, "_"), oneOf(rng, 1, 1, 4, 12), delayMs, between(rng, 1e-3, 0.05), ownLoss)
	}
	profile := oneOf(rng, "zeromq", "zeromq", "zeromq", "openpgm", "local", "ns2", "rfc", "hrm")
	s := stream(treeOf(rows), profile, 1)
	s.Seed = rng.Uint64()
	s.Links.BurstLength = oneOf(rng, 0.0, 0, 2, 10, 50)
	s.Links.UpLoss = oneOf(rng, 0, 0, pgm.SameAsDown, 0.05)
	s.Traffic.RateBps = oneOf(rng, 5e5, 8e6, 5e6, between(rng, 1e5, 1e8))
	s.Traffic.Poisson = rng.IntN(3) == 0
	s.Traffic.BurstMessages = oneOf(rng, 1, 1, 1, 5, 40)
	s.Traffic.MessageBytes = oneOf(rng, 0, 0, 0, 200, 3000)
	s.Settings.RateLimitBps = s.Traffic.RateBps * oneOf(rng, 0, 2.0, 10)
	if profile == "zeromq" {
		s.Settings.RepairPace = oneOf(rng, pgm.ZeroMQPace, pgm.ZeroMQPace, pgm.ZeroMQPace, pgm.OnePerEvent, "")
	}
	switch rng.IntN(10) {
	case 0:
		s.Settings.DataRetries = 1 + rng.IntN(3)
	case 1:
		s.Settings.NCFRetries = 1 + rng.IntN(3)
	case 2:
		s.Settings.WaitGrowth = 2
	case 3:
		s.Settings.RepairHold = oneOf(rng, 20*ms, 300*ms)
	case 4:
		s.Settings.FECGroup = 8
		s.Settings.FECProactive = 1
	}
	return s
}

// withWindowFor returns the scenario with about the least window that is predicted to lose so few in a run.
func withWindowFor(tb testing.TB, s pgm.Scenario, messages int, lost float64) (pgm.Scenario, error) {
	tb.Helper()
	s.Traffic.Packets = messages
	low := math.Log(8)
	high := math.Log(float64(messages) / 2)
	for range 8 {
		middle := (low + high) / 2
		s.Settings.Window.Packets = int(math.Exp(middle))
		perYear, err := PerYear(tb.Context(), s)
		if err != nil {
			return s, err
		}
		if expectedIn(perYear, s.Traffic) > lost {
			low = middle
		} else {
			high = middle
		}
	}
	s.Settings.Window.Packets = int(math.Exp(high))
	return s, nil
}

// checkRandomCases returns those that lost enough to be compared.
func checkRandomCases(tb testing.TB, draw func(*rand.Rand) pgm.Scenario, seeds, messages int) (compared []comparison) {
	tb.Helper()
	for seed := range uint64(seeds) {
		rng := rand.New(rand.NewPCG(seed, 25))
		s := draw(rng)
		s.Traffic.Packets = messages
		if s.Check() != nil {
			continue
		}
		lost := between(rng, 30, 3000)
		if seed%4 == 3 { // these are to lose nothing, which a queue that runs away would show
			lost /= 1e5
		}
		s, err := withWindowFor(tb, s, messages, lost)
		if Reason(err) != "" {
			continue
		}
		c := Must(compare(tb, s, messages))
		tb.Logf("seed %d, window %d: %v", seed, s.Settings.Window.Packets, c)
		checkNotTooLow(tb, c)
		if c.measured > 0 {
			compared = append(compared, c)
		}
	}
	return compared
}

func BenchmarkBesideRandomRuns(b *testing.B) { reportRandomCases(b, randomScenario, longRunMessages) }

func BenchmarkBesideBusyRuns(b *testing.B) {
	draw := func(rng *rand.Rand) pgm.Scenario { return busyScenario(rng, longRunMessages) }
	reportRandomCases(b, draw, longRunMessages)
}

func BenchmarkBesideTightRuns(b *testing.B) { reportRandomCases(b, tightScenario, longRunMessages/5) }

const longRunMessages = 500_000

func reportRandomCases(b *testing.B, draw func(*rand.Rand) pgm.Scenario, messages int) {
	b.Helper()
	for b.Loop() {
		compared := checkRandomCases(b, draw, 300, messages)
		ratios := lists.Map(compared, func(c comparison) float64 { return c.predicted / c.measured })
		slices.Sort(ratios)
		b.ReportMetric(float64(len(ratios)), "with-losses")
		for _, share := range []float64{0, 0.1, 0.5, 0.9, 1} {
			b.ReportMetric(stat.Quantile(share, stat.Empirical, ratios, nil), fmt.Sprint("ratio-p", 100*share))
		}
	}
}

// rushed is the messages of a quiet stretch, a rush and another quiet stretch, at random times.
func rushed(rng *rand.Rand, quietPerSecond, rushPerSecond float64, quiet, inRush int) *pgm.Recording {
	var messages []pgm.Message
	var at sim.Time
	for i := range quiet + inRush {
		perSecond := quietPerSecond
		if i >= quiet/2 && i < quiet/2+inRush {
			perSecond = rushPerSecond
		}
		messages = append(messages, pgm.Message{At: at, Bytes: 1000})
		at += sim.Time(rng.ExpFloat64() / perSecond * float64(sim.Second))
	}
	return recordingOf(messages...)
}

// busyScenario has up to 100,000 packets a second, all the time or in rushes, and many that lose on their own.
func busyScenario(rng *rand.Rand, messages int) pgm.Scenario {
	sharedLoss := oneOf(rng, 0, between(rng, 1e-4, 0.02))
	rows := site("s", oneOf(rng, 1, 5, 20, 50), between(rng, 0.1, 40), sharedLoss, between(rng, 1e-4, 0.02))
	perSecond := between(rng, 2000, 100_000)
	bps := perSecond * 8000
	tree := treeAt(rows, oneOf(rng, 1e10, 1e10, bps*between(rng, 1.1, 3)))
	s := stream(tree, oneOf(rng, "zeromq", "zeromq", "zeromq", "openpgm", "local"), 1)
	s.Seed = rng.Uint64()
	s.Links.BurstLength = oneOf(rng, 0.0, 0, 0, 3, 20)
	s.Traffic.RateBps = bps
	s.Traffic.Poisson = rng.IntN(2) == 0
	switch rng.IntN(3) {
	case 0:
		inRush := int(between(rng, 0.05, 0.9) * float64(messages))
		s.Traffic.Recording = rushed(rng, perSecond/between(rng, 3, 100), perSecond, messages-inRush, inRush)
		s.Traffic.Poisson = false
	case 1:
		s.Traffic.RateBps = bps / between(rng, 2, 50)
		s.Traffic.BurstMessages = int(between(rng, 100, 20_000))
		s.Settings.RateLimitBps = bps
	}
	switch rng.IntN(6) {
	case 0:
		s.Settings.RepairLimitBps = bps * between(rng, 0.01, 0.5)
	case 1:
		s.Settings.RepairPace = pgm.OnePerEvent
	}
	return s
}

// tightScenario has a crowd behind a link on which the recovery from one loss can queue, either way.
func tightScenario(rng *rand.Rand) pgm.Scenario {
	bps := 8000 * between(rng, 50, 3000)
	downBps := bps * between(rng, 1.3, 100)
	upBps := oneOf(rng, downBps, bps*between(rng, 0.01, 1))
	ownLoss := oneOf(rng, 0, between(rng, 1e-4, 0.01))
	receivers := oneOf(rng, 1, 5, 20, 100)
	tree := behindOneLink(receivers, between(rng, 0.1, 100), between(rng, 3e-4, 0.05), ownLoss, downBps, upBps)
	s := stream(tree, oneOf(rng, "zeromq", "zeromq", "openpgm", "local", "hrm", "rfc"), 1)
	s.Seed = rng.Uint64()
	s.Links.BurstLength = oneOf(rng, 0.0, 0, 5, 30)
	s.Links.QueuePackets = oneOf(rng, 0, 0, 50, 1000)
	s.Traffic.RateBps = bps
	s.Traffic.BurstMessages = oneOf(rng, 1, 1, 10, 100)
	return s
}
