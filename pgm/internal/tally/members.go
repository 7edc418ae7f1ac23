package tally

import (
	"slices"

	"pgmsim/sim"
)

// This file keeps the figures to the members of each moment.

// ExpectJoin tells of a receiver that joins late. Of the packets before that, only the last waits for it.
func (c *Collector) ExpectJoin(at sim.Time) {
	place, _ := slices.BinarySearch(c.joins, at)
	c.joins = slices.Insert(c.joins, place, at)
}

// passOverAbsent comes before a packet is sent. The one before it is not the last for those who are still to join.
func (c *Collector) passOverAbsent(now sim.Time) {
	for len(c.joins) > 0 && c.joins[0] <= now {
		c.joins = c.joins[1:]
	}
	if len(c.joins) > 0 && c.rows.Len() > 0 {
		c.Row(c.Sent() - 1).Missing -= int32(len(c.joins))
	}
}

// FirstSentFrom returns the first packet that was not sent before a time. The rows since then must be open.
func (c *Collector) FirstSentFrom(at sim.Time) int32 {
	seq := c.Sent()
	for seq > c.first && c.Row(seq-1).SentAt >= at {
		seq--
	}
	return seq
}

// AddMember says that a receiver is owed no message that starts before a packet.
func (c *Collector) AddMember(r *Receiver, first int32) {
	if first > 0 {
		r.App.excuseBefore(c.Row(first - 1).touchedEnd())
	}
}

// ExcuseBefore says that a receiver is not owed the messages that it still waits for, and that end before a packet.
func (c *Collector) ExcuseBefore(r *Receiver, seq int32) { r.App.excuseBefore(c.Row(seq).firstMessage) }

func (a *App) excuseBefore(message int64) {
	excused := max(message-a.nextMessage, 0)
	a.Excused += excused
	a.nextMessage += excused
}

// Excuse says that a receiver has left while it still waited for a packet.
func (c *Collector) Excuse(seq int32) {
	c.Row(seq).Missing--
	c.Excused++
}

// RemoveMember says that a receiver is owed nothing more, nor what its application has not read.
func (c *Collector) RemoveMember(r *Receiver) {
	c.receivers--
	r.App.excuseBefore(c.offered)
	if reader := r.App.Reader; reader != nil {
		r.App.Excused += reader.leftUnread
		reader.leftUnread = 0
	}
}
