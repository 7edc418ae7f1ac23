package predict_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/placement"
	"pgmsim/topology"
)

// The errors that the prediction is held to, in percent.
const (
	localMeanPercent = 5
	hrmMeanPercent   = 10
	p99Percent       = 15
)

func meanPercentFor(s pgm.Scenario) float64 {
	if s.Settings.RepairToSubgroup {
		return hrmMeanPercent
	}
	return localMeanPercent
}

func within(t *testing.T, what string, got, want, percent float64) {
	t.Helper()
	isNear := math.Abs(percentOver(got, want)) <= percent
	if !isNear {
		t.Errorf("%s is %.3f, want %.3f within %g%%", what, got, want, percent)
	}
}

func TestWithoutLossItIsTheLatency(t *testing.T) {
	const (
		transmitMs = 1016 * 8 / 100e3
		rounding   = 1e-9
	)
	s := local(treeOf("s,a,10,0", "a,near,5,0", "a,far,20,0"))
	p := Must(predict.Predict(t.Context(), withServers(s, s.Tree.Candidates())))
	within(t, "the mean", p.MeanMs, 30+2*transmitMs, rounding)
	within(t, "p99", p.P99Ms, 30+2*transmitMs, rounding)
	within(t, "near's delay", p.Receivers[1].MeanDelayMs, 15+2*transmitMs, rounding)
	if p.RecoveryBytes != 0 {
		t.Errorf("%v bytes of recovery", p.RecoveryBytes)
	}
}

// One receiver waits a geometric number of packets to see a gap, and then a geometric number of rounds.
func TestOneLinkHasAClosedForm(t *testing.T) {
	const (
		delayMs       = 30.0
		intervalMs    = 16
		meanBackoffMs = 5
		waitMs        = 2.5*delayMs + 1
		tryBytes      = 32 + 16 + 1016
		gridPercent   = 1
	)
	for _, loss := range []float64{0.001, 0.1, 0.5} {
		s := local(treeOf(fmt.Sprintf("s,r,%v,%v", delayMs, loss)))
		s.Settings.SPMInterval = 0
		p := Must(predict.Predict(t.Context(), s))

		arrives := 1 - loss
		roundMs := arrives*2*delayMs + waitMs + meanBackoffMs
		ifLostMs := intervalMs/arrives + meanBackoffMs + 2*delayMs + loss/arrives*roundMs
		within(t, "the mean", p.MeanMs, delayMs+loss*ifLostMs, gridPercent)
		within(t, "the receiver's mean", p.Receivers[0].MeanDelayMs, delayMs+loss*ifLostMs, gridPercent)
		within(t, "the traffic", p.RecoveryBytes, loss/arrives*tryBytes, gridPercent)
	}
}

func agreesWithSimulation(t *testing.T, s pgm.Scenario) {
	t.Helper()
	const (
		packets         = 12_000
		receiverPercent = 10 // mostly the noise of the worst among them
		bytesPercent    = 15
	)
	s.Traffic.Packets = packets
	p := Must(predict.Predict(t.Context(), s))
	measured := measure(t, s, packets)
	within(t, "the mean", p.MeanMs, measured.MeanMs, meanPercentFor(s))
	within(t, "the median", p.MedianMs, measured.MedianMs, p99Percent)
	within(t, "p99", p.P99Ms, measured.P99Ms, p99Percent)
	within(t, "the traffic", p.RecoveryBytes, measured.RecoveryBytes, bytesPercent)
	for i, r := range measured.Receivers {
		if p.Receivers[i].Node != r.Node {
			t.Fatalf("receiver %d is node %d, want %d", i, p.Receivers[i].Node, r.Node)
		}
		within(t, "the delay of "+s.Tree.ID(r.Node), p.Receivers[i].MeanDelayMs, r.MeanDelayMs, receiverPercent)
	}
}

func TestAgreesWithSimulation(t *testing.T) {
	for _, generator := range topology.Generators() {
		for _, toSubgroup := range []bool{false, true} {
			for _, servers := range []int{1, 6} {
				t.Run(fmt.Sprintf("%s/subgroup=%v/servers=%d", generator, toSubgroup, servers), func(t *testing.T) {
					s := local(generated(generator, 80, table4Loss, 1))
					s.Settings.RepairToSubgroup = toSubgroup
					agreesWithSimulation(t, withServers(s, placedBy(s, placement.Random, servers)))
				})
			}
		}
	}
}

func TestHonoursOverrides(t *testing.T) {
	for _, o := range overrides {
		t.Run(o.name, func(t *testing.T) {
			s := local(generated("powerlaw", 120, table4Loss, 2))
			s.Servers = placedBy(s, placement.MaxDegree, 4)
			o.apply(&s)
			agreesWithSimulation(t, s)
		})
	}
}

func TestHonoursBandwidth(t *testing.T) {
	values := topology.Values{
		DelayMs:      &topology.Range{Low: 2, High: 8},
		BandwidthBps: &topology.Range{Low: 2e6, High: 4e6},
	}
	agreesWithSimulation(t, local(treeFrom(topology.Recipe{Generator: "waxman", Nodes: 50, Values: values})))
}

// With round trips shorter than the back-off, as on real national networks, most NAKs are forestalled.
func TestAgreesOnShortLinks(t *testing.T) {
	values := topology.Values{DelayMs: &topology.Range{Low: 0, High: 2}}
	s := local(treeFrom(topology.Recipe{Generator: "transit-stub", Nodes: 100, Values: values}))
	agreesWithSimulation(t, s)
	agreesWithSimulation(t, withServers(s, s.Tree.Candidates()))
}

func TestFiguresAreInOrderOnOddTrees(t *testing.T) {
	const gridError = 1.02
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		s := local(randomTree(rng, 2+rng.IntN(30)))
		s.Settings.RepairToSubgroup = rng.IntN(2) == 0
		s.Servers = placedBy(s, placement.Random, 1+rng.IntN(8))
		overrides[rng.IntN(len(overrides))].apply(&s)
		s.Traffic.Packets = 10_000
		s.Traffic.Drain *= 10
		p, err := predict.Predict(t.Context(), s)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		isInOrder := p.MedianMs > 0 && p.MedianMs <= p.P99Ms && p.RecoveryBytes >= 0
		for _, r := range p.Receivers {
			isInOrder = isInOrder && r.MeanDelayMs > 0 && r.MeanDelayMs <= gridError*p.MeanMs
		}
		if !isInOrder {
			t.Errorf("seed %d: %+v", seed, p)
		}
	}
}

// A countdown is a context that ends after it was asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestStopsWheneverTheContextEnds(t *testing.T) {
	s := local(generated("powerlaw", 60, table4Loss, 3))
	s.Servers = placedBy(s, placement.MaxDegree, 4)
	r := predict.Request{Scenario: s, Servers: 3}
	calls := map[string]func(context.Context) error{
		"Predict": func(ctx context.Context) error { return errorOf(predict.Predict(ctx, s)) },
		"Place":   func(ctx context.Context) error { return errorOf(predict.Place(ctx, r)) },
		"Fewest":  func(ctx context.Context) error { return errorOf(predict.Fewest(ctx, r, 1)) },
		"Change":  func(ctx context.Context) error { return errorOf(predict.Change(ctx, r, 2)) },
	}
	for name, call := range calls {
		for left := range 30 {
			err := call(&countdown{Context: t.Context(), left: left})
			if !errors.Is(err, context.Canceled) {
				t.Errorf("%s, after %d looks at the context: %v", name, left, err)
			}
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }
