package session

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/traffic"
	"pgmsim/sim"
)

// A Wire says what a packet is to a link: its size, and the key of its loss draws.
type Wire struct {
	HeaderBytes  [role.Kinds]int
	UsualBytes   [role.Kinds]int  // with FixedPayload
	HasOptions   [role.Kinds]bool // among those
	GroupPackets int32            // of parity; or 0
	// Sizes is nil if all data has FixedPayload.
	Sizes        *traffic.Sizes
	FixedPayload int
	// UpSizesVary is true unless all that goes up has the size of a plain NAK.
	UpSizesVary bool

	LossKeys [role.Kinds]sim.Stream
	// SlotNs is the step of the links' bursts, or 0 if they have none.
	SlotNs float64
}

// An Egress is what the wire remembers of one server's sending.
type Egress struct {
	lead   int32 // the highest first copy
	leadAt sim.Time

	multicastAt sim.Time
	multicasts  sim.Stream // in that instant

	// Its part of the session's loads.
	countUntil sim.Time
	toSubgroup *int64
	onLink     []int64 // by role.Route
}

// countMulticast tells apart the equal packets that NAKs from several links can call for in one instant.
func (o *Egress) countMulticast(now sim.Time) sim.Stream {
	if now != o.multicastAt {
		o.multicastAt = now
		o.multicasts = 0
	}
	o.multicasts++
	return o.multicasts
}

// Bytes returns a packet's size.
func (w *Wire) Bytes(p role.Packet) int {
	if p.Options == nil && w.Sizes == nil {
		return w.UsualBytes[p.Kind]
	}
	return w.unusualBytes(p)
}

func (w *Wire) unusualBytes(p role.Packet) int {
	bytes := w.HeaderBytes[p.Kind] + w.Payload(p)
	if p.Options != nil {
		bytes += w.optionBytes(p)
	}
	return bytes
}

// Payload returns a packet's bytes beyond its headers and options.
func (w *Wire) Payload(p role.Packet) int {
	switch {
	case p.Kind.IsData():
		return w.dataPayload(p.Seq)
	case p.Kind == role.Parity:
		return w.parityPayload(p)
	}
	return 0
}

func (w *Wire) dataPayload(seq int32) int {
	if w.Sizes != nil {
		return w.Sizes.Of(seq)
	}
	return w.FixedPayload
}

// parityPayload is the largest of the group, and a field for the length if they differ (11.2).
func (w *Wire) parityPayload(p role.Packet) int {
	const lengthField = 2
	least := w.dataPayload(p.Seq)
	largest := least
	for seq := p.Seq + 1; seq < p.Options.GroupEnd && w.Sizes != nil; seq++ {
		least = min(least, w.Sizes.Of(seq))
		largest = max(largest, w.Sizes.Of(seq))
	}
	if least < largest {
		return largest + lengthField
	}
	return largest
}

// optionBytes follows RFC 3208, section 9.
func (w *Wire) optionBytes(p role.Packet) int {
	bytes := 0
	if p.More() != nil {
		bytes += OptionBytes(len(p.More()))
	}
	if p.Options.Backoff > 0 || p.Kind == role.POLR {
		bytes += OptionBytes(2)
	}
	if p.Kind == role.Parity && p.Options.Index >= w.GroupPackets {
		bytes += OptionBytes(1) // OPT_PARITY_GRP
	}
	if p.Options.GroupEnd > 0 && p.Options.GroupEnd%w.GroupPackets != 0 && !p.IsForParity() {
		bytes += OptionBytes(1) // OPT_CURR_TGSIZE
	}
	if bytes > 0 && !w.HasOptions[p.Kind] {
		bytes += OptionBytes(0) // OPT_LENGTH
	}
	return bytes
}

// OptionBytes is the size of an option with so many words after its header.
func OptionBytes(words int) int {
	const word = 4
	return word * (1 + words)
}

// Down keys the loss draws of a packet that leaves a server. Each link adds its own name, and nothing else about the
// tree plays a part. A first copy or proactive parity goes by its number alone, so the same links lose it
// whatever the placement. The others go by their time too.
func (w *Wire) Down(now sim.Time, from *Egress, to role.Route, p role.Packet) sim.Packet {
	packet := sim.Packet{Bytes: w.Bytes(p), Kind: uint8(p.Kind), Slot: int64(p.Seq)}
	from.count(now, to, p.Kind, packet.Bytes)
	if p.IsFirst() {
		if p.Seq >= from.lead {
			from.lead = p.Seq
			from.leadAt = now
		}
		packet.Fate = w.LossKeys[role.ODATA].At(uint64(p.Seq))
		return packet
	}
	key := w.LossKeys[p.Kind] + sim.Stream(p.Seq)<<32
	if p.Options != nil {
		key += tellApart(p.Options)
	}
	switch {
	case p.IsProactive():
		packet.Fate = key.At(0)
	case p.Options != nil && p.Options.Backoff > 0: // which goes to all at once or link by link, with the same draws
		packet.Fate = key.At(uint64(now))
	case to == role.Subgroup:
		packet.Fate = (key + from.countMulticast(now)).At(uint64(now))
	default:
		packet.Fate = key.At(uint64(now))
	}
	if w.SlotNs > 0 {
		// It shares the burst of the latest data, and bursts go on ending when data stops.
		packet.Slot = int64(from.lead) + int64(float64(now-from.leadAt)/w.SlotNs)
	}
	return packet
}

// Up keys the loss draws of a packet that goes towards a server. Each link adds the time.
func (w *Wire) Up(p role.Packet) sim.Packet {
	lossKey := w.LossKeys[p.Kind] + sim.Stream(p.Seq)
	if p.Options != nil {
		lossKey += tellApart(p.Options) << 16
	}
	return sim.Packet{Bytes: w.Bytes(p), Kind: uint8(p.Kind), Fate: lossKey}
}

// tellApart gives the packets of one group, which share a number, loss draws of their own.
func tellApart(o *role.Options) sim.Stream { return sim.Stream(o.Index+o.Count) << 16 }
