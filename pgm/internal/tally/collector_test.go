package tally

import (
	"math"
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pgmsim/sim"
)

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s: -want +got:\n%s", what, diff)
	}
}

// sentAt returns a collector for one receiver, in which each packet is one message, offered as it is sent.
func sentAt(offered int64, times ...sim.Time) *Collector {
	c := NewCollector(1, offered, func(Packet, int) {})
	for _, at := range times {
		c.Send(at, []sim.Time{at}, 0, false)
	}
	return c
}

func TestARowClosesOnceItAndAllBeforeItAreSettled(t *testing.T) {
	var packets []Packet
	var sizes []int
	c := NewCollector(2, 4, func(p Packet, appBytes int) {
		packets = append(packets, p)
		sizes = append(sizes, appBytes)
	})
	low := &Receiver{Node: 3}
	high := &Receiver{Node: 5}
	c.Send(10, []sim.Time{4}, 100, false)
	c.Send(20, []sim.Time{19}, 200, false)
	c.Deliver(high, 1, 27)
	c.Deliver(low, 1, 27)
	c.Deliver(high, 0, 12)
	c.Send(30, []sim.Time{28}, 300, false)
	same(t, "settled", c.Settled(), 0)
	same(t, "open bytes", c.OpenBytes(), 3*(3*48+3*16))

	c.Forget(0)
	c.Send(40, nil, 400, true)
	same(t, "settled", c.Settled(), 2)
	same(t, "sent", c.Sent(), 4)
	same(t, "open bytes", c.OpenBytes(), 3*(2*48+16))

	c.Close()
	same(t, "packets", packets, []Packet{
		{SentAt: 10, Makespan: 2, Slowest: 5, Missing: 1},
		{SentAt: 20, Makespan: 7, Slowest: 3},
		{SentAt: 30, Missing: 2},
		{SentAt: 40, Missing: 2},
	})
	same(t, "sizes", sizes, []int{100, 200, 300, 400})
	same(t, "longest wait", c.Sending.LongestWait, 6)
}

func TestARunIsCompleteJustAfterItsLastDelivery(t *testing.T) {
	c := sentAt(2, 10, 20)
	var deliveries [][3]int
	c.OnDelivery = func(seq, receiver int, delay sim.Time) {
		deliveries = append(deliveries, [3]int{seq, receiver, int(delay)})
	}
	r := &Receiver{Node: 7}
	c.Deliver(r, 1, 25)
	same(t, "complete with a packet missing", c.CompleteBefore(99), false)
	c.Deliver(r, 0, 50)
	same(t, "complete before 50", c.CompleteBefore(50), false)
	same(t, "complete before 51", c.CompleteBefore(51), true)
	at, isDone := c.DoneAt()
	same(t, "done", isDone, true)
	same(t, "done at", at, 51)
	same(t, "deliveries", deliveries, [][3]int{{1, 7, 5}, {0, 7, 40}})

	c = sentAt(2, 10, 20)
	c.Forget(0)
	c.Deliver(r, 1, 25)
	_, isDone = c.DoneAt()
	same(t, "done with a packet lost", isDone, false)
}

func TestAMemberIsOwedOnlyTheMessagesOfItsTime(t *testing.T) {
	c := NewCollector(2, 10, func(Packet, int) {})
	c.Send(10, []sim.Time{1, 2}, 0, true) // messages 0 and 1, and the start of 2
	c.Send(20, []sim.Time{3, 4}, 0, false)
	c.Send(30, []sim.Time{5}, 0, false)
	for at, want := range map[sim.Time]int32{0: 0, 10: 0, 11: 1, 20: 1, 30: 2, 31: 3} {
		same(t, "first sent", c.FirstSentFrom(at), want)
	}
	var early, late Receiver
	c.AddMember(&early, 0)
	same(t, "excused from the start", early.App.Excused, 0)
	c.AddMember(&late, 1)
	same(t, "excused on joining", late.App.Excused, 3)

	c.Release(&late, 2, 1004)
	c.ExcuseBefore(&late, 1)
	same(t, "messages", late.App.Count, 1)
	same(t, "delay", late.App.Longest, 1000)

	c.Excuse(2)
	c.RemoveMember(&late)
	c.Finish(&late)
	c.Finish(&early)
	c.Send(40, nil, 0, true)
	same(t, "counts", c.Counts, Counts{Excused: 1, AppExcused: 9})
	same(t, "missing", []int32{c.Row(1).Missing, c.Row(2).Missing, c.Row(3).Missing}, []int32{2, 1, 1})
}

