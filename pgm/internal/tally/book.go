// Package tally turns what the roles do into a run's figures. Nothing in it acts on the protocol.
package tally

import (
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
}

// A Book follows each packet from its sending until every receiver has it or has lost it for good.
type Book struct {
	Counts
	receivers int32
	first     int32 // the sequence number of the first row
	rows      fifo.Queue[Row]

	lastDelivery  sim.Time
	anyIncomplete bool

	onPacket   func(Packet)
	OnDelivery func(seq, receiver int, delay sim.Time)
}

// NewBook returns an empty book. onPacket hears of each packet once, in order. onDelivery may be nil.
func NewBook(receivers int, onPacket func(Packet), onDelivery func(seq, receiver int, delay sim.Time)) *Book {
	return &Book{receivers: int32(receivers), onPacket: onPacket, OnDelivery: onDelivery}
}

// Sent is the number of packets so far.
func (b *Book) Sent() int32 { return b.first + int32(b.rows.Len()) }

// Settled is the number of packets at the start whose fate is known.
func (b *Book) Settled() int32 { return b.first }

// Send opens the row of the next packet.
func (b *Book) Send(now sim.Time) {
	b.settle()
	b.rows.Push(Row{Packet: Packet{SentAt: now, Missing: b.receivers}})
}

// Row returns that of a packet which is not settled. The pointer holds until the next Send.
func (b *Book) Row(seq int32) *Row { return &b.rows.Items()[seq-b.first] }

// settle closes the rows at the front whose fate is known.
func (b *Book) settle() {
	for b.rows.Len() > 0 && b.rows.Front().Missing == b.rows.Front().forgotten {
		b.closeRow()
	}
}

func (b *Book) closeRow() {
	p := b.rows.Pop().Packet
	b.first++
	b.lastDelivery = max(b.lastDelivery, p.SentAt+p.Makespan)
	b.anyIncomplete = b.anyIncomplete || p.Missing > 0
	b.onPacket(p)
}

// CompleteBefore reports whether every receiver had every packet so far before a time.
func (b *Book) CompleteBefore(now sim.Time) bool {
	b.settle()
	return b.rows.Len() == 0 && !b.anyIncomplete && b.lastDelivery < now
}

// Close ends the rows that are left.
func (b *Book) Close() {
	for b.rows.Len() > 0 {
		b.closeRow()
	}
}
