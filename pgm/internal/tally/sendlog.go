package tally

import (
	"math"
	"slices"

	"pgmsim/sim"
)

// A SendLog has the times at which some packets in a row left a server. It records any run of them at once for
// a receiver that got each a fixed time later. While it has any, it keeps their rows open.
type SendLog struct {
	first   int32
	entries []entry
	// The extremes among all of its entries.
	least, most sim.Time
}

// LongestSendLog bounds the memory of the rows that one keeps open, and its sums.
const LongestSendLog = 2048

// An entry is one packet. A message's age is from when it is offered to when its last packet leaves.
type entry struct {
	leaves      sim.Time
	least, most sim.Time // of the ages of the messages that it completes
	before      sums     // over the earlier entries
}

type sums struct {
	waits   sim.Time // of the packets, since the sender sent them
	ages    sim.Time
	message int64 // the first that is not complete
}

// Len is the number of packets.
func (l *SendLog) Len() int { return max(len(l.entries)-1, 0) }

// End is one past the last packet, unless there is none.
func (l *SendLog) End() int32 { return l.first + int32(l.Len()) }

// Leaves returns when a packet left.
func (l *SendLog) Leaves(seq int32) sim.Time { return l.entries[seq-l.first].leaves }

// Add takes the next packet. The last of the entries is always a spare one, which has the sums over all.
func (l *SendLog) Add(shard *Shard, seq int32, leaves sim.Time) {
	row := shard.Row(seq)
	if len(l.entries) == 0 {
		*l = SendLog{first: seq, entries: l.entries, least: math.MaxInt64}
		l.entries = append(l.entries, entry{before: sums{message: row.firstMessage}})
		row.Missing++
	}
	l.entries = slices.Grow(l.entries, 1)[:len(l.entries)+1]
	e := &l.entries[len(l.entries)-2]
	after := &l.entries[len(l.entries)-1].before
	e.leaves = leaves
	e.least = math.MaxInt64
	e.most = 0
	after.waits = e.before.waits + leaves - row.SentAt
	after.ages = e.before.ages
	after.message = row.firstMessage + int64(row.completes)
	if row.completes == 0 {
		return
	}
	offered := shard.messages.between(row.firstMessage, after.message)
	last := &offered[len(offered)-1]
	e.least = leaves - last.at
	e.most = leaves - offered[0].at
	after.ages += leaves*sim.Time(len(offered)) - (last.before + last.at - offered[0].before)
	l.least = min(l.least, e.least)
	l.most = max(l.most, e.most)
}

// Clear empties the log, and lets its rows close.
func (l *SendLog) Clear(shard *Shard) {
	if len(l.entries) > 0 {
		shard.Row(l.first).Missing--
		l.entries = l.entries[:0]
	}
}

// Deliver records the packets from one up to another for a receiver, though not in their rows.
func (l *SendLog) Deliver(r *Receiver, first, end int32, pathDelay sim.Time) {
	r.Delivered += end - first
	waits := l.entries[end-l.first].before.waits - l.entries[first-l.first].before.waits
	r.delays.add(waits + sim.Time(end-first)*pathDelay)
}

// Release gives an application the messages of those packets, each as it arrives.
func (l *SendLog) Release(shard *Shard, r *Receiver, first, end int32, pathDelay sim.Time) {
	const longest = 1 << 35 // so that the sum fits in a Time
	entries := l.entries[first-l.first : end-l.first]
	from := &entries[0].before
	to := &l.entries[end-l.first].before
	app := &r.App
	count := to.message - from.message
	if count == 0 {
		return
	}
	least, most := l.extremes(entries)
	b := binOf(least + pathDelay)
	if b != binOf(most+pathDelay) || most+pathDelay >= min(app.tailFrom, longest) || app.nextMessage != from.message {
		for i := range entries {
			shard.release(r, l.entries[int(first-l.first)+i+1].before.message, entries[i].leaves+pathDelay)
		}
		return
	}
	app.nextMessage = to.message
	app.Count += count
	app.total.add(to.ages - from.ages + sim.Time(count)*pathDelay)
	shard.App.counts[b] += count
}

// extremes bound the ages in some entries.
func (l *SendLog) extremes(entries []entry) (least, most sim.Time) {
	const few = 64
	if len(entries) > few {
		return l.least, l.most
	}
	least = math.MaxInt64
	for i := range entries {
		least = min(least, entries[i].least)
		most = max(most, entries[i].most)
	}
	return least, most
}
