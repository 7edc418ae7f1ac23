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
	Summary
	nextMessage int64
	tailFrom    sim.Time // a shorter delay changes neither the tail nor the longest
	tail        []tailBin
	inTail      int64
	Reader      *Reader // nil if it takes each message at once
	Excused     int64   // messages that it is not owed, as it was away
}

type tailBin struct {
	bin   bin
	count uint32
}

// Release gives an application all the messages that the packets before end complete.
func (s *Sheet) Release(r *Receiver, end int32, now sim.Time) {
	last := s.Row(end - 1)
	s.release(r, last.firstMessage+int64(last.completes), now)
}

// Skip is Release up to a packet that never comes. The messages that have a part in it are lost.
func (s *Sheet) Skip(r *Receiver, seq int32, now sim.Time) {
	row := s.Row(seq)
	s.release(r, row.firstMessage, now)
	r.App.nextMessage = max(r.App.nextMessage, row.touchedEnd())
}

func (s *Sheet) release(r *Receiver, end int64, now sim.Time) {
	app := &r.App
	if end <= app.nextMessage {
		return
	}
	offered := s.messages.between(app.nextMessage, end)
	app.nextMessage = end
	if app.Reader != nil {
		s.read(app, offered, now)
		return
	}
	app.Count += int64(len(offered))
	for _, at := range offered {
		delay := now - at
		s.count(app, delay)
		if delay >= app.tailFrom {
			s.addToTail(app, delay, 1)
		}
	}
}

func (s *Sheet) count(app *App, delay sim.Time) {
	s.App.counts[binOf(delay)]++
	app.total.add(delay)
}

// addToTail takes some delays of one bin, of which this is the longest.
func (s *Sheet) addToTail(app *App, longest sim.Time, count int64) {
	app.Longest = max(app.Longest, longest)
	b := binOf(longest)
	// The tail is in falling order, and most delays that reach it are near its end.
	at := len(app.tail)
	for at > 0 && app.tail[at-1].bin <= b {
		at--
	}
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
