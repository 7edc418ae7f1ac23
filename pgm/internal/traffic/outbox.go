package traffic

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// An Outbox cuts and packs messages into packets for the sender, and records them.
// Without a SendQueue, messages that wait take no memory: they are still in their source.
type Outbox struct {
	Source    Source
	Format    Format
	Messages  int // in all
	SendQueue int // the most messages that may wait; 0 for no limit
	Collector *tally.Collector
	// Sizes is nil if every packet has FixedPayload.
	Sizes        *Sizes
	FixedPayload int

	current   Message
	leftBytes int // of it, with its framing; 0 when the messages have run out
	begun     int // messages that have been the current one

	drawn                        int // messages taken from the source
	drawnPackets, droppedPackets int // of messages, if each went alone

	queue     *sendQueue // nil without a SendQueue
	backlog   backlog
	filled    nextPacket
	sentBytes int64
}

// A nextPacket is the one that is being filled.
type nextPacket struct {
	bytes, appBytes int
	readyAt         sim.Time
	endsMidMessage  bool
	completes       []sim.Time // when those messages were offered
}

// Start takes the first message.
func (o *Outbox) Start() {
	if o.SendQueue > 0 {
		o.queue = &sendQueue{mark: o.SendQueue}
	}
	o.advance()
}

func (o *Outbox) advance() {
	var m Message
	hasMore := o.drawn < o.Messages
	if o.queue != nil {
		m, hasMore = o.nextQueued()
	} else if hasMore {
		m = o.draw()
	}
	if !hasMore {
		o.current.At = role.Never
		return
	}
	o.begun++
	o.current = m
	o.leftBytes = o.Format.Framed(m.Bytes)
}

func (o *Outbox) draw() Message {
	m := o.Source.Next()
	o.drawn++
	o.drawnPackets += o.Format.Packets(m.Bytes)
	return m
}

// read counts the messages of which some part is in a packet.
func (o *Outbox) read() int {
	if o.leftBytes == o.Format.Framed(o.current.Bytes) {
		return o.begun - 1
	}
	return o.begun
}

// ReadyAt is when there is data for the next packet.
func (o *Outbox) ReadyAt() sim.Time {
	if o.filled.bytes > 0 {
		return o.filled.readyAt
	}
	return o.current.At
}

// Fill makes the next packet, unless it is made, and returns its payload.
func (o *Outbox) Fill(now sim.Time) int {
	f := &o.filled
	if f.bytes > 0 {
		return f.bytes
	}
	if o.queue != nil {
		o.admit(now)
	}
	if !o.Format.ZeroMQ {
		o.fill(now)
		return f.bytes
	}
	before := fill{at: now, readBefore: o.read()}
	lastOfferedAt := o.fill(now)
	o.backlog.add(before, o.read(), lastOfferedAt)
	return f.bytes
}

// fill returns when the last message in the packet was offered.
func (o *Outbox) fill(now sim.Time) sim.Time {
	f := &o.filled
	f.readyAt = o.current.At
	if !o.Format.Packs && o.Format.Framed(o.current.Bytes) > o.Format.CapacityBytes {
		f.bytes = o.Format.FragmentBytes
	}
	room := o.Format.CapacityBytes
	for {
		offeredAt := o.current.At
		room -= o.copyMessage(room)
		if room == 0 || !o.Format.Packs || o.current.At > now {
			return offeredAt
		}
	}
}

// copyMessage moves as much of the current message as there is room for, and returns how much that is.
func (o *Outbox) copyMessage(room int) int {
	f := &o.filled
	bytes := min(room, o.leftBytes)
	f.bytes += bytes
	// The framing comes first.
	f.appBytes += min(o.leftBytes, o.current.Bytes) - min(o.leftBytes-bytes, o.current.Bytes)
	o.leftBytes -= bytes
	f.endsMidMessage = o.leftBytes > 0
	if !f.endsMidMessage {
		f.completes = append(f.completes, o.current.At)
		o.advance()
	}
	return bytes
}

// Take records the packet that is filled.
func (o *Outbox) Take(now sim.Time) {
	f := &o.filled
	if o.Sizes != nil {
		o.Sizes.add(o.Collector.Sent(), f.bytes)
	}
	o.sentBytes += int64(f.bytes)
	o.Collector.Send(now, f.completes, f.appBytes, f.endsMidMessage)
	f.bytes = 0
	f.appBytes = 0
	f.completes = f.completes[:0]
}

// Payload returns that of a packet that was sent.
func (o *Outbox) Payload(seq int32) int {
	if o.Sizes == nil {
		return o.FixedPayload
	}
	return o.Sizes.Of(seq)
}

// SentBytes is the payload of all packets so far.
func (o *Outbox) SentBytes() int64 { return o.sentBytes }

// MostWaiting is the longest backlog so far, in messages. It is counted only under ZeroMQ's framing.
func (o *Outbox) MostWaiting() int { return o.backlog.most }

// Totals count packets as if each message went alone.
type Totals struct{ Offered, HeldBack, Dropped int }

// Finish empties the outbox.
func (o *Outbox) Finish() Totals {
	undrawn := 0
	if g, isGenerated := o.Source.(*Generator); isGenerated && o.drawn < o.Messages {
		undrawn = (o.Messages-o.drawn-1)*o.Format.Packets(g.Bytes) + o.Format.Packets(g.LastBytes)
		o.drawn = o.Messages
	}
	for ; o.drawn < o.Messages; o.drawn++ {
		undrawn += o.Format.Packets(o.Source.Next().Bytes)
	}
	ofCurrent := (o.leftBytes + o.Format.CapacityBytes - 1) / o.Format.CapacityBytes
	return Totals{
		Offered:  o.drawnPackets + undrawn,
		HeldBack: len(o.filled.completes) + ofCurrent + o.queuedPackets() + undrawn,
		Dropped:  o.droppedPackets,
	}
}
