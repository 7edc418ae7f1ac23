package traffic

import "pgmsim/internal/base/packetsize"

// A Format says how messages become the payload of packets.
type Format struct {
	CapacityBytes int  // of a packet, with the framing
	Packs         bool // messages that wait are one stream of bytes, cut into full packets
	ZeroMQ        bool // each message has ZeroMQ's framing
	FragmentBytes int  // the option that each packet of a split message has (RFC 3208, 9.2)
}

// Framed returns the bytes of a message with its framing.
func (f Format) Framed(bytes int) int {
	switch {
	case !f.ZeroMQ:
		return bytes
	case bytes < packetsize.ZeroMQLongFrom:
		return bytes + packetsize.ZeroMQShortFraming
	}
	return bytes + packetsize.ZeroMQLongFraming
}

// Packets returns how many a message takes alone.
func (f Format) Packets(bytes int) int {
	if f.Framed(bytes) <= f.CapacityBytes {
		return 1
	}
	return (f.Framed(bytes) + f.CapacityBytes - 1) / f.CapacityBytes
}

// Payload returns the bytes of those packets.
func (f Format) Payload(bytes int) int {
	if f.Packs || f.Packets(bytes) == 1 {
		return f.Framed(bytes)
	}
	return f.Framed(bytes) + f.Packets(bytes)*f.FragmentBytes
}

// Sizes remember the payload of each packet, for its repairs.
type Sizes struct {
	ring []uint16
	most int
}

// NewSizes keeps those of a window of packets, and of a million more for the repairs that are on their way.
func NewSizes(windowPackets int) *Sizes {
	const onTheirWay, first = 1 << 20, 1 << 8
	return &Sizes{ring: make([]uint16, first), most: windowPackets + onTheirWay}
}

func (s *Sizes) add(seq int32, bytes int) {
	if int(seq) == len(s.ring) && len(s.ring) < s.most {
		s.ring = append(s.ring, make([]uint16, len(s.ring))...)
	}
	s.ring[int(seq)&(len(s.ring)-1)] = uint16(bytes)
}

// Of returns a packet's payload.
func (s *Sizes) Of(seq int32) int { return int(s.ring[int(seq)&(len(s.ring)-1)]) }
