package infer

import (
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/topology"
)

var (
	wan = recipe{receivers: 10, mostFanout: 4,
		delayMs: topology.Range{Low: 1, High: 15}, loss: topology.Range{Low: 0.001, High: 0.03}}
	metro = recipe{receivers: 10, mostFanout: 4,
		delayMs: topology.Range{Low: 0.2, High: 2}, loss: topology.Range{Low: 0.001, High: 0.03}}
	lan = recipe{receivers: 10, mostFanout: 4,
		delayMs: topology.Range{Low: 0.05, High: 0.05}, loss: topology.Range{Low: 0.001, High: 0.03}}
)

type condition struct {
	name        string
	burstLength float64
	dropShare   float64
	speedUp     float64 // of the traffic, if it is above 1
}

var conditions = []condition{
	{name: "plain"}, {name: "bursts", burstLength: 3}, {name: "drops", dropShare: 0.01}, {name: "fast", speedUp: 20},
}

// Which files an inference gets.
const (
	allCaptures = iota
	halfOfThem
	publishers
	publishersAndShape
	mixes
)

var mixNames = [mixes]string{"all", "half", "publisher", "shape"}

// study scores each mix on the same sessions.
func study(t testing.TB, r recipe, c condition, sessions, packets int) (scores [mixes]score) {
	for seed := range uint64(sessions) {
		s := scenarioOn(r.draw(seed), packets, seed)
		s.Traffic.RateBps *= max(c.speedUp, 1)
		s.Links.BurstLength = c.burstLength
		captured := capture(t, s)
		captured.drop(c.dropShare)
		receivers := s.Tree.Receivers()
		for mix := range mixes {
			var subscribers []int
			for i, v := range receivers {
				if mix == allCaptures || mix == halfOfThem && i%2 == 0 {
					subscribers = append(subscribers, v)
				}
			}
			request := captured.request(subscribers...)
			if mix == publishersAndShape {
				request.Shape = &Shape{graph: s.Tree.Graph(), withDelays: true}
			}
			scores[mix].add(Must(Run(t.Context(), request)).network, s.Tree)
		}
	}
	return scores
}

func TestIntervalsCoverTheTruthAndFalseLinksAreRare(t *testing.T) {
	Long(t)
	const sessions, packets = 4, 5000
	for _, c := range conditions {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			for mix, s := range study(t, wan, c, sessions, packets) {
				// Of about 55 links, 95% is 52 with a deviation of 2.
				if s.coverage() < 0.86 || mix != publishersAndShape && s.falseLinks > 0 || s.missed > s.trueInner/3 {
					t.Errorf("%s: %+v", mixNames[mix], s)
				}
			}
		})
	}
}

// On a LAN, a shared loss gets one NAK. Counting NAKs would give a third of the loss on the shared link.
func TestSilencedLosersAreAllowedFor(t *testing.T) {
	tree := treeOf("10.0.0.1,r,0.05,0.04\nr,10.0.0.2,0.05,0.01\nr,10.0.0.3,0.05,0.01\nr,10.0.0.4,0.05,0.01\n")
	n := Must(Run(t.Context(), capture(t, scenarioOn(tree, 30_000, 1)).request()))
	var s score
	s.add(n.network, tree)
	if s.missed > 0 || s.covered != 4 || s.worstLoss > 0.003 {
		t.Errorf("%+v", s)
	}
	wantCaveat(t, n, "one NAK silences the rest")
}

func TestAnIntervalAllowsForALinkThatTheSearchMisses(t *testing.T) {
	tree := treeOf("10.0.0.1,r,0.05,0.002\nr,10.0.0.2,0.05,0.005\nr,10.0.0.3,0.05,0.005\n10.0.0.1,10.0.0.4,0.05,0.01\n")
	var s score
	s.add(Must(Run(t.Context(), capture(t, scenarioOn(tree, 10_000, 1)).request())).network, tree)
	if s.missed != 1 || s.covered != 3 {
		t.Errorf("%+v", s)
	}
}

// BenchmarkCoverage gives the rates in docs/background/agreement.md.
func BenchmarkCoverage(b *testing.B) {
	const sessions, packets = 100, 20_000
	for i, r := range []recipe{wan, metro, lan} {
		for _, c := range conditions {
			b.Run([]string{"wan", "metro", "lan"}[i]+"/"+c.name, func(b *testing.B) {
				for b.Loop() {
					for mix, s := range study(b, r, c, sessions, packets) {
						b.Logf("%-9s covered %.1f%% of %d; false %d of %d; missed %d of %d; losses %+.1f%%",
							mixNames[mix], 100*s.coverage(), s.links, s.falseLinks, s.inner, s.missed, s.trueInner,
							100*(s.foundSum/s.trueSum-1))
					}
				}
			})
		}
	}
}
