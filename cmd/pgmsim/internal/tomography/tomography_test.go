package tomography

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func leaf(receiver int, loss float64) *Link { return &Link{Receiver: receiver, Loss: loss} }

func router(loss float64, below ...*Link) *Link { return &Link{Loss: loss, Below: below} }

func sampleTree() Tree {
	return Tree{router(0.02,
		router(0.05, leaf(0, 0.01), leaf(1, 0.1), leaf(2, 0.03)),
		router(0.01, leaf(3, 0.02), leaf(4, 0.04)),
		leaf(5, 0.06))}
}

func spell(links []*Link) string {
	var parts []string
	for _, l := range links {
		if l.IsLeaf() {
			parts = append(parts, fmt.Sprint(l.Receiver))
		} else {
			parts = append(parts, "("+spell(l.Below)+")")
		}
	}
	slices.Sort(parts)
	return strings.Join(parts, " ")
}

// chances has that of each set of losers, by going through every way in which the links can lose.
func chances(tree Tree, receivers int) []float64 {
	var links []*Link
	for link := range tree.All() {
		links = append(links, link)
	}
	bySet := make([]float64, 1<<receivers)
	for lossy := range 1 << len(links) {
		chance := 1.0
		losers := 0
		for k, link := range links {
			if lossy>>k&1 == 0 {
				chance *= 1 - link.Loss
				continue
			}
			chance *= link.Loss
			for below := range (Tree{link}).All() {
				if below.IsLeaf() {
					losers |= 1 << below.Receiver
				}
			}
		}
		bySet[losers] += chance
	}
	return bySet
}

// exact has each set of losers just as often as it is to be expected.
func exact(tree Tree, receivers int, packets float64) *Evidence {
	e := &Evidence{Odds: make([][]float64, receivers)}
	for losers, chance := range chances(tree, receivers) {
		e.Packets = append(e.Packets, packets*chance)
		for r := range receivers {
			e.Odds[r] = append(e.Odds[r], Certain*float64(losers>>r&1))
		}
	}
	return e
}

func randomEvidence(rows int) *Evidence {
	random := rand.New(rand.NewPCG(1, 2))
	e := &Evidence{Odds: make([][]float64, 6)}
	for range rows {
		e.Packets = append(e.Packets, float64(1+random.IntN(5)))
		for r := range e.Odds {
			e.Odds[r] = append(e.Odds[r], []float64{0, 1, Certain, random.Float64(), 50}[random.IntN(5)])
		}
	}
	return e
}

func exhaustively(tree Tree, e *Evidence) (logLikelihood float64) {
	bySet := chances(tree, len(e.Odds))
	for row, packets := range e.Packets {
		sum := 0.0
		for losers, chance := range bySet {
			for r, odds := range e.Odds {
				if losers>>r&1 == 1 {
					chance *= odds[row]
				}
			}
			sum += chance
		}
		logLikelihood += packets * math.Log(sum)
	}
	return logLikelihood
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, not %g", what, got, want)
	}
}

func TestTheLikelihoodAndItsGradientAreThoseOfExhaustiveSearch(t *testing.T) {
	const step = 1e-7
	e := randomEvidence(chunkRows + 30)
	for _, tree := range []Tree{sampleTree(), sampleTree()[0].Below} {
		m := e.model(tree)
		gradient := make([]float64, len(m.links))
		want := exhaustively(tree, e)
		near(t, "the log-likelihood", m.gradient(gradient), want, 1e-6)
		for k, link := range m.links {
			link.Loss += step
			near(t, fmt.Sprint("slope ", k), gradient[k], (exhaustively(tree, e)-want)/step, 0.5)
			link.Loss -= step
		}
	}
}

func TestHundredsOfLosersDoNotOverflow(t *testing.T) {
	const receivers = 400
	top := router(0.01)
	e := &Evidence{Packets: []float64{1}}
	for r := range receivers {
		top.Below = append(top.Below, leaf(r, 1e-4))
		e.Odds = append(e.Odds, []float64{Certain})
	}
	got := e.model(Tree{top}).sweep(func(*chunk) {})
	near(t, "the log-likelihood", got, math.Log(0.01)+receivers*math.Log(Certain), 1e-6)
}

func TestTwoReceiversHaveTheClosedFormOfCaceres(t *testing.T) {
	const both, onlyFirst, onlySecond, neither = 900.0, 30.0, 50.0, 20.0 // who got the packet
	e := &Evidence{
		Packets: []float64{both, onlyFirst, onlySecond, neither},
		Odds:    [][]float64{{0, 0, Certain, Certain}, {0, Certain, 0, Certain}},
	}
	top := router(0, leaf(0, 0), leaf(1, 0))
	e.Fit(Tree{top})
	near(t, "the shared loss", top.Loss, 1-(both+onlyFirst)*(both+onlySecond)/both/1000, 1e-4)
	near(t, "the first's", top.Below[0].Loss, onlySecond/(both+onlySecond), 1e-4)
	near(t, "the second's", top.Below[1].Loss, onlyFirst/(both+onlyFirst), 1e-4)
}

