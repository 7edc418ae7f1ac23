package tally

import "pgmsim/sim"

// A Reader is an application that takes one message at a time, and is then busy for a while.
type Reader struct {
	BusyNs float64
	End    sim.Time // it reads nothing after that

	LongestWait sim.Time // of a message that was ready for it
	BufferDrops int64
	freeAtNs    float64
	leftUnread  int64
}

// Unread returns how many messages wait for it.
func (r *Reader) Unread(now sim.Time) float64 { return max(r.freeAtNs-float64(now), 0) / r.BusyNs }

func (s *Shard) read(app *App, offered []message, now sim.Time) {
	r := app.Reader
	for _, m := range offered {
		readAtNs := max(r.freeAtNs, float64(now))
		r.freeAtNs = readAtNs + r.BusyNs
		r.LongestWait = max(r.LongestWait, sim.Time(min(readAtNs, float64(r.End)))-now)
		if readAtNs > float64(r.End) {
			r.leftUnread++
			continue
		}
		app.LastAt = max(sim.Time(readAtNs), now)
		delay := app.LastAt - m.at
		app.Count++
		app.total.add(delay)
		s.App.counts[binOf(delay)]++
		if delay >= app.tailFrom {
			s.addToTail(app, delay, 1)
		}
	}
}
