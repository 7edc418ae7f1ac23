package tally

import (
	"math"
	"slices"

	"pgmsim/sim"
)

// A Timetable has the times at which some packets in a row left a server. It books any run of them at once for
// a receiver that got each a fixed time later. While it has any, it keeps their rows open.
type Timetable struct {
	first int32
	stops []stop
	// The extremes among all of its stops.
	least, most sim.Time
}

// LongestTimetable bounds the memory of the rows that one keeps open, and its sums.
const LongestTimetable = 2048

// A stop is one packet. A message's age is from when it is offered to when its last packet leaves.
type stop struct {
	leaves      sim.Time
	least, most sim.Time // of the ages of the messages that it completes
	before      sums     // over the earlier stops
}

type sums struct {
	waits   sim.Time // of the packets, since the sender sent them
	ages    sim.Time
	message int64 // the first that is not complete
}

// Len is the number of packets.
func (t *Timetable) Len() int { return max(len(t.stops)-1, 0) }

// End is one past the last packet, unless there is none.
func (t *Timetable) End() int32 { return t.first + int32(t.Len()) }

// Leaves returns when a packet left.
func (t *Timetable) Leaves(seq int32) sim.Time { return t.stops[seq-t.first].leaves }

// Add takes the next packet. The last of the stops is always a spare one, which has the sums over all.
func (t *Timetable) Add(sheet *Sheet, seq int32, leaves sim.Time) {
	row := sheet.Row(seq)
	if len(t.stops) == 0 {
		*t = Timetable{first: seq, stops: t.stops, least: math.MaxInt64}
		t.stops = append(t.stops, stop{before: sums{message: row.firstMessage}})
		row.Missing++
	}
	t.stops = slices.Grow(t.stops, 1)[:len(t.stops)+1]
	s := &t.stops[len(t.stops)-2]
	after := &t.stops[len(t.stops)-1].before
	s.leaves = leaves
	s.least = math.MaxInt64
	s.most = 0
	after.waits = s.before.waits + leaves - row.SentAt
	after.ages = s.before.ages
	after.message = row.firstMessage + int64(row.completes)
	if row.completes == 0 {
		return
	}
	offered := sheet.messages.between(row.firstMessage, after.message)
	last := &offered[len(offered)-1]
	s.least = leaves - last.at
	s.most = leaves - offered[0].at
	after.ages += leaves*sim.Time(len(offered)) - (last.before + last.at - offered[0].before)
	t.least = min(t.least, s.least)
	t.most = max(t.most, s.most)
}

// Clear empties the table, and lets its rows close.
func (t *Timetable) Clear(sheet *Sheet) {
	if len(t.stops) > 0 {
		sheet.Row(t.first).Missing--
		t.stops = t.stops[:0]
	}
}

// Deliver books the packets from one up to another for a receiver, though not in their rows.
func (t *Timetable) Deliver(r *Receiver, first, end int32, later sim.Time) {
	r.Delivered += end - first
	r.delays.add(t.stops[end-t.first].before.waits - t.stops[first-t.first].before.waits + sim.Time(end-first)*later)
}

// Release gives an application the messages of those packets, each as it arrives.
func (t *Timetable) Release(sheet *Sheet, r *Receiver, first, end int32, later sim.Time) {
	const longest = 1 << 35 // so that the sum fits in a Time
	stops := t.stops[first-t.first : end-t.first]
	from := &stops[0].before
	to := &t.stops[end-t.first].before
	app := &r.App
	count := to.message - from.message
	if count == 0 {
		return
	}
	least, most := t.extremes(stops)
	b := binOf(least + later)
	if b != binOf(most+later) || most+later >= min(app.tailFrom, longest) || app.nextMessage != from.message {
		for i := range stops {
			sheet.release(r, t.stops[int(first-t.first)+i+1].before.message, stops[i].leaves+later)
		}
		return
	}
	app.nextMessage = to.message
	app.Count += count
	app.total.add(to.ages - from.ages + sim.Time(count)*later)
	sheet.App.counts[b] += count
}

// extremes bound the ages in some stops.
func (t *Timetable) extremes(stops []stop) (least, most sim.Time) {
	const few = 64
	if len(stops) > few {
		return t.least, t.most
	}
	least = math.MaxInt64
	for i := range stops {
		least = min(least, stops[i].least)
		most = max(most, stops[i].most)
	}
	return least, most
}
