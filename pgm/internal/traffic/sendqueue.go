package traffic

import (
	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// A sendQueue is libzmq's pipe from the application to the sender. It drops what is offered while it is at its mark.
// The application hears of the room that the sender has made only at each half of the mark.
type sendQueue struct {
	mark    int
	waiting fifo.Queue[Message]
	written int // messages that it has accepted

	offered    Message // the next of the source, if it was looked at too early
	hasOffered bool
}

// hasRoom takes the number of messages that the sender has read.
func (q *sendQueue) hasRoom(read int) bool {
	lowMark := (q.mark + 1) / 2
	reported := read - read%lowMark
	return q.written-reported < q.mark
}

// admit offers the queue all that the application has had by a time. It comes before the sender reads.
func (o *Outbox) admit(now sim.Time) {
	q := o.queue
	read := o.read()
	for q.hasOffered || o.drawn < o.Messages {
		m := o.drawOffered()
		switch {
		case m.At > now:
			q.offered = m
			q.hasOffered = true
			return
		case q.hasRoom(read):
			q.written++
			q.waiting.Push(m)
		default:
			o.droppedPackets += o.Format.Packets(m.Bytes)
			o.Collector.DropMessage()
		}
	}
}

func (o *Outbox) drawOffered() Message {
	if !o.queue.hasOffered {
		return o.draw()
	}
	o.queue.hasOffered = false
	return o.queue.offered
}

// nextQueued returns the next message that is not dropped. One that finds none before it never is.
func (o *Outbox) nextQueued() (m Message, ok bool) {
	q := o.queue
	switch {
	case q.waiting.Len() > 0:
		return q.waiting.Pop(), true
	case q.hasOffered || o.drawn < o.Messages:
		q.written++
		return o.drawOffered(), true
	}
	return Message{}, false
}

// queuedPackets counts those of the messages that are drawn, and neither dropped nor begun.
func (o *Outbox) queuedPackets() (packets int) {
	if o.queue == nil {
		return 0
	}
	for _, m := range o.queue.waiting.Items() {
		packets += o.Format.Packets(m.Bytes)
	}
	if o.queue.hasOffered {
		packets += o.Format.Packets(o.queue.offered.Bytes)
	}
	return packets
}
