package tally

import (
	"maps"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"pgmsim/sim"
)

// A history is all that happens in a run, kept in full, so that each figure can be read off it by its definition.
type history struct {
	packets  []sentPacket
	messages []offeredMessage
	outcomes [][]outcome // by receiver, then packet
}

type sentPacket struct {
	at             sim.Time
	completes      []sim.Time
	endsMidMessage bool
}

type offeredMessage struct {
	at          sim.Time
	first, last int // its packets
}

// An outcome is when a packet arrives, or is given up.
type outcome struct {
	at     sim.Time
	isLost bool
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// randomTraffic has packets with several messages, and messages in several packets.
func randomTraffic(rng *rand.Rand) *history {
	h := new(history)
	step := pick(rng, 1, 3, 40, 5000)
	most := pick(rng, 1, 2, 30)
	var now sim.Time
	first := 0
	packets := 1 + rng.IntN(300)
	for seq := range packets {
		var p sentPacket
		for range 1 + rng.IntN(most) - pick(rng, 0, 0, 0, 1) {
			now += sim.Time(rng.IntN(step + 1))
			p.completes = append(p.completes, now)
			h.messages = append(h.messages, offeredMessage{at: now, first: first, last: seq})
			first = seq
		}
		p.at = now + sim.Time(rng.IntN(step))
		p.endsMidMessage = len(p.completes) == 0 || rng.IntN(4) == 0
		if !p.endsMidMessage {
			first = seq + 1
		}
		h.packets = append(h.packets, p)
	}
	h.messages = append(h.messages, offeredMessage{at: now, first: first, last: packets}) // which is never sent in full
	return h
}

func (h *history) addRandomReceiver(rng *rand.Rand) {
	delay := sim.Time(pick(rng, 300, 4000, 1e6, 1e9))
	loss := pick(rng, 0, 0, 0.003, 0.1)
	late := pick(rng, 0, 0.02, 0.3)
	var outcomes []outcome
	for _, p := range h.packets {
		o := outcome{at: p.at + delay, isLost: rng.Float64() < loss}
		if rng.Float64() < late {
			o.at += sim.Time(rng.Int64N(int64(3 * delay)))
		}
		outcomes = append(outcomes, o)
	}
	h.outcomes = append(h.outcomes, outcomes)
}

// releasedAt is when a receiver is done with a packet and with all before it.
func (h *history) releasedAt(receiver int) []sim.Time {
	var times []sim.Time
	var latest sim.Time
	for _, o := range h.outcomes[receiver] {
		latest = max(latest, o.at)
		times = append(times, latest)
	}
	return times
}

func (h *history) appDelays(receiver int) (delays []sim.Time) {
	releasedAt := h.releasedAt(receiver)
	isLost := func(o outcome) bool { return o.isLost }
	for _, m := range h.messages {
		if m.last < len(h.packets) && !slices.ContainsFunc(h.outcomes[receiver][m.first:m.last+1], isLost) {
			delays = append(delays, releasedAt[m.last]-m.at)
		}
	}
	slices.Sort(delays)
	return delays
}

// figures are all that a run reports.
type figures struct {
	Packets   []Packet
	Receivers []receiverFigures
	App       appFigures
	Bins      map[float64]int64
	Lost      int64
}

type receiverFigures struct {
	Delivered int32
	MeanMs    float64
	App       appFigures
}

type appFigures struct {
	Count       int64
	MeanMs      float64
	QuantilesMs []float64
}

var (
	tailShares = []Share{P99, P999, All}
	allShares  = []Share{Median, P99, P999, P9999, All}
)

func (h *history) naiveFigures() figures {
	f := figures{Bins: map[float64]int64{}}
	for _, p := range h.packets {
		f.Packets = append(f.Packets, Packet{SentAt: p.at})
	}
	var all []sim.Time
	for i, outcomes := range h.outcomes {
		var delays []sim.Time
		for seq, o := range outcomes {
			p := &f.Packets[seq]
			if o.isLost {
				p.Missing++
				f.Lost++
				continue
			}
			delays = append(delays, o.at-p.SentAt)
			if o.at-p.SentAt > p.Makespan {
				p.Makespan = o.at - p.SentAt
				p.Slowest = int32(i + 1)
			}
		}
		app := h.appDelays(i)
		all = append(all, app...)
		f.Receivers = append(f.Receivers, receiverFigures{
			Delivered: int32(len(delays)), MeanMs: meanMs(delays), App: naiveApp(app, len(h.messages), 9900, 9990, 1e4),
		})
	}
	slices.Sort(all)
	f.App = naiveApp(all, len(h.messages)*len(h.outcomes), 5000, 9900, 9990, 9999, 1e4)
	for _, delay := range all {
		f.Bins[roundedMs(delay, all[len(all)-1])]++
	}
	return f
}

func naiveApp(sorted []sim.Time, offered int, tenThousandths ...int) appFigures {
	f := appFigures{Count: int64(len(sorted)), MeanMs: meanMs(sorted)}
	for _, share := range tenThousandths {
		rank := 1
		for 10_000*rank < share*offered {
			rank++
		}
		ms := math.Inf(1)
		if rank <= len(sorted) {
			ms = roundedMs(sorted[rank-1], sorted[len(sorted)-1])
		}
		f.QuantilesMs = append(f.QuantilesMs, ms)
	}
	return f
}

func meanMs(delays []sim.Time) (ms float64) {
	for _, delay := range delays {
		ms += delay.Ms() / float64(len(delays))
	}
	return ms
}

// roundedMs keeps eight bits of a delay of 256 ns or more, and puts the rest in the middle; or at the longest.
func roundedMs(delay, longest sim.Time) float64 {
	dropped := bits.Len64(uint64(delay)) - 8
	if delay>>dropped == longest>>dropped {
		return longest.Ms()
	}
	return (delay>>dropped<<dropped + 1<<(dropped-1)).Ms()
}

// A replay tells a collector of a history, some packets at a time.
type replay struct {
	*history
	collector *Collector
	receivers []Receiver
	got       figures
}

func newReplay(h *history) *replay {
	r := &replay{history: h, receivers: make([]Receiver, len(h.outcomes))}
	onPacket := func(p Packet, _ int) { r.got.Packets = append(r.got.Packets, p) }
	r.collector = NewCollector(len(h.outcomes), int64(len(h.messages)), onPacket)
	for i := range r.receivers {
		r.receivers[i].Node = int32(i + 1)
	}
	return r
}

// run sends the packets in runs of random length, and has receive take each run.
func (r *replay) run(rng *rand.Rand, receive func(first, end int32)) {
	longest := pick[int32](rng, 3, 20, 200)
	for first := int32(0); int(first) < len(r.packets); first = r.collector.Sent() {
		end := min(first+1+rng.Int32N(longest), int32(len(r.packets)))
		for _, p := range r.packets[first:end] {
			r.collector.Send(p.at, p.completes, 0, p.endsMidMessage)
		}
		receive(first, end)
	}
}

// receive releases together the packets that become ready together, as a receiver does.
func (r *replay) receive(shard *Shard, receiver int, first, end int32) {
	record := &r.receivers[receiver]
	releasedAt := r.releasedAt(receiver)
	for seq := first; seq < end; seq++ {
		o := r.outcomes[receiver][seq]
		if o.isLost {
			shard.Forget(seq)
			shard.Skip(record, seq, Why{Cause: LeftStore}, releasedAt[seq])
			continue
		}
		shard.Deliver(record, seq, o.at)
		if seq+1 == end || releasedAt[seq+1] > releasedAt[seq] {
			shard.Release(record, seq+1, releasedAt[seq])
		}
	}
}

// check follows the Finish of every receiver.
func (r *replay) check(t *testing.T, seed uint64) {
	t.Helper()
	c := r.collector
	c.Close()
	offered := int64(len(r.messages))
	for i := range r.receivers {
		record := &r.receivers[i]
		if record.Losses != nil {
			r.got.Lost += (*record.Losses)[0].Packets
		}
		app := appFigures{Count: record.App.Count, MeanMs: record.App.MeanMs()}
		for _, share := range tailShares {
			app.QuantilesMs = append(app.QuantilesMs, record.App.QuantileMs(share, offered))
		}
		r.got.Receivers = append(r.got.Receivers, receiverFigures{record.Delivered, record.MeanDelayMs(), app})
	}
	r.got.App = appFigures{Count: c.App.Count, MeanMs: c.App.MeanMs()}
	for _, share := range allShares {
		r.got.App.QuantilesMs = append(r.got.App.QuantilesMs, c.App.QuantileMs(share, offered*int64(len(r.receivers))))
	}
	r.got.Bins = maps.Collect(c.App.Bins())
	want := r.naiveFigures()
	if !slices.Equal(want.Packets, r.got.Packets) || !maps.Equal(want.Bins, r.got.Bins) {
		t.Fatalf("seed %d: -want +got:\n%s", seed, cmp.Diff(want, r.got))
	}
	// The long lists are left out, as go-cmp is slow on them.
	short := cmpopts.IgnoreFields(figures{}, "Packets", "Bins")
	if diff := cmp.Diff(want, r.got, short, cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Fatalf("seed %d: -want +got:\n%s", seed, diff)
	}
}

const seeds = 100

func randomReplay(rng *rand.Rand) *replay {
	h := randomTraffic(rng)
	for range 1 + rng.IntN(4) {
		h.addRandomReceiver(rng)
	}
	return newReplay(h)
}

func TestTheFiguresAreThoseOfTheWholeHistory(t *testing.T) {
	for seed := range uint64(seeds) {
		rng := rand.New(rand.NewPCG(seed, 1))
		r := randomReplay(rng)
		r.run(rng, func(first, end int32) {
			for _, receiver := range rng.Perm(len(r.receivers)) {
				r.receive(&r.collector.Shard, receiver, first, end)
			}
		})
		for i := range r.receivers {
			r.collector.Finish(&r.receivers[i])
		}
		r.check(t, seed)
	}
}

func TestItDoesNotMatterWhichCopyRecordsAReceiver(t *testing.T) {
	for seed := range uint64(seeds) {
		rng := rand.New(rand.NewPCG(seed, 2))
		r := randomReplay(rng)
		c := r.collector
		copies := []*Collector{c.NewCopy(), c.NewCopy()}
		r.run(rng, func(first, end int32) {
			r.receive(&c.Shard, 0, first, end)
			c.Fork(copies[0])
			c.Fork(copies[1])
			for receiver := 1; receiver < len(r.receivers); receiver++ {
				r.receive(&pick(rng, copies...).Shard, receiver, first, end)
			}
			c.Join(copies[0])
			c.Join(copies[1])
			c.CompleteBefore(0)
			if c.Settled() != end {
				t.Fatalf("seed %d: %d packets are settled, want %d", seed, c.Settled(), end)
			}
		})
		for i := range r.receivers {
			pick(rng, c, copies[0], copies[1]).Finish(&r.receivers[i])
		}
		c.Merge(copies[0])
		c.Merge(copies[1])
		r.check(t, seed)
	}
}

// The receiver gets the first packets late, which fills its tail, and the others a fixed time after they leave.
func TestASendLogRecordsWhatSinglePacketsWould(t *testing.T) {
	for seed := range uint64(3 * seeds) {
		rng := rand.New(rand.NewPCG(seed, 3))
		h := randomTraffic(rng)
		delay := sim.Time(pick(rng, 300, 4000, 1e5, 1e6, 1e9))
		late := rng.Int32N(8)
		h.outcomes = [][]outcome{make([]outcome, len(h.packets))}
		for seq, p := range h.packets {
			h.outcomes[0][seq] = outcome{at: p.at + delay + 7, isLost: rng.IntN(200) == 0}
		}
		for seq := range min(int(late), len(h.packets)) {
			h.outcomes[0][seq].at += delay / 50
		}
		r := newReplay(h)
		var log SendLog
		r.run(rng, func(first, end int32) { r.receiveByLog(rng, &log, first, end, delay) })
		r.collector.Finish(&r.receivers[0])
		r.check(t, seed)
	}
}

func (r *replay) receiveByLog(rng *rand.Rand, log *SendLog, first, end int32, delay sim.Time) {
	shard := &r.collector.Shard
	record := &r.receivers[0]
	releasedAt := r.releasedAt(0)
	isOnTime := func(seq int32) bool {
		return !r.outcomes[0][seq].isLost && releasedAt[seq] == r.outcomes[0][seq].at
	}
	for seq := first; seq < end; seq++ {
		log.Add(shard, seq, r.outcomes[0][seq].at-delay)
	}
	for from := first; from < log.End(); {
		if !isOnTime(from) {
			r.receive(shard, 0, from, from+1)
			from++
			continue
		}
		to := from
		for most := from + pick[int32](rng, 1, 5, 200); to < min(most, end) && isOnTime(to); to++ {
			row := shard.Row(to)
			row.Missing--
			row.RaiseMakespan(log.Leaves(to)+delay-row.SentAt, record.Node)
		}
		log.Deliver(record, from, to, delay)
		log.Release(shard, record, from, to, delay)
		from = to
	}
	log.Clear(shard)
}
