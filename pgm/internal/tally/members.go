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
	c.SkipTo(r, first)
	r.App.Excused += r.App.nextMessage
}

// SkipTo moves an application on to the first message that starts in a packet or later.
func (c *Collector) SkipTo(r *Receiver, first int32) {
	if first > 0 {
		r.App.nextMessage = max(r.App.nextMessage, c.Row(first-1).touchedEnd())
	}
}

// Excuse says that a receiver has left while it still waited for a packet.
func (c *Collector) Excuse(seq int32) {
	c.Row(seq).Missing--
	c.Excused++
}

// RemoveMember says that a receiver is owed nothing more.
func (c *Collector) RemoveMember(r *Receiver) {
	c.receivers--
	r.App.Excused += c.offered - r.App.nextMessage
}
