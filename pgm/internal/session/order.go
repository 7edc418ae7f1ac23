package session

import "pgmsim/pgm/internal/role"

// A Class leads an event's key, and so orders the events of one instant, the same way in both drivers.
type Class uint8

// The classes, in their order.
const (
	ServerTimer Class = iota
	ReceiverTimer
	FromAbove
	NAKOnItsWay
	ACKOnItsWay
)

// The rest of a key is a number of 32 bits, and then a node.
const (
	nodeBits   = 24
	classShift = 32 + nodeBits
)

// Key is that of an event at a node.
func Key(class Class, node int32) uint64 { return uint64(class)<<classShift | uint64(node) }

// UpKey is that of a packet on its way up. Where packets meet at a fork in the same instant, the lower number goes
// first, and then the one from the earlier branch: origins must be numbered in preorder.
func UpKey(p role.Packet, origin int32) uint64 {
	if p.Kind == role.ACK {
		return Key(ACKOnItsWay, origin) | uint64(p.Options.Report.Serial)<<nodeBits
	}
	return Key(NAKOnItsWay, origin) | uint64(p.Seq)<<nodeBits
}

// ClassOf returns the class of a key.
func ClassOf(key uint64) Class { return Class(key >> classShift) }

// NodeOf returns the node of a key.
func NodeOf(key uint64) int32 { return int32(key & (1<<nodeBits - 1)) }

// SeqOf returns the sequence number in the key of a NAK.
func SeqOf(key uint64) int32 { return int32(key >> nodeBits) }
