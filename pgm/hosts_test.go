package pgm

import (
	"math"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
	"pgmsim/topology"
)

func (s *Scenario) resultOf(r *Result, id string) ReceiverResult {
	for _, receiver := range r.Receivers {
		if receiver.Node == s.node(id) {
			return receiver
		}
	}
	panic(id + " is no receiver")
}

// Message n reaches r2 at 15 + 16n and is read at 15 + 20n, so the six wait 4 x 2.5 ms on average. r1 is not held up.
func TestASlowReaderFallsBehindAlone(t *testing.T) {
	for _, host := range []Host{{ReadsPerSecond: 50}, {ReadBps: 400e3}} {
		s := small("local", false)
		host.Node = s.node("r2")
		s.Hosts = []Host{host}
		r := Must(Run(t.Context(), s))
		within(t, "slow mean", s.resultOf(r, "r2").AppMeanMs, 25, exactly)
		within(t, "slow maximum", s.resultOf(r, "r2").AppMaxMs, 35, binned)
		within(t, "other mean", s.resultOf(r, "r1").AppMeanMs, 30, exactly)
	}
}

// Of a burst of 10, one message is read at once and 3 wait. The other 6 are dropped. The heartbeat shows that at 110,
// when the buffer is empty again, and so 4 of their repairs fit at 130. The last 2 are asked for again at 156.
func TestAFullBufferDropsDataThatIsThenRepaired(t *testing.T) {
	for _, buffer := range []Capacity{{Packets: 3}, {Bytes: 3500}, {Time: 48 * ms}} {
		s := line(10)
		s.Traffic.BurstMessages = 10
		s.Settings.Heartbeats = []sim.Time{100 * ms}
		s.Hosts = []Host{{Node: s.node("r"), ReadsPerSecond: 1000, Buffer: buffer}}
		r := Must(Run(t.Context(), s))
		equal(t, "drops", r.BufferDrops, 6+2)
		equal(t, "lost", r.App.Lost, 0)
		const sumMs = 10 + 11 + 12 + 13 + 130 + 131 + 132 + 133 + 176 + 177
		within(t, "mean delay", r.App.MeanMs, sumMs/10.0, exactly)
	}
}

// Both lose packet 0, and r1 gets the repair for r2's NAK: 31 + 15 + 30. Packet 2, which r1 alone loses, never comes.
func TestAPassiveReceiverGetsOnlyWhatOthersAskFor(t *testing.T) {
	s := small("hrm", false)
	s.Hosts = []Host{{Node: s.node("r1"), Passive: true}}
	s.drop("s", "a", ODATA, 1)
	s.drop("a", "r1", ODATA, 2)
	r, delays := simulate(t, s)
	within(t, "repair", delays[delivery{seq: 0, receiver: "r1"}].Ms(), 76, exactly)
	equal(t, "NAKs at the sender", r.SenderNAKs, 1)
	equal(t, "passive NAKs", s.resultOf(r, "r1").NAKs, 0)
	equal(t, "packet 2 misses", r.Packets[2].Missing, 1)
	equal(t, "the other's losses", s.resultOf(r, "r2").AppLost, 0)
}

// Of a burst of 10, one packet takes the link and 3 wait. Nothing reveals the other 6. The link beside it takes all.
func TestAQueueForOneLink(t *testing.T) {
	for _, queue := range []Capacity{{Packets: 3}, {Bytes: 3500}} {
		s := line(10)
		s.Tree = treeOf("s,a,10,0,1e15\na,r1,1,0,8e6\na,r2,1,0,8e6\n")
		s.Traffic.BurstMessages = 10
		s.LinkSettings = []LinkSetting{{Node: s.node("r1"), Queue: queue}}
		r := Must(Run(t.Context(), s))
		equal(t, "drops", r.QueueDrops, 6)
		equal(t, "behind the queue", s.resultOf(r, "r1").Delivered, 4)
		equal(t, "beside it", s.resultOf(r, "r2").Delivered, 10)
	}
}

// Both links lose a tenth. Independent losses come in runs of 1 / 0.9.
func TestABurstLengthForOneLink(t *testing.T) {
	const packets = 100_000
	s := line(packets)
	s.Tree = treeOf("s,r1,1,0.1\ns,r2,1,0.1\n")
	s.Hosts = []Host{{Node: s.node("r1"), Passive: true}, {Node: s.node("r2"), Passive: true}}
	s.Settings.NCFRetries = 0
	s.LinkSettings = []LinkSetting{{Node: s.node("r1"), BurstLength: 5}}
	next := make([]int, s.Tree.Len())
	runs := make([]float64, s.Tree.Len())
	s.OnDelivery = func(seq, receiver int, _ sim.Time) {
		if seq > next[receiver] {
			runs[receiver]++
		}
		next[receiver] = seq + 1
	}
	r := Must(Run(t.Context(), s))
	for id, want := range map[string]float64{"r1": 5, "r2": 1 / 0.9} {
		lost := float64(s.resultOf(r, id).AppLost)
		within(t, id+": loss", lost/packets, 0.1, 0.08)
		within(t, id+": mean run", lost/runs[s.node(id)], want, 0.06)
	}
}

