package traffic

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// An Outbox cuts and packs messages into packets for the sender, and records them.
// Messages that wait take no memory: they are still in their source.
type Outbox struct {
	Source    Source
	Format    Format
	Messages  int // in all
	Collector *tally.Collector
	// Sizes is nil if every packet has FixedPayload.
	Sizes        *Sizes
	FixedPayload int

	current      Message
	leftBytes    int // of it, with its framing; 0 when the messages have run out
	begun        int // messages taken from the source
	begunPackets int // of those, if each went alone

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
func (o *Outbox) Start() { o.advance() }

func (o *Outbox) advance() {
	if o.begun == o.Messages {
		o.current.At = role.Never
		return
	}
	o.begun++
	o.current = o.Source.Next()
	o.leftBytes = o.Format.Framed(o.current.Bytes)
	o.begunPackets += o.Format.Packets(o.current.Bytes)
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
	f.readyAt = o.current.At
	if !o.Format.Packs && o.Format.Framed(o.current.Bytes) > o.Format.CapacityBytes {
		f.bytes = o.Format.FragmentBytes
	}
	room := o.Format.CapacityBytes
	for {
		room -= o.copyMessage(room)
		if room == 0 || !o.Format.Packs || o.current.At > now {
			return f.bytes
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

// Finish empties the outbox. It returns how many packets all messages would take if each went alone,
// and how many of those are not sent.
func (o *Outbox) Finish() (offered, unsent int) {
	untouched := 0
	if _, equal := o.Source.(*Generator); equal {
		untouched = (o.Messages - o.begun) * o.Format.Packets(o.current.Bytes)
		o.begun = o.Messages
	}
	for ; o.begun < o.Messages; o.begun++ {
		untouched += o.Format.Packets(o.Source.Next().Bytes)
	}
	ofCurrent := (o.leftBytes + o.Format.CapacityBytes - 1) / o.Format.CapacityBytes
	return o.begunPackets + untouched, len(o.filled.completes) + ofCurrent + untouched
}
