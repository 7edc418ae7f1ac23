// Package tally turns what the roles do into a run's figures. Nothing in it acts on the protocol.
package tally

import (
	"math"

	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// A Packet is one packet's outcome.
type Packet struct {
	SentAt   sim.Time
	Makespan sim.Time // the largest delay among those that got it
	Slowest  int32    // whose delay that is; 0 if nobody got it
	Missing  int32    // receivers that have not got it
}

// A Row is a packet that is not settled.
type Row struct {
	Packet
	forgotten int32 // of the missing receivers, those that can no longer get it

	// Of the messages, in their order: the first that is not whole before this packet,
	// how many it completes, and whether it ends in the middle of one.
	firstMessage   int64
	completes      int32
	endsMidMessage bool

	appBytes uint16
}

// touchedEnd is one past the last message that has a part in the packet.
func (p *Row) touchedEnd() int64 {
	if p.endsMidMessage {
		return p.firstMessage + int64(p.completes) + 1
	}
	return p.firstMessage + int64(p.completes)
}

// A Shard takes the figures of some receivers. Only one goroutine at a time writes on it.
type Shard struct {
	Counts
	App      Histogram
	first    int32 // the sequence number of the first row
	rows     fifo.Queue[Row]
	messages *messageLog
	offered  int64 // messages
	// tailSize is how many of a receiver's largest delays reach down to its 99th percentile.
	tailSize int64

	// OnDelivery may be nil.
	OnDelivery func(seq, receiver int, delay sim.Time)
}

// A Collector follows each packet from its sending until every receiver has it or has lost it for good.
type Collector struct {
	Shard
	Sending   Sending
	receivers int32
	joins     []sim.Time // that are still to come, in order

	lastDelivery  sim.Time
	anyIncomplete bool
	onPacket      func(p Packet, appBytes int)
}

// NewCollector returns an empty collector for so many messages. onPacket hears of each packet once, in order.
func NewCollector(receivers int, offered int64, onPacket func(p Packet, appBytes int)) *Collector {
	return &Collector{
		Shard:     Shard{messages: new(messageLog), offered: offered, tailSize: offered/100 + 1},
		receivers: int32(receivers),
		onPacket:  onPacket,
	}
}

// Sent is the number of packets so far.
func (s *Shard) Sent() int32 { return s.first + int32(s.rows.Len()) }

// Settled is the number of packets at the start that every receiver has or has lost for good.
func (s *Shard) Settled() int32 { return s.first }

// Row returns that of a packet which is not settled. The pointer holds until the next Send.
func (s *Shard) Row(seq int32) *Row { return s.rows.At(int(seq - s.first)) }

// Send opens the row of the next packet. That has the last byte of the messages that were offered at those times,
// and it may end in the middle of another.
func (c *Collector) Send(now sim.Time, completes []sim.Time, appBytes int, endsMidMessage bool) {
	if len(c.joins) > 0 {
		c.passOverAbsent(now)
	}
	c.settle()
	c.rows.Push(Row{
		Packet:         Packet{SentAt: now, Missing: c.receivers},
		appBytes:       uint16(appBytes),
		firstMessage:   c.messages.end(),
		completes:      int32(len(completes)),
		endsMidMessage: endsMidMessage,
	})
	for _, offeredAt := range completes {
		c.messages.add(offeredAt)
		c.Sending.add(offeredAt, now)
	}
}

// DropMessage records one for which the send queue has no room.
func (c *Collector) DropMessage() { c.messages.dropped++ }

// Dropped counts those so far.
func (s *Shard) Dropped() int64 { return s.messages.dropped }

// settle closes the rows at the front whose outcome is known.
func (c *Collector) settle() {
	for c.rows.Len() > 0 && c.rows.Front().Missing == c.rows.Front().forgotten {
		c.closeRow()
	}
}

func (c *Collector) closeRow() {
	row := c.rows.Front()
	c.lastDelivery = max(c.lastDelivery, row.SentAt+row.Makespan)
	c.anyIncomplete = c.anyIncomplete || row.Missing > 0
	c.messages.drop(int(row.completes))
	c.onPacket(row.Packet, int(row.appBytes))
	c.rows.Drop(1)
	c.first++
}

// CompleteBefore reports whether every receiver had every packet so far before a time.
func (c *Collector) CompleteBefore(now sim.Time) bool {
	c.settle()
	return c.rows.Len() == 0 && !c.anyIncomplete && c.lastDelivery < now
}

// DoneAt returns the first time at which CompleteBefore holds, if there is one.
func (c *Collector) DoneAt() (at sim.Time, isDone bool) {
	isDone = c.CompleteBefore(math.MaxInt64)
	return c.lastDelivery + 1, isDone
}

// OpenBytes is the memory of the packets that are not settled, with the room that their lists have to grow.
func (c *Collector) OpenBytes() int {
	const bytesPerRow, bytesPerMessage, spare = 48, 16, 3
	return spare * (c.rows.Len()*bytesPerRow + c.messages.offered.Len()*bytesPerMessage)
}

// Close ends the rows that are left.
func (c *Collector) Close() {
	for c.rows.Len() > 0 {
		c.closeRow()
	}
}

// A messageLog has the times at which the messages of the open rows were offered.
type messageLog struct {
	first   int64
	offered fifo.Queue[message]
	total   sim.Time
	dropped int64 // messages that never got into the log, as the send queue was full
}

type message struct {
	at sim.Time
	// before is the sum of all earlier times. It wraps around, but differences come out right.
	before sim.Time
}

func (l *messageLog) add(at sim.Time) {
	l.offered.Push(message{at: at, before: l.total})
	l.total += at
}

func (l *messageLog) end() int64 { return l.first + int64(l.offered.Len()) }

func (l *messageLog) drop(count int) {
	l.offered.Drop(count)
	l.first += int64(count)
}

func (l *messageLog) between(first, end int64) []message {
	return l.offered.Between(int(first-l.first), int(end-l.first))
}
