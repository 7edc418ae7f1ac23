package tally

import (
	"math"
	"slices"
	"sort"

	"pgmsim/sim"
)

// A SendLog has the times at which some packets in a row left a server. It records any run of them at once for
// a receiver that got each a fixed time later. While it has any, it keeps their rows open.
type SendLog struct {
	first   int32
	entries []entry
	// ages are from when each message is offered to when its last packet leaves.
	ages        []sim.Time
	least, most sim.Time
	sorted      []sim.Time // the ages, if it has as many
}

// An entry is one packet.
type entry struct {
	leaves sim.Time
	// Sums over the earlier entries.
	waits    sim.Time // of the packets, since the sender sent them
	ages     sim.Time
	messages int
}

// Len is the number of packets.
func (l *SendLog) Len() int { return max(len(l.entries)-1, 0) }

// IsFull bounds the memory of the rows that a log keeps open, and its sums.
func (l *SendLog) IsFull() bool {
	const mostPackets, mostMessages = 2048, 8192
	return len(l.entries) > mostPackets || len(l.ages) >= mostMessages
}

// End is one past the last packet, unless there is none.
func (l *SendLog) End() int32 { return l.first + int32(l.Len()) }

// Leaves returns when a packet left.
func (l *SendLog) Leaves(seq int32) sim.Time { return l.entries[seq-l.first].leaves }

// Add takes the next packet. The last of the entries is always a spare one, which has the sums over all.
func (l *SendLog) Add(shard *Shard, seq int32, leaves sim.Time) {
	row := shard.Row(seq)
	if len(l.entries) == 0 {
		*l = SendLog{first: seq, entries: l.entries, ages: l.ages[:0], least: math.MaxInt64, sorted: l.sorted[:0]}
		l.entries = append(l.entries, entry{})
		row.Missing++
	}
	e := &l.entries[len(l.entries)-1]
	e.leaves = leaves
	total := e.ages
	for _, m := range shard.messages.between(row.firstMessage, row.firstMessage+int64(row.completes)) {
		age := leaves - m.at
		l.ages = append(l.ages, age)
		l.least = min(l.least, age)
		l.most = max(l.most, age)
		total += age
	}
	l.entries = append(l.entries, entry{waits: e.waits + leaves - row.SentAt, ages: total, messages: len(l.ages)})
}

// Clear empties the log, and lets its rows close.
func (l *SendLog) Clear(shard *Shard) {
	if len(l.entries) > 0 {
		shard.Row(l.first).Missing--
		l.entries = l.entries[:0]
		l.ages = l.ages[:0]
	}
}

// Deliver records the packets from one up to another for a receiver, though not in their rows.
func (l *SendLog) Deliver(r *Receiver, first, end int32, pathDelay sim.Time) {
	r.Delivered += end - first
	waits := l.entries[end-l.first].waits - l.entries[first-l.first].waits
	r.delays.add(waits + sim.Time(end-first)*pathDelay)
}

// Release gives an application the messages of those packets, each as it arrives.
func (l *SendLog) Release(shard *Shard, r *Receiver, first, end int32, pathDelay sim.Time) {
	const longest = 1 << 45 // so that the sum fits in a Time
	app := &r.App
	if app.nextMessage != shard.Row(first).firstMessage || l.most+pathDelay >= longest {
		for seq := first; seq < end; seq++ {
			shard.Release(r, seq+1, l.Leaves(seq)+pathDelay)
		}
		return
	}
	from := &l.entries[first-l.first]
	to := &l.entries[end-l.first]
	ages := l.ages[from.messages:to.messages]
	count := int64(len(ages))
	if count == 0 {
		return
	}
	app.nextMessage += count
	app.LastAt = shard.messages.between(app.nextMessage-1, app.nextMessage)[0].at + ages[count-1] + pathDelay
	app.Count += count
	app.total.add(to.ages - from.ages + sim.Time(count)*pathDelay)
	const leastToSort = 64
	isWhole := len(ages) == len(l.ages)
	most := l.most + pathDelay
	hasOneBin := binOf(l.least+pathDelay) == binOf(most)
	switch {
	case hasOneBin && (isWhole || l.least == l.most || most < app.tailFrom):
		shard.countDelays(app, most, count)
	case isWhole && count >= leastToSort:
		shard.countSorted(app, l.sortedAges(), pathDelay)
	default:
		shard.countInRuns(app, ages, pathDelay)
	}
}

func (l *SendLog) sortedAges() []sim.Time {
	if len(l.sorted) != len(l.ages) {
		l.sorted = append(l.sorted[:0], l.ages...)
		slices.Sort(l.sorted)
	}
	return l.sorted
}

// countSorted takes the delays of each bin at once, the longest first, so that few get into the tail.
func (s *Shard) countSorted(app *App, ages []sim.Time, pathDelay sim.Time) {
	for len(ages) > 0 {
		longest := ages[len(ages)-1] + pathDelay
		least := binOf(longest).least() - pathDelay
		below := sort.Search(len(ages), func(i int) bool { return ages[i] >= least })
		s.countDelays(app, longest, int64(len(ages)-below))
		ages = ages[:below]
	}
}

// countInRuns takes neighbours of one bin at once.
func (s *Shard) countInRuns(app *App, ages []sim.Time, pathDelay sim.Time) {
	for len(ages) > 0 {
		longest := ages[0] + pathDelay
		b := binOf(longest)
		run := 1
		for ; run < len(ages) && binOf(ages[run]+pathDelay) == b; run++ {
			longest = max(longest, ages[run]+pathDelay)
		}
		s.countDelays(app, longest, int64(run))
		ages = ages[run:]
	}
}
