package tally

import "pgmsim/sim"

// This file keeps the figures to the members of each moment.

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