func TestOneLinkHasTheBinomialsInterval(t *testing.T) {
	link := leaf(0, 0)
	e := &Evidence{Packets: []float64{9600, 400}, Odds: [][]float64{{0, Certain}}}
	got := e.Estimate(Tree{link}, nil)[link]
	near(t, "the lower end", got.Low, 0.03624, 5e-5) // Clopper and Pearson's
	near(t, "the upper end", got.High, 0.04402, 1e-4)
	near(t, "the losses", got.Losses, 400, 0.1)

	rival := &Evidence{Packets: []float64{9580, 420}, Odds: e.Odds}
	near(t, "the width beside a rival", e.Estimate(Tree{link}, rival)[link].High-link.Loss, 0.00564, 1e-4)

	e.Packets = []float64{10_000, 0}
	near(t, "the upper end with no loss", e.Estimate(Tree{link}, nil)[link].High, 3e-4, 1e-6)
}

func TestBurstsAreMeasuredAndWidenTheInterval(t *testing.T) {
	link := leaf(0, 0)
	e := &Evidence{Packets: []float64{9600, 400}, Odds: [][]float64{{0, Certain}}}
	e.Neighbours = []Neighbours{{First: 1, Second: 1, Count: 22}} // and 16 by chance
	plain := e.Estimate(Tree{link}, nil)[link]
	e.Neighbours[0].Count = 320
	bursty := e.Estimate(Tree{link}, nil)[link]
	near(t, "the length by chance", plain.BurstLength, 0, 0)
	near(t, "the length", bursty.BurstLength, 5, 0.01)
	near(t, "the widening", (bursty.High-bursty.Low)/(plain.High-plain.Low), 3, 0.01)
}

func shapeOf(t *testing.T, e *Evidence) string {
	return spell(Must(e.Shape(t.Context(), 2, func(float64) {})))
}

func TestTheShapeHasTheLinksThatEarnTheirPrice(t *testing.T) {
	star := Tree{leaf(0, 0.01), leaf(1, 0.1), leaf(2, 0.03), leaf(3, 0.02)}
	for _, c := range []struct {
		e    *Evidence
		want string
	}{
		{exact(sampleTree(), 6, 10_000), spell(sampleTree())},
		{exact(sampleTree(), 6, 200), "((0 1 2) 3 4 5)"},
		{exact(star, 4, 1e6), "0 1 2 3"},
		{exact(star[:1], 1, 100), "0"},
	} {
		if got := shapeOf(t, c.e); got != c.want {
			t.Errorf("got %s, not %s", got, c.want)
		}
	}
}

func TestTheSearchMendsAWrongStart(t *testing.T) {
	s := &search{Evidence: exact(sampleTree(), 6, 10_000), ctx: t.Context(), workers: 1, price: 6}
	s.top = router(0, router(0, leaf(0, 0), leaf(1, 0), leaf(2, 0), leaf(5, 0)), leaf(3, 0), leaf(4, 0))
	for range 3 {
		Must(s.prune())
		Must(0, s.grow())
	}
	Must(s.prune())
	if got := spell(Tree{s.top}); got != spell(sampleTree()) {
		t.Errorf("got %s", got)
	}
}

func TestATrialGainsWhatAFitOfTheWholeTreeDoes(t *testing.T) {
	truth := router(0.1, router(0.2, router(0.02, leaf(0, 0.1), leaf(1, 0.2)), leaf(2, 0.1)), leaf(3, 0.1))
	e := exact(Tree{truth}, 4, 10_000)
	inner := router(0, leaf(0, 0), leaf(1, 0))
	above := router(0, inner, leaf(2, 0))
	top := router(0, above, leaf(3, 0))
	with := e.Fit(Tree{top})
	local := &trial{above: above, inner: inner, group: inner.Below, others: above.Below[1:]}
	e.snapshot(top).judge(local)
	above.dissolve(inner)
	want := with - e.Fit(Tree{top})
	near(t, "the gain", local.gain, want, 0.01*want)
	near(t, "the loss", local.loss, 0.02, 2e-4)
}

func TestTheStartJoinsThoseThatLoseTogether(t *testing.T) {
	binary := Tree{router(0.02, router(0.05, leaf(0, 0.01), leaf(1, 0.1)), router(0.01, leaf(2, 0.2), leaf(3, 0.04)))}
	e := exact(binary, 4, 10_000)
	if got := spell(Tree{e.group()}); got != spell(binary) {
		t.Errorf("got %s", got)
	}
	// With a shared loss s, two receivers' covariance is s / (1 - s) times the chances that each gets a packet.
	const shared = 1 - 0.98*0.95
	near(t, "the covariance", e.sharedLoss().At(0, 1), shared*(1-shared)*0.99*0.9, 1e-9)
}
