// Package tally turns what the roles do into a run's figures. Nothing in it acts on the protocol.
package tally

import (
	"math"

	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// A Packet is one packet's fate.
type Packet struct {
	SentAt   sim.Time
	Makespan sim.Time // the largest delay among those that got it
	Slowest  int32    // whose delay that is; 0 if nobody got it
	Missing  int32    // receivers that have not got it
}

// A Row is a packet whose fate is still open.
type Row struct {
	Packet
	forgotten int32 // of the missing receivers, those that can no longer get it

	// Of the messages, in their order: the first that is not whole before this packet,
	// how many it completes, and whether it ends in the middle of one.
	firstMessage int64
	completes    int32
	breaksOff    bool

	appBytes uint16
}

// touchedEnd is one past the last message that has a part in the packet.
func (p *Row) touchedEnd() int64 {
	if p.breaksOff {
		return p.firstMessage + int64(p.completes) + 1
	}
	return p.firstMessage + int64(p.completes)
}

// A Sheet takes the figures of some receivers. Only one goroutine at a time writes on it.
type Sheet struct {
	Counts
	App      Histogram
	first    int32 // the sequence number of the first row
	rows     fifo.Queue[Row]
	messages *messageLog
	// tailSize is how many of a receiver's largest delays reach down to its 99th percentile.
	tailSize int64

	// OnDelivery may be nil.
	OnDelivery func(seq, receiver int, delay sim.Time)
}

// A Book follows each packet from its sending until every receiver has it or has lost it for good.
type Book struct {
	Sheet
	Sending   Sending
	receivers int32
	offered   int64 // messages

	lastDelivery  sim.Time
	anyIncomplete bool
	onPacket      func(p Packet, appBytes int)
}

// NewBook returns an empty book for so many messages. onPacket hears of each packet once, in order.
func NewBook(receivers int, offered int64, onPacket func(p Packet, appBytes int)) *Book {
	return &Book{
		Sheet:     Sheet{messages: new(messageLog), tailSize: offered/100 + 1},
		receivers: int32(receivers),
		offered:   offered,
		onPacket:  onPacket,
	}
}

// Sent is the number of packets so far.
func (s *Sheet) Sent() int32 { return s.first + int32(s.rows.Len()) }

// Settled is the number of packets at the start whose fate is known.
func (s *Sheet) Settled() int32 { return s.first }

// Row returns that of a packet which is not settled. The pointer holds until the next Send.
func (s *Sheet) Row(seq int32) *Row { return &s.rows.Items()[seq-s.first] }

// Send opens the row of the next packet. That has the last byte of the messages that were offered at those times,
// and it may end in the middle of another.
func (b *Book) Send(now sim.Time, completes []sim.Time, appBytes int, breaksOff bool) {
	b.settle()
	b.rows.Push(Row{
		Packet:       Packet{SentAt: now, Missing: b.receivers},
		appBytes:     uint16(appBytes),
		firstMessage: b.messages.end(),
		completes:    int32(len(completes)),
		breaksOff:    breaksOff,
	})
	for _, offeredAt := range completes {
		b.messages.add(offeredAt)
		b.Sending.add(offeredAt, now)
	}
}

// settle closes the rows at the front whose fate is known.
func (b *Book) settle() {
	for b.rows.Len() > 0 && b.rows.Front().Missing == b.rows.Front().forgotten {
		b.closeRow()
	}
}

func (b *Book) closeRow() {
	row := b.rows.Front()
	b.lastDelivery = max(b.lastDelivery, row.SentAt+row.Makespan)
	b.anyIncomplete = b.anyIncomplete || row.Missing > 0
	b.messages.drop(int(row.completes))
	b.onPacket(row.Packet, int(row.appBytes))
	b.rows.Drop(1)
	b.first++
}

// CompleteBefore reports whether every receiver had every packet so far before a time.
func (b *Book) CompleteBefore(now sim.Time) bool {
	b.settle()
	return b.rows.Len() == 0 && !b.anyIncomplete && b.lastDelivery < now
}

// DoneAt returns the first time at which CompleteBefore holds, if there is one.
func (b *Book) DoneAt() (at sim.Time, isDone bool) {
	isDone = b.CompleteBefore(math.MaxInt64)
	return b.lastDelivery + 1, isDone
}

// OpenBytes is the memory of the packets whose fate is not known, with the room that their lists have to grow.
func (b *Book) OpenBytes() int {
	const bytesPerRow, bytesPerMessage, spare = 48, 16, 3
	return spare * (b.rows.Len()*bytesPerRow + b.messages.offered.Len()*bytesPerMessage)
}

// Close ends the rows that are left.
func (b *Book) Close() {
	for b.rows.Len() > 0 {
		b.closeRow()
	}
}

// A messageLog has the times at which the messages of the open rows were offered.
type messageLog struct {
	first   int64
	offered fifo.Queue[message]
	total   sim.Time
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
	return l.offered.Items()[first-l.first : end-l.first]
}
