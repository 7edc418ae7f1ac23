package results

import (
	"fmt"
	"strings"
	"testing"

	"pgmsim/internal/record/pb"
)

// onTree gives a run receivers with some p99.9. The p99 of each is 10 less, its mean 20 less, and its NAKs 30 fewer.
func (m *madeUp) onTree(point, repetition int, digest, ids string, p999Ms ...float64) *pb.Receivers {
	r := m.records[point][repetition]
	r.Run.TopologyDigest = digest
	r.ReceiverIds = strings.Fields(ids)
	all := &pb.Receivers{AppP999Ms: p999Ms, AppLost: make([]uint64, len(p999Ms))}
	for i, ms := range p999Ms {
		all.AppP99Ms = append(all.AppP99Ms, ms-10)
		all.AppMeanMs = append(all.AppMeanMs, ms-20)
		all.Naks = append(all.Naks, uint64(max(ms-30, 0)))
		all.ModelDelayMs = append(all.ModelDelayMs, float64(20+i))
		all.MeanDelayMs = append(all.MeanDelayMs, float64(30+2*i))
		all.DeliveredPackets = append(all.DeliveredPackets, 1)
	}
	r.Receivers = all
	return all
}

func TestReceiversRankByTailThenLossesThenMean(t *testing.T) {
	m := sweepOf(2).simulated().reported().set(0, "app_lost", 0, 3)
	m.onTree(0, 0, "tree", "a b c d e", 100, 100, 100, 300, 400).AppMeanMs[1] = 90
	second := m.onTree(0, 1, "tree", "a b c d e", 200, 200, 200, 100, 0)
	second.AppLost[2] = 3
	second.AppExcused = []uint64{0, 0, 0, 0, 9} // so e has delays in only one run
	check(t, "the rows", rowsOf(m.summary(t).receiverView(4)), []string{
		"e | 380.0 | 390.0 | 400.0 | 0 | 185", "d | 180.0 | 190.0 | 200.0 | 0 | 170",
		"c | 130.0 | 140.0 | 150.0 | 1.5 | 120", "b | 135.0 | 140.0 | 150.0 | 0 | 120",
	})
}

func TestANameOnAnotherTreeIsAnotherReceiver(t *testing.T) {
	m := sweepOf(4).simulated().reported()
	m.onTree(0, 0, "one", "a b", 100, 200)
	m.onTree(0, 1, "one", "a b", 120, 220)
	m.onTree(0, 2, "two", "a b", 300, 50)
	m.onTree(0, 3, "two", "a c", 60, 150)
	check(t, "the rows", rowsOf(m.summary(t).receiverView(3)), []string{
		"a | repetition 2 | 280.0 | 290.0 | 300.0 | 0 | 270", "b | 2 runs | 190.0 | 200.0 | 210.0 | 0 | 180",
		"c | repetition 3 | 130.0 | 140.0 | 150.0 | 0 | 120",
	})
}

func TestEachSiteShowsItsOwnWorst(t *testing.T) {
	for _, c := range []struct {
		ids, worse, better string
		listed             []string
		modelMs            []float64
	}{
		{ids: "ny-1 ny-2 ny-3 x-1 x-2", worse: "x (2) | x-1", better: "ny (3) | ny-2"},
		{ids: "a b c d e", listed: strings.Fields("p p p q q"), worse: "q (2) | d", better: "p (3) | b"},
		{
			ids: "a b c d e", modelMs: []float64{10, 15, 12, 23.4, 24},
			worse: "from 23 ms away (2) | d", better: "from 10 ms away (3) | b",
		},
	} {
		m := sweepOf(2).simulated().reported().loses(0, 1, 12)
		for repetition := range 2 {
			all := m.onTree(0, repetition, "tree", c.ids, 100, 200, 150, 400, 300)
			all.AppLost, all.Site, all.ModelDelayMs = []uint64{1, 2, 0, 4, 5}, c.listed, c.modelMs
			all.DeliveredPackets = nil
		}
		check(t, "the rows", rowsOf(m.summary(t).receiverView(1)), []string{
			c.worse + " | 380.0 | 390.0 | 400.0 | 4 | 370 | 9", c.better + " | 180.0 | 190.0 | 200.0 | 2 | 170 | 3",
		})
	}
}

func TestASiteKeepsItsTenWorst(t *testing.T) {
	var at site
	for i := range 13 {
		at.offer(ranked{figures: figures{p999Ms: float64(i * 5 % 13)}})
	}
	var tailsMs []float64
	for _, r := range at.worst {
		tailsMs = append(tailsMs, r.p999Ms)
	}
	check(t, "the tails", tailsMs, []float64{12, 11, 10, 9, 8, 7, 6, 5, 4, 3})
}

func TestReceiversThatTieKeepTheirOrder(t *testing.T) {
	var at site
	at.offer(ranked{id: "first"})
	at.offer(ranked{id: "second"})
	check(t, "the worst", at.worst[0].id, "first")
}

func TestThereAreAtMost24Sites(t *testing.T) {
	var sites []string
	for i := range 25 {
		sites = append(sites, fmt.Sprint(i), fmt.Sprint(i))
		check(t, fmt.Sprint(i+1, " sites"), areFew(sites), i > 0 && i < 24)
	}
}
