package tally

// This file lets several goroutines record deliveries, each in a copy of the collector.
// Every figure is a sum or an extreme, so it does not matter who records what.

// NewCopy returns an empty collector that shares this one's messages. Nothing is sent in it.
func (c *Collector) NewCopy() *Collector {
	return &Collector{Shard: Shard{messages: c.messages, offered: c.offered, tailSize: c.tailSize}}
}

// Fork gives a copy the rows that are open, with nothing recorded in them.
func (c *Collector) Fork(to *Collector) {
	to.first = c.first
	to.rows.Clear()
	for _, row := range c.rows.Items() {
		row.Packet = Packet{SentAt: row.SentAt}
		row.forgotten = 0
		to.rows.Push(row)
	}
}

// Join adds what is recorded in the rows that were forked.
func (c *Collector) Join(from *Collector) {
	rows := c.rows.Items()
	for i, forked := range from.rows.Items() {
		rows[i].Missing += forked.Missing
		rows[i].forgotten += forked.forgotten
		rows[i].RaiseMakespan(forked.Makespan, forked.Slowest)
	}
}

// Merge adds the rest of a copy's figures, once at the end.
func (c *Collector) Merge(from *Collector) {
	c.addCounts(&from.Counts)
	c.App.merge(&from.App.Summary)
	for i, count := range from.App.counts {
		c.App.counts[i] += count
	}
}
