package tally

import "pgmsim/sim"

// This file keeps the figures to the members of each moment.

// FirstSentFrom returns the first packet that was not sent before a time. The rows since then must be open.
func (b *Book) FirstSentFrom(at sim.Time) int32 {
	seq := b.Sent()
	for seq > b.first && b.Row(seq-1).SentAt >= at {
		seq--
	}
	return seq
}

// Join says that a receiver is owed no message that starts before a packet.
func (b *Book) Join(r *Receiver, first int32) {
	b.Pass(r, first)
	r.App.Excused += r.App.nextMessage
}

// Pass moves an application on to the first message that starts in a packet or later.
func (b *Book) Pass(r *Receiver, first int32) {
	if first > 0 {
		r.App.nextMessage = max(r.App.nextMessage, b.Row(first-1).touchedEnd())
	}
}

// Excuse says that a receiver has left while it still waited for a packet.
func (b *Book) Excuse(seq int32) {
	b.Row(seq).Missing--
	b.Excused++
}

// Leave says that a receiver is owed nothing more.
func (b *Book) Leave(r *Receiver) {
	b.receivers--
	r.App.Excused += b.offered - r.App.nextMessage
}
