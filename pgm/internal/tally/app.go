package tally

import (
	"math"
	"slices"

	"pgmsim/sim"
)

// This file is the delay that an application sees: from when a message is offered to when it has it, whole and
// in order. A receiver keeps no delay but the largest hundredth, by bin, which is all that its percentiles need.

// An App is what one receiver's application has had.
type App struct {
	Excused int64    // messages that it is not owed, as it was away
	LastAt  sim.Time // when it had its latest message
	tail    []tailBin
	inTail  int64

	Reader *Reader // nil if it takes each message at once
	Summary
	nextMessage int64
	tailFrom    sim.Time // a shorter delay changes neither the tail nor the longest
}

type tailBin struct {
	bin   bin
	count uint32
}

// Release gives an application all the messages that the packets before end complete.
func (s *Shard) Release(r *Receiver, end int32, now sim.Time) {
	last := s.Row(end - 1)
	s.release(r, last.firstMessage+int64(last.completes), now)
}

// Messages are those that one packet completes.
type Messages struct {
	end       int64
	offeredAt sim.Time // of the last; or below 0 if there is none
}

// MessagesOf returns those of a packet, for ReleaseMessages.
func (s *Shard) MessagesOf(row *Row) Messages {
	end := row.firstMessage + int64(row.completes)
	if row.completes == 0 {
		return Messages{end: end, offeredAt: -1}
	}
	return Messages{end: end, offeredAt: s.messages.between(end-1, end)[0].at}
}

// ReleaseMessages is Release up to a packet, and is quicker if the application lacks only the last message of that.
func (s *Shard) ReleaseMessages(r *Receiver, m Messages, now sim.Time) {
	app := &r.App
	if app.nextMessage != m.end-1 || m.offeredAt < 0 || app.Reader != nil {
		s.release(r, m.end, now)
		return
	}
	app.nextMessage = m.end
	app.LastAt = now
	app.Count++
	app.total.add(now - m.offeredAt)
	s.countDelays(app, now-m.offeredAt, 1)
}

// Skip is Release up to a packet that the application never gets, and Lose for that.
func (s *Shard) Skip(r *Receiver, seq int32, why Why, now sim.Time) {
	s.release(r, s.Row(seq).firstMessage, now)
	s.Lose(r, seq, seq+1, why, now)
}

func (s *Shard) release(r *Receiver, end int64, now sim.Time) {
	app := &r.App
	first := app.nextMessage
	if end <= first {
		return
	}
	offered := s.messages.between(first, end)
	app.nextMessage = end
	if app.Reader != nil {
		s.read(app, offered, now)
		return
	}
	app.LastAt = now
	if isDense(offered, now) {
		s.releaseByBin(app, offered, now)
		return
	}
	app.Count += int64(len(offered))
	total := app.total
	for i := range offered {
		delay := now - offered[i].at
		total.add(delay)
		s.App.counts[binOf(delay)]++
		if delay >= app.tailFrom {
			s.addToTail(app, delay, 1)
		}
	}
	app.total = total
}

// isDense reports whether the delays of some messages come several to a bin, and their sum fits in a Time.
func isDense(offered []message, now sim.Time) bool {
	const fewest, most, longest = 4, 1 << 23, 1 << 40
	if len(offered) < fewest || len(offered) >= most {
		return false
	}
	delay := now - offered[0].at
	span := offered[len(offered)-1].at - offered[0].at
	return delay < longest && span<<(precision+1) < delay*sim.Time(len(offered))
}

// releaseByBin takes the messages of each bin at once. They are neighbours, as their delays fall.
func (s *Shard) releaseByBin(app *App, offered []message, now sim.Time) {
	last := offered[len(offered)-1]
	app.Count += int64(len(offered))
	app.total.add(now*sim.Time(len(offered)) - (last.before + last.at - offered[0].before))
	count := len(offered)
	for len(offered) > 0 {
		longest := now - offered[0].at
		b := binOf(longest)
		count = countUntil(offered, now-b.least(), count)
		s.countDelays(app, longest, int64(count))
		offered = offered[count:]
	}
}

// countUntil counts the messages that were offered by a time, as the first was. Mostly the guess is within one.
func countUntil(offered []message, until sim.Time, guess int) int {
	low := 1
	high := len(offered)
	guess = min(guess, high)
	if guess > 1 && offered[guess-2].at <= until {
		low = guess - 1
	}
	if guess+1 < high && offered[guess+1].at > until {
		high = guess + 1
	}
	for low < high {
		middle := (low + high) / 2
		if offered[middle].at <= until {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// countDelays puts some delays of one bin, of which this is the longest, in the histogram and the tail.
func (s *Shard) countDelays(app *App, longest sim.Time, count int64) {
	s.App.counts[binOf(longest)] += count
	if longest >= app.tailFrom {
		s.addToTail(app, longest, count)
	}
}

// addToTail takes some delays of one bin, of which this is the longest.
func (s *Shard) addToTail(app *App, longest sim.Time, count int64) {
	app.Longest = max(app.Longest, longest)
	b := binOf(longest)
	at := app.placeInTail(b)
	if at == len(app.tail) || app.tail[at].bin != b {
		app.makeRoom(at, s.tailSize)
		app.tail[at] = tailBin{bin: b}
	}
	count = min(count, s.tailSize-min(int64(app.tail[at].count), s.tailSize))
	app.tail[at].count += uint32(count)
	app.inTail += count
	if app.inTail < s.tailSize {
		return
	}
	last := len(app.tail) - 1
	for app.inTail-int64(app.tail[last].count) >= s.tailSize {
		app.inTail -= int64(app.tail[last].count)
		last--
	}
	app.tail = app.tail[:last+1]
	app.tailFrom = min((app.tail[last].bin + 1).least(), app.Longest+1)
}

// placeInTail counts the bins above one. The tail is in falling order.
func (a *App) placeInTail(b bin) int {
	if len(a.tail) == 0 {
		return 0
	}
	at := 0
	for span := len(a.tail); span > 1; span -= span / 2 {
		// The sign of the difference makes the step, which spares the processor a guess.
		at += span / 2 & int((b-a.tail[at+span/2].bin)>>31)
	}
	if a.tail[at].bin > b {
		at++
	}
	return at
}

func (a *App) makeRoom(at int, tailSize int64) {
	const firstBins = 24
	if a.tail == nil {
		a.tail = make([]tailBin, 0, min(tailSize+1, firstBins))
	}
	a.tail = slices.Grow(a.tail, 1)[:len(a.tail)+1]
	copy(a.tail[at+1:], a.tail[at:])
}

// QuantileMs takes a share of P99 or more. It is over all that was offered, and +Inf if it falls on what never came.
func (a *App) QuantileMs(s Share, offered int64) float64 {
	longer := a.Count - s.rank(offered)
	switch {
	case offered == 0:
		return 0
	case longer < 0:
		return math.Inf(1)
	}
	at := 0
	for longer >= int64(a.tail[at].count) {
		longer -= int64(a.tail[at].count)
		at++
	}
	return a.tail[at].bin.middleMs(a.Longest)
}