func TestASlowReaderTakesItsMessagesInTurn(t *testing.T) {
	c := sentAt(4, 0, 100, 200, 300)
	reader := &Reader{BusyNs: 1000, End: 3000}
	r := &Receiver{App: App{Reader: reader}}
	c.Release(r, 4, 1000) // it reads at 1000, 2000 and 3000, and the run ends before the fourth
	c.Finish(r)
	same(t, "unread", []float64{reader.Unread(1000), reader.Unread(4500), reader.Unread(9000)}, []float64{4, 0.5, 0})
	same(t, "messages", r.App.Count, 3)
	same(t, "mean", r.App.MeanMs(), 0.0019)
	same(t, "largest of those read", r.App.QuantileMs(All, 3), 0.0028)
	same(t, "largest of all", r.App.QuantileMs(All, 4), math.Inf(1))
	same(t, "median", c.App.QuantileMs(Median, 4), 0.0019) // in the bin from 1896 to 1904

	c = sentAt(2, 0, 5000)
	r = &Receiver{App: App{Reader: &Reader{BusyNs: 1000, End: 9000}}}
	c.Release(r, 1, 1000)
	c.Release(r, 2, 6001)
	same(t, "longest delay of an idle reader", r.App.Longest, 1001)
}

func TestWithNothingDeliveredMeansAreZero(t *testing.T) {
	var r Receiver
	var h Histogram
	same(t, "means", []float64{r.MeanDelayMs(), r.App.MeanMs(), h.MeanMs()}, []float64{0, 0, 0})
	same(t, "quantile of nothing owed", r.App.QuantileMs(P99, 0), 0)
	same(t, "quantile of what never came", h.QuantileMs(Median, 1), math.Inf(1))
}

// 5,000 delays of 2^52 ns add up to more than 2^64.
func TestASumOfDelaysMayPass64Bits(t *testing.T) {
	const messages, delay = 5000, sim.Time(1 << 52)
	c := NewCollector(2, messages, func(Packet, int) {})
	c.Send(0, make([]sim.Time, messages), 0, false)
	for range 2 {
		var r Receiver
		c.Release(&r, 1, delay)
		c.Finish(&r)
	}
	same(t, "mean", c.App.MeanMs(), delay.Ms())
}

func TestAMessageIsLostOnceAndWithTheFirstOfItsPackets(t *testing.T) {
	c := NewCollector(1, 7, func(Packet, int) {})
	c.Send(10, []sim.Time{1, 2}, 0, true) // messages 0 and 1, and the start of 2
	c.Send(20, nil, 0, true)
	c.Send(30, []sim.Time{3, 4}, 0, false)
	c.Send(40, []sim.Time{5}, 0, false)
	c.Send(50, []sim.Time{6}, 0, false)
	r := &Receiver{Node: 4, App: App{Reader: &Reader{BusyNs: 1, End: 60}}}
	store := Why{Cause: LeftStore}
	window := Why{Cause: LeftWindow}
	c.Skip(r, 0, store, 31)
	c.Skip(r, 1, window, 32)
	c.Skip(r, 3, store, 70) // after message 3, which comes too late to be read
	c.Lose(r, 4, 4, window, 80)
	c.Lose(r, 4, 5, window, 80)
	c.LoseTheRest(r, 90)
	same(t, "losses", *r.Losses, Losses{
		{Why: store, Packets: 2, Messages: 4, From: 10, Until: 70},
		{Why: window, Packets: 2, Messages: 1, From: 20, Until: 80},
		{Why: Why{Cause: Unread, Asker: 4}, Messages: 1, Until: 90},
		{Why: Why{Cause: Unsent, Asker: 4}, Messages: 1, Until: 90},
	})
}

// numbered gives each count a multiple of a number of its own.
func numbered(factor int64) (c Counts) {
	next := factor
	for _, field := range reflect.ValueOf(&c).Elem().Fields() {
		counts := []reflect.Value{field}
		if field.Kind() == reflect.Array {
			counts = nil
			for i := range field.Len() {
				counts = append(counts, field.Index(i))
			}
		}
		for _, count := range counts {
			count.SetInt(next)
			next += factor
		}
	}
	return c
}

// A count that is added to Counts and not to addCounts fails here.
func TestMergeAddsEveryCountThatACopyCanHave(t *testing.T) {
	c := sentAt(1)
	other := c.NewCopy()
	c.Counts = numbered(1)
	other.Counts = numbered(2)
	want := numbered(3)
	// The sender is in no copy, and receivers join and leave only on the plain driver.
	want.SenderNAKs = c.SenderNAKs
	want.SenderRepairs = c.SenderRepairs
	want.SenderListed = c.SenderListed
	want.SenderParity = c.SenderParity
	want.NullNAKs = c.NullNAKs
	want.Excused = c.Excused
	want.AppExcused = c.AppExcused
	c.Merge(other)
	same(t, "counts", c.Counts, want)
}
