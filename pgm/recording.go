package pgm

import (
	"iter"
	"math/bits"

	"pgmsim/internal/base/badinput"
	"pgmsim/pgm/internal/traffic"
	"pgmsim/sim"
)

// A Message is what an application offers at one time, counted from the start of the run.
type Message struct {
	At    sim.Time // when it is offered
	Bytes int      // from 1 to 64 MiB
}

// A Recording is traffic of the user's own. It keeps no messages: each run reads them again.
type Recording struct {
	messages iter.Seq2[Message, error]
	count    int
	bursts   int // the messages of one instant are one
	bytes    int64
	largest  int        // in bytes
	marks    []sim.Time // the times of messages 1, 2, 4, 8 and so on
	last     sim.Time
}

// Record checks a list of messages, which must be in order of time. Ranging over it has to give the same
// messages each time, and be safe from several goroutines at once.
func Record(messages iter.Seq2[Message, error]) (*Recording, error) {
	r := &Recording{messages: messages}
	for m, err := range messages {
		if err != nil {
			return nil, err
		}
		if err := r.add(m); err != nil {
			return nil, err
		}
	}
	if r.count == 0 {
		return nil, badinput.Errorf("the traffic has no messages; give it one or more")
	}
	return r, nil
}

func (r *Recording) add(m Message) error {
	const maxMessageBytes = 64 << 20
	r.count++
	switch {
	case m.At < r.last:
		return badinput.Errorf("the time of message %d runs backwards; put the messages in order, from 0 on", r.count)
	case m.At > maxTime || r.count > maxPackets:
		return badinput.Errorf("message %d is past the limit of 30 days or a billion messages; use a part", r.count)
	case outside(m.Bytes, 1, maxMessageBytes):
		return badinput.Errorf("message %d has %d bytes; give each from 1 byte to 64 MiB", r.count, m.Bytes)
	}
	if r.count == 1 || m.At > r.last {
		r.bursts++
	}
	r.bytes += int64(m.Bytes)
	r.largest = max(r.largest, m.Bytes)
	r.last = m.At
	if bits.OnesCount(uint(r.count)) == 1 {
		r.marks = append(r.marks, m.At)
	}
	return nil
}

// burstIntervalNs is the mean. Messages that all come at once count as spread over a millisecond.
func (r *Recording) burstIntervalNs() float64 {
	if r.last == 0 {
		return float64(ms)
	}
	return float64(r.last) / float64(max(r.bursts-1, 1))
}

// intervalNs is the mean time between messages.
func (r *Recording) intervalNs() float64 {
	messagesInBurst := float64(r.count) / float64(r.bursts)
	return r.burstIntervalNs() / messagesInBurst
}

// span is a time by which the first so many messages are offered.
func (r *Recording) span(count int) sim.Time {
	last := r.last
	mark := bits.Len(uint(count - 1))
	if mark < len(r.marks) {
		last = r.marks[mark]
	}
	return last + max(sim.Time(r.burstIntervalNs()), 1)
}

func (r *Recording) replay() *traffic.Replay {
	return traffic.NewReplay(func(yield func(traffic.Message, error) bool) {
		for m, err := range r.messages {
			if !yield(traffic.Message(m), err) {
				return
			}
		}
	})
}
