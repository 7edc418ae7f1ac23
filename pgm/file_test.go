package pgm

import (
	"fmt"
	"math"
	"testing"

	"pgmsim/internal/base/packetsize"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

// fileOver sends packets of 1,000 bytes, one each millisecond, with no SPMs in their way.
func fileOver(rows string, bytes int64) Scenario {
	s := scenario(treeOf(rows), "local", 0)
	s.Traffic = Traffic{RateBps: 8e6, PacketBytes: 1000, FileBytes: bytes}
	s.Settings.SPMInterval = 0
	s.Settings.Heartbeats = nil
	return s
}

func transmitMs(payloadBytes int, bps float64) float64 {
	return float64(payloadBytes+packetsize.Header) * 8000 / bps
}

func checkFinish(t *testing.T, s Scenario, wantMs ...float64) *Result {
	t.Helper()
	r := Must(Run(t.Context(), s))
	latestMs := 0.0
	for i, ms := range wantMs {
		if got := r.Receivers[i].FinishedMs; got != ms && !(math.Abs(got-ms) < 1e-5) {
			t.Errorf("%s finishes at %v, not %v", s.Tree.ID(r.Receivers[i].Node), got, ms)
		}
		latestMs = max(latestMs, r.Receivers[i].FinishedMs)
	}
	equal(t, "the run's finish", r.FinishedMs, latestMs)
	return r
}

func TestAFileOnALosslessTreeFinishesWhenItsLastPacketComes(t *testing.T) {
	const rows = "s,a,10,0,1e8\na,r1,20,0,1e8\na,r2,5,0,1e7\n"
	for bytes, last := range map[int64]struct{ leavesMs, bytes int }{
		1: {0, 1}, 1000: {0, 1000}, 5_000_000: {4999, 1000}, 5_000_900: {5000, 900},
	} {
		atA := float64(last.leavesMs) + transmitMs(last.bytes, 1e8) + 10
		r := checkFinish(t, fileOver(rows, bytes),
			atA+transmitMs(last.bytes, 1e8)+20, atA+transmitMs(last.bytes, 1e7)+5)
		equal(t, "packets", r.Sent, last.leavesMs+1)
		equal(t, "sending time", r.SendingTime, sim.Time(last.leavesMs)*ms)
	}
}

// It takes far longer than the usual drain of a minute.
func TestAFileOverASlowLinkFinishesWhenAllOfItHasCrossed(t *testing.T) {
	s := fileOver("s,a,10,0,1e8\na,r1,20,0,1e5\na,r2,5,0,1e8\n", 2_000_300)
	slowMs := transmitMs(1000, 1e8) + 10 + 2000*transmitMs(1000, 1e5) + transmitMs(300, 1e5) + 20
	checkFinish(t, s, slowMs, 2000+2*transmitMs(300, 1e8)+15)

	s.Traffic.Drain = 60 * sim.Second
	checkFinish(t, s, math.Inf(1), 2000+2*transmitMs(300, 1e8)+15)
}

func TestAFileWaitsForTheRateLimitAndForItsReader(t *testing.T) {
	s := fileOver("s,r,10,0,1e15\n", 1_000_000)
	s.Settings.RateLimitBps = 80e3
	s.Settings.Bucket = Capacity{Packets: 1}
	checkFinish(t, s, 999*100+10)

	s.Settings.RateLimitBps = 0
	s.Hosts = []Host{{Node: 1, ReadsPerSecond: 5}}
	checkFinish(t, s, 10+999*200)
}

// The sender's rate is shared by all its transmissions, whose number for each packet is the largest of the
// receivers' geometric counts.
func TestAFileOnAStarTakesTheClosedFormOfTransmissions(t *testing.T) {
	const loss, packets = 0.05, 20_000
	for _, receivers := range []int{1, 10, 200} {
		s := star(receivers, loss, 0)
		s.Traffic = Traffic{RateBps: 500e3, PacketBytes: 1000, FileBytes: packets * 1000}
		s.Settings.RateLimitBps = TrafficRate
		s.Settings.RepairsInLimit = true
		s.Settings.Bucket = Capacity{Packets: 1}
		// The hold gathers all the NAKs of a round, and the wait outlasts it.
		s.Settings.RepairToSubgroup = true
		s.Settings.RepairHold = sim.Second
		s.Settings.DataWait = Wait{Fixed: 2 * sim.Second}
		transmissions := 1 + meanOfLargest(receivers, func(n float64) float64 { return 1 - math.Pow(loss, n+1) })
		r := Must(Run(t.Context(), s))
		within(t, fmt.Sprint("sending to ", receivers), r.SendingTime.Ms(), packets*16*transmissions, 0.01)
		within(t, fmt.Sprint("the finish of ", receivers), r.FinishedMs, packets*16*transmissions, 0.02)
	}
}

func TestAnAbsentReceiverFinishesAStreamButNoFile(t *testing.T) {
	s := fileOver("s,r1,10,0,1e15\ns,r2,20,0,1e15\n", 100_000)
	s.Hosts = []Host{{Node: 2, JoinsAt: 50 * ms}}
	checkFinish(t, s, 109, math.Inf(1))

	s.Traffic.FileBytes = 0
	s.Traffic.Packets = 100
	checkFinish(t, s, 109, 119)
}

func TestTheFinishCountsFromTheFirstOffer(t *testing.T) {
	s := line(0)
	s.Traffic.Recording = Must(Record(func(yield func(Message, error) bool) {
		_ = yield(Message{At: 70 * ms, Bytes: 5}, nil) && yield(Message{At: 100 * ms, Bytes: 5}, nil)
	}))
	checkFinish(t, s, 40)
}

func TestTheFinishIsTheLatestDelivery(t *testing.T) {
	finite := 0
	for seed := range uint64(100) {
		s := randomScenario(seed)
		s.oneMessageToAPacket()
		s.Traffic.FileBytes = 0
		r, delays := simulate(t, s)
		latest := map[string]sim.Time{}
		for d, delay := range delays {
			latest[d.receiver] = max(latest[d.receiver], r.Packets[d.seq].SentAt+delay)
		}
		for _, receiver := range r.Receivers {
			wantMs := math.Inf(1)
			if receiver.AppLost == 0 {
				wantMs = latest[s.Tree.ID(receiver.Node)].Ms()
				finite++
			}
			equal(t, fmt.Sprint("the finish with seed ", seed), receiver.FinishedMs, wantMs)
		}
	}
	if finite < 200 {
		t.Errorf("only %d receivers finished", finite)
	}
}
