// Package traffic is the sender's application: when it offers messages, and how they fill packets.
package traffic

import (
	"iter"
	"math"

	"pgmsim/sim"
)

// A Message is what an application offers at one time.
type Message struct {
	At    sim.Time
	Bytes int
}

// A Source gives messages in order of time.
type Source interface {
	// Next is called once for each message that the traffic has.
	Next() Message
}

// DueAt is when the n-th of evenly spaced things is due. It is computed afresh, so that rounding never adds up.
func DueAt(n int, intervalNs float64) sim.Time { return sim.Time(float64(float64(n)*intervalNs) + 0.5) }

// A Generator offers bursts of messages, at even intervals or as a Poisson process.
type Generator struct {
	Messages         int
	Bytes, LastBytes int // of each message but the last, and of that
	BurstMessages    int
	SpanNs           float64 // over which they come
	IntervalNs       float64 // between messages, on average
	Poisson          bool
	Stream           sim.Stream

	made, leftInBurst int
	atNs              float64
	at                sim.Time
}

// Next makes the next message.
func (g *Generator) Next() Message {
	if g.leftInBurst == 0 {
		g.startBurst()
	}
	g.leftInBurst--
	g.made++
	if g.made == g.Messages {
		return Message{At: g.at, Bytes: g.LastBytes}
	}
	return Message{At: g.at, Bytes: g.Bytes}
}

func (g *Generator) startBurst() {
	g.leftInBurst = g.BurstMessages
	if !g.Poisson {
		g.at = DueAt(g.made, g.IntervalNs)
		return
	}
	// Given their number, the events of a Poisson process are uniform. This is the first of those that are left.
	left := (g.Messages - g.made + g.BurstMessages - 1) / g.BurstMessages
	u := g.Stream.At(uint64(left)).Float()
	g.atNs -= float64((g.SpanNs - g.atNs) * math.Expm1(math.Log1p(-u)/float64(left)))
	g.at = sim.Time(g.atNs)
}

// A Replay reads messages from outside, some at a time.
type Replay struct {
	pull  func() ([]Message, bool)
	stop  func()
	batch []Message
	last  Message
	err   error
	short bool
}

// NewReplay starts on a list of messages. Close must follow.
func NewReplay(messages iter.Seq2[Message, error]) *Replay {
	const batchSize = 256
	r := new(Replay)
	r.pull, r.stop = iter.Pull(func(yield func([]Message) bool) {
		batch := make([]Message, 0, batchSize)
		for m, err := range messages {
			if err != nil {
				r.err = err
				break
			}
			batch = append(batch, m)
			if len(batch) < batchSize {
				continue
			}
			if !yield(batch) {
				return
			}
			batch = batch[:0]
		}
		yield(batch)
	})
	return r
}

// Next keeps the run sound if the list has gone wrong since it was checked; Close then tells of it.
func (r *Replay) Next() Message {
	if len(r.batch) == 0 {
		r.batch, _ = r.pull()
	}
	if len(r.batch) == 0 || r.batch[0].At < r.last.At || r.batch[0].Bytes < 1 {
		r.short = true
		return Message{At: r.last.At, Bytes: 1}
	}
	r.last = r.batch[0]
	r.batch = r.batch[1:]
	return r.last
}

// Close reports whether every message that was asked for was there, and the list's own error.
func (r *Replay) Close() (whole bool, err error) {
	r.stop()
	return !r.short, r.err
}
