package predict_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/placement"
	"pgmsim/topology"
)

// These tests are of links whose way up differs from their way down.

func directedTreeOf(rows ...string) *topology.Tree {
	text := "from,to,delay_ms,loss,bw_mbps\n" + strings.Join(rows, "\n")
	graph := Must(topology.Parse("tree.csv", []byte(text), topology.ReadOptions{}))
	return Must(graph.Tree(topology.TreeOptions{}))
}

// unevenTree gives most links a way up of their own, of up to 150 ms, down to 100 kbit/s, and losing up to 15%.
func unevenTree(seed uint64, nodes int) *topology.Tree {
	rng := rand.New(rand.NewPCG(seed, 2))
	var rows []string
	for v := 1; v < nodes; v++ {
		parent := rng.IntN(v)
		rows = append(rows, fmt.Sprintf("%d,%d,%v,%v,100", parent, v, 5+35*rng.Float64(), table4Loss*rng.Float64()))
		if rng.IntN(4) > 0 {
			delayMs := []float64{0, 40, 150}[rng.IntN(3)] * rng.Float64()
			loss := []float64{0, 0.15}[rng.IntN(2)] * rng.Float64()
			mbps := []float64{0.1, 1, 1000}[rng.IntN(3)]
			rows = append(rows, fmt.Sprintf("%d,%d,%v,%v,%v", v, parent, delayMs, loss, mbps))
		}
	}
	return directedTreeOf(rows...)
}

// As in TestOneLinkHasAClosedForm, but a NAK can be lost too, and then no NCF comes.
func TestOneUnevenLinkHasAClosedForm(t *testing.T) {
	const (
		downMs        = 30.0
		downLoss      = 0.2
		dataMs        = 1016 * 8 / 100e3
		intervalMs    = 16
		meanBackoffMs = 5
		gridPercent   = 1
	)
	for _, up := range []struct{ delayMs, loss, mbps float64 }{
		{delayMs: 200, mbps: 100},
		{delayMs: 0, mbps: 100},
		{delayMs: downMs, loss: 0.4, mbps: 100},
		{delayMs: downMs, mbps: 0.008},
	} {
		s := local(directedTreeOf(
			fmt.Sprintf("s,r,%v,%v,100", downMs, downLoss), fmt.Sprintf("r,s,%v,%v,%v", up.delayMs, up.loss, up.mbps)))
		s.Settings.SPMInterval = 0
		p := Must(predict.Predict(t.Context(), s))

		roundTripMs := downMs + up.delayMs + dataMs + 32*8/(up.mbps*1e3)
		waitMs := max(1.25*(downMs+up.delayMs)+1, 1.25*roundTripMs)
		answered := (1 - downLoss) * (1 - up.loss)
		withNCF := (1 - up.loss) * downLoss * (1 - downLoss) / (1 - answered) // of the rounds that fail
		roundMs := withNCF*roundTripMs + waitMs + meanBackoffMs
		ifLostMs := intervalMs/(1-downLoss) + meanBackoffMs + roundTripMs + (1-answered)/answered*roundMs
		within(t, fmt.Sprintf("the mean with %+v", up), p.MeanMs, downMs+dataMs+downLoss*ifLostMs, gridPercent)
	}
}

func TestAgreesOnALongWayUp(t *testing.T) {
	graph := Must(topology.Read(Path("testdata", "inputs", "figures", "uneven-ways.csv"), topology.ReadOptions{}))
	agreesWithSimulation(t, local(Must(graph.Tree(topology.TreeOptions{}))))
}

func TestAgreesOnUnevenTrees(t *testing.T) {
	for seed := range uint64(3) {
		for _, profile := range profiles {
			for _, servers := range []int{1, 5} {
				t.Run(fmt.Sprintf("seed=%d/%s/servers=%d", seed, profile, servers), func(t *testing.T) {
					s := under(profile, unevenTree(seed, 25), seed)
					s.Links.UpLoss = []float64{0, 0.02, pgm.SameAsDown}[seed]
					agreesWithSimulation(t, withServers(s, placedBy(s, placement.Random, servers)))
				})
			}
		}
	}
}

// slowWayUp has ten receivers under b, whose way up takes 16 ms for a NAK. Beside it is a longer, lossier branch.
func slowWayUp() pgm.Scenario {
	rows := []string{"s,a,5,0,100", "a,b,5,0,100", "b,a,5,0,0.016", "s,c,300,0.1,100", "c,far,300,0.1,100"}
	for i := range 10 {
		rows = append(rows, fmt.Sprintf("b,r%d,5,0.2,100", i))
	}
	return local(directedTreeOf(rows...))
}

// Two of the ten lose each packet, and the packets are 16 ms apart.
func TestRefusesAWayUpThatNAKsFill(t *testing.T) {
	reason := predict.Reason(errorOf(predict.Predict(t.Context(), slowWayUp())))
	if !strings.Contains(reason, "NAKs would take") || !strings.Contains(reason, `link up from "b"`) {
		t.Errorf("the reason is %q", reason)
	}
}

func TestPlacesAServerUnderAWayUpThatNAKsWouldFill(t *testing.T) {
	s := slowWayUp()
	placed := Must(predict.Place(t.Context(), predict.Request{Scenario: s, Servers: 2}))
	if !slices.Contains(placed.Servers, Must(s.Tree.Find("b"))) || placed.Prediction == nil {
		t.Errorf("placed %+v", placed)
	}
}
