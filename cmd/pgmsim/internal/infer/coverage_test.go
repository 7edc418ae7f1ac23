package infer

import (
	"cmp"
	"fmt"
	"os"
	"strconv"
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
}

var conditions = []condition{{name: "plain"}, {name: "bursts", burstLength: 3}, {name: "drops", dropShare: 0.01}}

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

// BenchmarkCoverage gives the rates in docs/captures.md.
func BenchmarkCoverage(b *testing.B) {
	sessions, packets := Must(strconv.Atoi(cmp.Or(os.Getenv("S"), "100"))), 20_000
	for i, r := range []recipe{wan, metro, lan} {
		for _, c := range conditions {
			b.Run([]string{"wan", "metro", "lan"}[i]+"/"+c.name, func(b *testing.B) {
				for b.Loop() {
					for mix, s := range study(b, r, c, sessions, packets) {
						b.Log(fmt.Sprintf("%-9s covered %.1f%% of %d; false %d of %d; missed %d of %d; losses %+.1f%%; worst %.2f points, %.2f ms",
							mixNames[mix], 100*s.coverage(), s.links, s.falseLinks, s.inner, s.missed, s.trueInner,
							100*(s.foundSum/s.trueSum-1), 100*s.worstLoss, s.worstMs))
					}
				}
			})
		}
	}
}
