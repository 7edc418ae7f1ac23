package pgm

import (
	"math"
	"slices"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

// line is s -10- r, with no time to transmit, no back-off and no SPMs. A wait for an NCF or for data is 26 ms.
func line(packets int) Scenario {
	s := scenario(treeOf("s,r,10,0,1e15\n"), "local", packets)
	s.Settings.NAKBackoff = 0
	s.Settings.SPMInterval = 0
	s.Settings.Heartbeats = nil
	return s
}

// A crossing is the packets of one kind that started across a link.
type crossing struct {
	timesMs  []float64 // to 0.01 ms
	payloads []int
}

// observe runs a scenario twice: as a user would for the result, and with a trace for the packets.
func observe(t *testing.T, s Scenario, kind Kind) (*Result, crossing) {
	result := Must(Run(t.Context(), s))
	var c crossing
	s.OnEvent = func(e Event) {
		if e.OnLink && e.Kind == kind {
			c.timesMs = append(c.timesMs, math.Round(100*e.At.Ms())/100)
			c.payloads = append(c.payloads, e.PayloadBytes)
		}
	}
	Must(Run(t.Context(), s))
	return result, c
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func equalList[T comparable](t *testing.T, what string, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// exactly leaves room for rounding to nanoseconds, and binned for the width of a percentile's bin.
const (
	exactly = 1e-5
	binned  = 0.008
)

// A byte takes 1 µs, so packets of 1,016, 1,016 and 516 bytes are all there after 10 + 2.548 ms.
func TestAMessageIsWholeWithItsLastPacket(t *testing.T) {
	s := line(4)
	s.Tree = treeOf("s,r,10,0,8e6\n")
	s.Traffic.MessageBytes = 2500
	r, data := observe(t, s, ODATA)
	equalList(t, "payloads", data.payloads, slices.Repeat([]int{1000, 1000, 500}, 4)...)
	equal(t, "messages", r.App.Offered, 4)
	within(t, "delay", r.App.MeanMs, 12.548, exactly)
}

// The third fragment shows the gap at 10, and the repair is back at 30. The next message, at 40, is not held up.
func TestAMessageWaitsForTheRepairOfAFragment(t *testing.T) {
	s := line(2)
	s.Traffic.MessageBytes = 2500
	s.drop("s", "r", ODATA, 2)
	within(t, "delay", Must(Run(t.Context(), s)).App.MeanMs, (30+10)/2, exactly)
}

func TestALostFragmentLosesItsMessageAndNoOther(t *testing.T) {
	for nth := 4; nth <= 6; nth++ { // the three packets of the second message
		s := line(3)
		s.Traffic.MessageBytes = 2500
		s.Settings.DataRetries = 0
		s.drop("s", "r", ODATA, nth)
		s.drop("s", "r", RDATA, 1)
		r := Must(Run(t.Context(), s))
		equal(t, "lost packets", r.Lost, Losses{DataRetries: 1})
		equal(t, "lost messages", r.App.Lost, 1)
	}
}

// With ZeroMQ's framing a message of 100 bytes takes 102, and a full packet 1,010. So 25 are 2 x 1,010 + 530.
// The second packet has bytes 1,010 to 2,019, which belong to messages 9 to 19.
func TestPackingFillsPacketsAndALossTakesAllThatTouchOne(t *testing.T) {
	s := line(25)
	s.Traffic.MessageBytes = 100
	s.Traffic.BurstMessages = 25
	s.Settings.Headers = ZeroMQHeaders
	_, alone := observe(t, s, ODATA)
	equalList(t, "without packing", alone.payloads, slices.Repeat([]int{102}, 25)...)

	s.Settings.Packing = true
	s.Settings.DataRetries = 0
	s.drop("s", "r", ODATA, 2)
	s.drop("s", "r", RDATA, 1)
	r, packed := observe(t, s, ODATA)
	equalList(t, "with packing", packed.payloads, 1010, 1010, 530)
	equal(t, "lost messages", r.App.Lost, 11)
}

func TestPackingNeverWaitsForAMessage(t *testing.T) {
	s := line(6)
	s.Traffic.MessageBytes = 100
	s.Traffic.MessagesPerSecond = 1000
	s.Traffic.BurstMessages = 2
	s.Settings.Packing = true
	_, data := observe(t, s, ODATA)
	equalList(t, "times", data.timesMs, 0, 2, 4)
	equalList(t, "payloads", data.payloads, 200, 200, 200)
}

func TestAMessageRateTakesThePlaceOfTheBitRate(t *testing.T) {
	s := line(0)
	s.Traffic.Duration = 10 * ms
	s.Traffic.MessageBytes = 1500
	s.Traffic.MessagesPerSecond = 400
	r, data := observe(t, s, ODATA)
	equalList(t, "times", data.timesMs, 0, 0, 2.5, 2.5, 5, 5, 7.5, 7.5)
	equal(t, "messages", r.App.Offered, 4)
}

// oneAMs limits the sender to one packet of 1,000 bytes each millisecond, with no credit for a pause.
func (s *Scenario) oneAMs() {
	s.Settings.RateLimitBps = 8e6
	s.Settings.Bucket = Capacity{Packets: 1}
}

// Bursts of 4 at 62.5 messages a second come every 64 ms. Behind the limit they wait 0, 1, 2 and 3 ms.
func TestABurstWaitsBehindTheRateLimit(t *testing.T) {
	s := line(8)
	s.Traffic.BurstMessages = 4
	s.oneAMs()
	r, data := observe(t, s, ODATA)
	equalList(t, "times", data.timesMs, 0, 1, 2, 3, 64, 65, 66, 67)
	within(t, "mean delay", r.App.MeanMs, 11.5, exactly)
	within(t, "longest wait", r.LongestWait.Ms(), 3, exactly)
}

// The limit makes an M/D/1 queue with a service time of 1 ms, whose mean wait is load / (2 (1 - load)).
// In bursts of b, the service takes b ms, and a message also waits for (b - 1) / 2 of its own burst.
func TestPoissonArrivalsWaitAsInAnMD1Queue(t *testing.T) {
	for _, c := range []struct{ load, burst float64 }{
		{load: 0.3, burst: 1},
		{load: 0.7, burst: 1},
		{load: 0.5, burst: 4},
	} {
		s := line(200_000)
		s.Traffic.MessagesPerSecond = 1000 * c.load
		s.Traffic.BurstMessages = int(c.burst)
		s.Traffic.Poisson = true
		s.oneAMs()
		wantMs := c.burst*c.load/(2*(1-c.load)) + (c.burst-1)/2
		within(t, "mean wait", Must(Run(t.Context(), s)).App.MeanMs-10, wantMs, 0.03)
	}
}

// 4,500 bytes hold 4 packets. A burst of 6 loses its first 3, and the NAKs find only packets 2 to 5 still there.
func TestAWindowInBytes(t *testing.T) {
	s := line(6)
	s.Traffic.BurstMessages = 6
	s.Settings.Window = Capacity{Bytes: 4500}
	for nth := 1; nth <= 3; nth++ {
		s.drop("s", "r", ODATA, nth)
	}
	r := Must(Run(t.Context(), s))
	equal(t, "lost", r.Lost, Losses{Window: 2})
	equal(t, "repairs", r.SenderRepairs, 1)
}

// 3,000 bytes let three packets of a burst go at once.
func TestABucketInBytes(t *testing.T) {
	s := line(5)
	s.Traffic.BurstMessages = 5
	s.oneAMs()
	s.Settings.Bucket = Capacity{Bytes: 3000}
	_, data := observe(t, s, ODATA)
	equalList(t, "times", data.timesMs, 0, 0, 0, 1, 2)
}

// Three NAKs arrive at 48 + 20. At 1.6 Mbit/s a repair takes 5 ms of tokens, and new data needs none of them.
func TestTheLimitOnRepairsSpacesThemAndNotTheData(t *testing.T) {
	s := line(6)
	s.Settings.RepairLimitBps = 1.6e6
	s.Settings.Bucket = Capacity{Packets: 1}
	s.Settings.DataWait = Wait{Fixed: sim.Second}
	for nth := 1; nth <= 3; nth++ {
		s.drop("s", "r", ODATA, nth)
	}
	_, repairs := observe(t, s, RDATA)
	equalList(t, "repairs", repairs.timesMs, 68, 73, 78)
	_, data := observe(t, s, ODATA)
	equalList(t, "data", data.timesMs, 0, 16, 32, 48, 64, 80)
}
