package session

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// A Class leads an event's key, and so orders the events of one instant, the same way in both drivers.
type Class uint8

// The classes, in their order.
const (
	ServerTimer Class = iota
	ReceiverTimer
	FromAbove
	NAKOnItsWay
	ACKOnItsWay
	SPMROnItsWay
)

// The rest of a key is a sequence number, a number that tells apart the packets that have it, and a node.
const (
	nodeBits   = 23
	minorBits  = 8
	seqBits    = 30
	seqShift   = nodeBits + minorBits
	classShift = seqShift + seqBits
)

// Key is that of an event at a node.
func Key(class Class, node int32) uint64 { return uint64(class)<<classShift | uint64(node) }

// UpKey is that of a packet on its way up. Where packets meet at a fork in the same instant, the lower number goes
// first, and then the one from the earlier branch: origins must be numbered in preorder.
func UpKey(p role.Packet, origin int32) uint64 {
	// The order within one number. A NAK for parity adds its count to plain, and parity its index.
	const confirmation, list, plain, null, rest, parity = 0, 1, 2, 200, 201, 202
	minor := uint64(plain)
	switch {
	case p.Kind == role.NAK && p.Options == nil:
	case p.Kind == role.ACK:
		return Key(ACKOnItsWay, origin) | uint64(p.Options.Report.Serial)<<nodeBits
	case p.Kind == role.SPMR:
		return Key(SPMROnItsWay, origin)
	case p.More() != nil:
		minor = list
	case p.Kind == role.NAK:
		minor += uint64(p.Options.Count)
	case p.Kind == role.NCF:
		minor = confirmation
	case p.Kind == role.NNAK:
		minor = null
	case p.Kind == role.Parity:
		minor = parity + uint64(p.Options.Index)%(1<<minorBits-parity)
	default:
		minor = rest
	}
	return Key(NAKOnItsWay, origin) | uint64(p.Seq)<<seqShift | minor<<nodeBits
}

// Preorder returns each link's place in that order. Parents come first among the links, and siblings in order.
func Preorder(links []sim.Link) []int32 {
	sizes := make([]int32, len(links)) // of what is below each, and later the next free place there
	for i := len(links) - 1; i > 0; i-- {
		sizes[links[i].Parent] += sizes[i] + 1
	}
	ranks := make([]int32, len(links))
	sizes[0] = 1
	for i := 1; i < len(links); i++ {
		ranks[i] = sizes[links[i].Parent]
		sizes[links[i].Parent] += sizes[i] + 1
		sizes[i] = ranks[i] + 1
	}
	return ranks
}

// ClassOf returns the class of a key.
func ClassOf(key uint64) Class { return Class(key >> classShift) }

// NodeOf returns the node of a key.
func NodeOf(key uint64) int32 { return int32(key & (1<<nodeBits - 1)) }

// SeqOf returns the sequence number in the key of a NAK.
func SeqOf(key uint64) int32 { return int32(key >> seqShift & (1<<seqBits - 1)) }