// The first outage takes packets 1 and 2, but not packet 0, which is under way, nor packet 3, which leaves as it ends.
// The second takes their NAKs at 58. They go again after 26 ms, and the repairs arrive at 104.
func TestAnOutageLosesWhatStartsInItEitherWay(t *testing.T) {
	s := line(4)
	outages := []Outage{{From: 5 * ms, Until: 48 * ms}, {From: 55 * ms, Until: 60 * ms}}
	s.LinkSettings = []LinkSetting{{Node: s.node("r"), Outages: outages}}
	r, naks := observe(t, s, NAK)
	equalList(t, "NAKs", naks.timesMs, 58, 58, 84, 84)
	for seq, wantMs := range []float64{10, 104 - 16, 104 - 32, 10} {
		within(t, "delay", r.Packets[seq].Makespan.Ms(), wantMs, exactly)
	}
}

// The back-off is uniform up to 4 ms and two round trips of 20. Each NAK follows a gap that shows at 16 + 10.
func TestABackoffInRoundTrips(t *testing.T) {
	const seeds, mostMs = 1000, 44
	var sumMs, longestMs float64
	s := line(2)
	s.Settings.NAKBackoff = 4 * ms
	s.Settings.BackoffRoundTrips = 2
	s.drop("s", "r", ODATA, 1)
	for s.Seed = range uint64(seeds) {
		backoffMs := Must(Run(t.Context(), s)).Packets[0].Makespan.Ms() - 26 - 20
		sumMs += backoffMs
		longestMs = max(longestMs, backoffMs)
	}
	standardError := 1 / math.Sqrt(3*seeds) // as a share of the mean
	within(t, "mean", sumMs/seeds, mostMs/2, 3*standardError)
	within(t, "longest", longestMs, mostMs, 0.01)
}

// From the gap at 26, a lost NAK waits 50, 100 and 200. After a lost repair, each wait starts with the NCF, 20 later.
func TestWaitsGrowWithEachTimeout(t *testing.T) {
	for kind, wantMs := range map[Kind][]float64{NAK: {26, 76, 176, 376}, RDATA: {26, 96, 216, 436}} {
		s := line(2)
		s.Settings.NCFWait = Wait{Fixed: 50 * ms}
		s.Settings.DataWait = Wait{Fixed: 50 * ms}
		s.Settings.WaitGrowth = 2
		s.drop("s", "r", ODATA, 1)
		for nth := 1; nth <= 3; nth++ {
			if kind == NAK {
				s.drop("r", "s", kind, nth)
			} else {
				s.drop("s", "r", kind, nth)
			}
		}
		r, naks := observe(t, s, NAK)
		equalList(t, "NAKs", naks.timesMs, wantMs...)
		within(t, "delay", r.Packets[0].Makespan.Ms(), wantMs[3]+20, exactly)
	}
}

func twoWays(down, up string) *topology.Tree {
	return treeOf("s,r," + down + "\nr,s," + up + "\n")
}

// The gap shows at 26. The NAK's 32 bytes take 4 ms at 64 kbit/s and then 30 on the way up, and the repair 10 down.
// A wait of 1.25 round trips of 40, and 1 ms, outlasts that.
func TestANAKTakesTheDelayAndBandwidthOfTheWayUp(t *testing.T) {
	s := line(2)
	s.Tree = twoWays("10,0,1e15", "30,0,64e3")
	s.drop("s", "r", ODATA, 1)
	r := Must(Run(t.Context(), s))
	within(t, "delay", r.Packets[0].Makespan.Ms(), 26+4+30+10, exactly)
	equal(t, "NAKs", r.NAKs, 1)
}

func TestANAKMeetsTheLossOfTheWayUp(t *testing.T) {
	s := line(20_000)
	s.Tree = twoWays("10,0.2,1e15", "10,0.4,1e15")
	r := Must(Run(t.Context(), s))
	within(t, "NAKs that arrive", float64(r.SenderNAKs)/float64(r.NAKs), 0.6, 0.03)
}
