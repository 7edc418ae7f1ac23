package tally

// This file lets several goroutines book deliveries, each in a copy of the book.
// Every figure is a sum or an extreme, so it does not matter who books what.

// NewCopy returns an empty book that shares this one's messages. Nothing is sent in it.
func (b *Book) NewCopy() *Book {
	return &Book{Sheet: Sheet{messages: b.messages, tailSize: b.tailSize}}
}

// Lend gives a copy the rows that are open, with nothing booked in them.
func (b *Book) Lend(to *Book) {
	to.first = b.first
	to.rows.Clear()
	for _, row := range b.rows.Items() {
		row.Packet = Packet{SentAt: row.SentAt}
		row.forgotten = 0
		to.rows.Push(row)
	}
}

// TakeBack adds what is booked in the rows that were lent.
func (b *Book) TakeBack(from *Book) {
	rows := b.rows.Items()
	for i, lent := range from.rows.Items() {
		rows[i].Missing += lent.Missing
		rows[i].forgotten += lent.forgotten
		rows[i].Stretch(lent.Makespan, lent.Slowest)
	}
}

// Merge adds the rest of a copy's figures, once at the end.
func (b *Book) Merge(from *Book) {
	b.addCounts(&from.Counts)
	b.App.merge(&from.App.Summary)
	for i, count := range from.App.counts {
		b.App.counts[i] += count
	}
}

// addCounts leaves out the sender's counts, which no copy has.
func (c *Counts) addCounts(from *Counts) {
	c.NAKs += from.NAKs
	c.NAKsHeard += from.NAKsHeard
	c.Repairs += from.Repairs
	c.Parity += from.Parity
	c.Rebuilt += from.Rebuilt
	c.BufferDrops += from.BufferDrops
	c.QueueDrops += from.QueueDrops
	c.Unconfirmed += from.Unconfirmed
	for kind := range c.Crossings {
		c.Crossings[kind] += from.Crossings[kind]
		c.CrossedBytes[kind] += from.CrossedBytes[kind]
	}
	for reason := range c.Lost {
		c.Lost[reason] += from.Lost[reason]
	}
}
