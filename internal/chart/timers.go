package chart

import (
	"cmp"
	"slices"

	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// The packets of a story that its drawing knows. It writes any other out by name.
const (
	packetODATA  = "ODATA"
	packetRDATA  = "RDATA"
	packetNAK    = "NAK"
	packetNCF    = "NCF"
	packetNNAK   = "NNAK"
	packetParity = "PARITY"
)

// What a story has names for, and a trace has not.
const (
	ActionRedirected = "redirected" // a NAK leaves the path for an off-tree repairer
	PacketProactive  = "proactive PARITY"
)

func actionOf(e *pb.Story_Event) pgm.Action { return pgm.Action(e.Action) }

// A timer is a stretch in which a node waits. A trace has no events for timers, so they are read from the others.
type timer struct {
	node         uint32
	fromNs, toNs int64
	name         string
}

// A moment is something that a node does or hears.
type moment struct {
	atNs  int64
	heard string // a kind of packet
	sent  string
	did   pgm.Action
}

// momentsAt are in order of time. At one instant, a node hears before it acts.
// They leave out what comes from other branches, as the answers to that are not in the story.
func momentsAt(node uint32, story *pb.Story) []moment {
	elsewhere := uint32(len(story.NodeNames) - 1)
	var heard, own []moment
	for _, e := range story.Events {
		switch {
		case e.Packet == "" && e.Node == node:
			own = append(own, moment{atNs: e.AtNs, did: actionOf(e)})
		case e.Packet != "" && e.Node == node:
			own = append(own, moment{atNs: e.AtNs, sent: e.Packet})
		case actionOf(e) == pgm.Sent && e.To == node && e.Node != elsewhere:
			heard = append(heard, moment{atNs: e.ArrivalNs, heard: e.Packet})
		}
	}
	moments := append(heard, own...)
	slices.SortStableFunc(moments, func(a, b moment) int { return cmp.Compare(a.atNs, b.atNs) })
	return moments
}

// The names of the timers. A wait that runs out includes the back-off that follows it.
const (
	backOff     = "back-off"
	waitForNCF  = "wait for NCF"
	waitForData = "wait for repair"
	hold        = "repairs after"
)

// timersAt follows a node that asks for the packet, and one that answers a NAK after a while.
func timersAt(node uint32, story *pb.Story) []timer {
	const leastNs = 10_000 // a shorter wait is only a packet that leaves behind another
	var timers []timer
	running := timer{node: node}
	next := func(atNs int64, name string) {
		if running.name != "" && atNs-running.fromNs >= leastNs {
			running.toNs = atNs
			timers = append(timers, running)
		}
		running = timer{node: node, fromNs: atNs, name: name}
	}
	asks := false
	hasPacket := node == 0
	for _, m := range momentsAt(node, story) {
		switch {
		case m.did == pgm.Missed:
			asks = true
			next(m.atNs, backOff)
		case m.did == pgm.GaveUp, m.did == pgm.Left:
			asks = false
			next(m.atNs, "")
		case m.did == pgm.Delivered, m.did == pgm.Rebuilt, m.heard == packetRDATA, m.heard == packetODATA:
			hasPacket = hasPacket || asks
			asks = false
			next(m.atNs, "")
		case asks && m.sent == packetNAK:
			next(m.atNs, waitForNCF)
		case asks && m.heard == packetNCF && running.name != waitForData:
			next(m.atNs, waitForData)
		case hasPacket && m.heard == packetNAK:
			running = timer{node: node, fromNs: m.atNs, name: hold}
		case running.name == hold && (m.sent == packetRDATA || m.sent == packetParity):
			next(m.atNs, "")
		}
	}
	return timers
}
