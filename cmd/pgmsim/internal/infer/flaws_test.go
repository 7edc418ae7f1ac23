package infer

import (
	"encoding/binary"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/pgmwire"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file has captures and sessions that break the method's assumptions.

func wantCovered(t *testing.T, n *Inference) {
	t.Helper()
	var s score
	s.add(n.network, treeOf(forkRows))
	if s.falseLinks+s.missed > 0 || s.covered < 5 {
		t.Errorf("%+v in\n%s", s, n.networkTable().Text(100))
	}
}

func TestAHoleInACaptureIsLeftOut(t *testing.T) {
	for _, node := range []int{0, first} {
		captured := capture(t, fork(nil))
		captured.edit(node, func(f []byte) bool { return timeOf(f) < 2*sim.Second || timeOf(f) > 5*sim.Second })
		n, dir := write(t, captured.request(first))
		wantCovered(t, n)
		wantCaveat(t, n, map[int]string{0: "has itself dropped 38%", first: "dropped everything for a while"}[node])
		near(t, "the share missed", Table(t, filepath.Join(dir, receiversFile))[1].Float("missed_share"), 0.059, 0.004)
		if len(n.unrepaired) > 0 || slices.Contains(n.differing(), "repairs") {
			t.Error(n.Text("", 0))
		}
	}
}

func TestAClockThatIsSetSpoilsOnlyTheMakespan(t *testing.T) {
	captured := capture(t, fork(nil))
	captured.edit(first, func(frame []byte) bool {
		if timeOf(frame) > 3*sim.Second {
			binary.BigEndian.PutUint32(frame[secondsAt:], binary.BigEndian.Uint32(frame[secondsAt:])+1)
		}
		return true
	})
	n := Must(Run(t.Context(), captured.request(first, second)))
	wantCovered(t, n)
	near(t, "the delay", n.witnesses[0].delay.ms, 17, 0.05)
	near(t, "the timed receivers", float64(n.timedReceivers()), 1, 0)
	wantCaveat(t, n, "At 10.0.0.2, the clock was set")
}

func TestLostNAKsShowAtThePublisherAlone(t *testing.T) {
	s := fork(func(s *pgm.Scenario) { s.Links.UpLoss, s.Traffic.Packets = 0.15, 20_000 })
	n := Must(Run(t.Context(), capture(t, s).request()))
	wantCovered(t, n)
	wantInConfig(t, n, "upstream_loss: 1")
}

func TestARateLimitIsNotTakenForLibzmqsPace(t *testing.T) {
	n := Must(Run(t.Context(), capture(t, fork(func(s *pgm.Scenario) {
		s.Settings.RepairPace = ""
		s.Settings.RepairLimitBps = 50e3
	})).request()))
	wantInConfig(t, n, "profile: openpgm")
	wantCaveat(t, n, "Many repairs leave late")
}

func TestWhatTheUserGivesIsWeighed(t *testing.T) {
	r := capture(t, fork(nil)).request()
	r.Shape = shapeOf(t, "from,to,delay_ms\np,a,500\na,10.0.0.2,1\na,b,1\nb,10.0.0.3,1\nb,10.0.0.4,1\n")
	r.Backoff = 20 * ms
	n, _ := write(t, r)
	if !strings.Contains(n.verdict(), "refute the given shape") || n.hasPassed() {
		t.Error(n.verdict())
	}
	wantCaveat(t, n, "far from the shape's")
	wantCaveat(t, n, "show a back-off of 50ms")
}

func TestAnOutageAndAFullSocketAreNamed(t *testing.T) {
	n := Must(Run(t.Context(), capture(t, fork(func(s *pgm.Scenario) {
		s.LinkSettings = []pgm.LinkSetting{{Node: lone, Outages: []pgm.Outage{{From: sim.Second, Until: 1200 * ms}}}}
		s.Hosts = []pgm.Host{{Node: first, ReadsPerSecond: 480, Buffer: pgm.Capacity{Packets: 100}}}
	})).request(lone, first)))
	wantCaveat(t, n, "10.0.0.4, 50 packets or more were lost in a row")
	wantCaveat(t, n, "At 10.0.0.2, packets were asked for that the file shows as received")
}

func TestAShortCaptureCountsAsMuchAsALongOneInTheMeanDelay(t *testing.T) {
	captured := capture(t, fork(nil))
	whole := Must(Run(t.Context(), captured.request(lone, second))).observed()
	captured.edit(lone, func(frame []byte) bool { return timeOf(frame) > 6*sim.Second })
	n := Must(Run(t.Context(), captured.request(lone, second)))
	near(t, "the mean delay", n.observed().meanDelayMs, whole.meanDelayMs, 0.5)
	// Only the packets that both captures cover have a makespan.
	sumMs := 0.0
	const firstCovered = 2994 // 13 ms before 6 s
	s := captured.Scenario
	longest := make([]sim.Time, s.Traffic.Packets)
	s.OnDelivery = func(seq, receiver int, delay sim.Time) {
		if receiver != first {
			longest[seq] = max(longest[seq], delay)
		}
	}
	Must(pgm.Run(t.Context(), s))
	for _, makespan := range longest[firstCovered:] {
		sumMs += makespan.Ms()
	}
	near(t, "the makespan", n.makespans.MeanMs, sumMs/float64(len(longest)-firstCovered), 0.05)
	if record := n.witnesses[2].Record; record.First != firstCovered || record.Holes != nil {
		t.Errorf("the capture starts at %d, with the holes %v", record.First, record.Holes)
	}
	wantCovered(t, n)
}

// At 20,000 packets a second, a receiver has dozens of gaps at once, and asks for none of them early.
func TestARoundTripShowsInTheLongestWaitsToo(t *testing.T) {
	r := capture(t, fork(func(s *pgm.Scenario) { s.Traffic.RateBps, s.Traffic.Packets = 5120e3, 40_000 })).request()
	r.Backoff = 50 * ms
	n := Must(Run(t.Context(), r))
	wantCovered(t, n)
	for i, delayMs := range []float64{17, 21, 13} {
		near(t, "a delay", n.witnesses[i].delay.ms, delayMs, 1.5)
	}
}

func TestANAKThatIsHeldUpIsNotLost(t *testing.T) {
	captured := capture(t, fork(nil))
	naks := 0
	captured.edit(first, func(frame []byte) bool {
		if naks++; frame[typeAt] == pgmwire.NAK && naks%4 == 0 && timeOf(frame)%sim.Second > 100*ms {
			binary.BigEndian.PutUint32(frame[nsAt:], uint32(timeOf(frame)%sim.Second-100*ms))
		}
		return true
	})
	n := Must(Run(t.Context(), captured.request(first)))
	near(t, "the NAKs that were lost", float64(n.witnesses[0].Record.LostAsks), 0, 0)
	near(t, "the delay", n.witnesses[0].delay.ms, 17, 0.05)
}

func TestReceiversThatSilenceEachOtherKeepTheirDistance(t *testing.T) {
	rows := "10.0.0.1,a,10,0.06\n"
	for host := range 6 {
		rows += fmt.Sprintf("a,10.0.1.%d,1,0\n", host)
	}
	s := scenarioOn(treeOf(rows), 20_000, 1)
	s.Traffic.RateBps = 1024e3
	s.Settings.Window = pgm.Capacity{}
	n := Must(Run(t.Context(), capture(t, s).request()))
	for _, w := range n.witnesses {
		near(t, "a delay", w.delay.ms, 11, 3)
	}
	wantCaveat(t, n, "so many gaps are open at once")
}

// On this tree, other receivers silence the longest waits of one, which alone would put it 4 ms too near.
func TestTheShortestWaitBoundsARoundTripFromTheLongest(t *testing.T) {
	Long(t)
	s := scenarioOn(wan.draw(7), 40_000, 7)
	s.Traffic.RateBps = 1280e3
	s.Settings.Window = pgm.Capacity{}
	r := capture(t, s).request()
	r.Backoff = 50 * ms
	var found score
	found.add(Must(Run(t.Context(), r)).network, s.Tree)
	near(t, "the worst error of a delay", found.worstMs, 0, 1.5)
}
