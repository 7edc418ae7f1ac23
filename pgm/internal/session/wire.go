package session

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/traffic"
	"pgmsim/sim"
)

// A Wire says what a packet is to a link: its size, and the keys of its luck.
type Wire struct {
	HeaderBytes [role.Kinds]int
	// Sizes is nil if all data has FixedPayload.
	Sizes        *traffic.Sizes
	FixedPayload int
	// UpSizesVary is true unless all that goes up has the size of a plain NAK.
	UpSizesVary bool

	Fates [role.Kinds]sim.Stream
	// SlotNs is the step of the links' bursts, or 0 if they have none.
	SlotNs float64
}

// An Outlet is what the wire remembers of one server's sending.
type Outlet struct {
	lead   int32 // the highest first copy
	leadAt sim.Time

	multicastAt sim.Time
	multicasts  sim.Stream // in that instant
}

// countMulticast tells apart the equal packets that NAKs from several links can call for in one instant.
func (o *Outlet) countMulticast(now sim.Time) sim.Stream {
	if now != o.multicastAt {
		o.multicastAt = now
		o.multicasts = 0
	}
	o.multicasts++
	return o.multicasts
}

// Lead is the highest first copy that the server has sent, or 0.
func (o *Outlet) Lead() int32 { return o.lead }

// Bytes returns a packet's size.
func (w *Wire) Bytes(p role.Packet) int {
	bytes := w.HeaderBytes[p.Kind]
	if p.Kind.IsData() {
		bytes += w.Payload(p.Seq)
	}
	if p.Options != nil {
		bytes += w.optionBytes(p)
	}
	return bytes
}

// Payload returns that of a data packet.
func (w *Wire) Payload(seq int32) int {
	if w.Sizes != nil {
		return w.Sizes.Of(seq)
	}
	return w.FixedPayload
}

// optionBytes follows RFC 3208, section 9.
func (w *Wire) optionBytes(p role.Packet) int {
	const lengthOption, optionHeader, word = 4, 4, 4
	if p.More() == nil {
		return 0
	}
	return lengthOption + optionHeader + word*len(p.More())
}

// Down keys the luck of a packet that leaves a server. Each link adds its own name, and nothing else about the tree
// plays a part. A first copy goes by its number alone, so it meets the same fate on a link whatever the placement.
// The others go by their time too.
func (w *Wire) Down(now sim.Time, from *Outlet, to role.Route, p role.Packet) sim.Packet {
	packet := sim.Packet{Bytes: w.Bytes(p), Kind: uint8(p.Kind), Slot: int64(p.Seq)}
	if p.IsFirst() {
		if p.Seq >= from.lead {
			from.lead = p.Seq
			from.leadAt = now
		}
		packet.Fate = w.Fates[role.ODATA].At(uint64(p.Seq))
		return packet
	}
	key := w.Fates[p.Kind] + sim.Stream(p.Seq)<<32
	if to == role.Subgroup {
		key += from.countMulticast(now)
	}
	packet.Fate = key.At(uint64(now))
	if w.SlotNs > 0 {
		// It shares the burst of the latest data, and bursts go on ending when data stops.
		packet.Slot = int64(from.lead) + int64(float64(now-from.leadAt)/w.SlotNs)
	}
	return packet
}

// Up keys the luck of a packet that goes towards a server. Each link adds the time.
func (w *Wire) Up(p role.Packet) sim.Packet {
	return sim.Packet{Bytes: w.Bytes(p), Kind: uint8(p.Kind), Fate: w.Fates[p.Kind] + sim.Stream(p.Seq)}
}
