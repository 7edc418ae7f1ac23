package pgm

import (
	"math"
	"slices"

	"pgmsim/pgm/internal/plain"
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// An Action is what an Event tells of.
type Action string

// What happens to a packet on a link.
const (
	Sent       Action = "sent"
	Lost       Action = "lost"       // sent, but it never arrives
	Overflowed Action = "overflowed" // dropped at a full queue, or at a slow receiver's full buffer
)

// What a node does about a sequence number.
const (
	Delivered  Action = "delivered"
	Missed     Action = "missed"     // it sees the gap, and backs off
	Suppressed Action = "suppressed" // an NCF spares it a NAK
	Eliminated Action = "eliminated" // a router keeps a NAK from going up
	Discarded  Action = "discarded"  // a router has no state for a repair, or a server no longer has the packet
	GaveUp     Action = "gave_up"
	Rebuilt    Action = "rebuilt"   // from parity
	FellBack   Action = "fell_back" // it no longer counts on a repairer that has left a NAK without an NCF
	Joined     Action = "joined"
	Started    Action = "started" // having joined, it wants all from this number on
	Left       Action = "left"
)

// An Event is a line of a trace. Nodes are the tree's.
type Event struct {
	At     sim.Time // on a link, when the first bit leaves
	Action Action   // what happened
	Node   int      // where; on a link, the end that sends
	Seq    int      // of an SPM, the leading edge

	// On a link only.
	OnLink       bool
	To           int            // the end that receives
	Origin       int            // the sender, server or receiver that the packet last came from, past plain routers
	IsCopy       bool           // the node has put the same packet on another of its links already
	Kind         Kind           // of the packet
	Trail        int            // the trailing edge, in data, parity and SPMs
	Arrival      sim.Time       // when the last bit arrives, or would have
	PayloadBytes int            // of data and parity
	Options      *PacketOptions // nil if it has none
}

// PacketOptions are what few packets carry.
type PacketOptions struct {
	More []int32 // the numbers in the list of a NAK or an NCF, after its own

	// GroupEnd is one past the last number of a transmission group. It is in parity and in the NAKs and NCFs for it,
	// and in the last data and the SPMs of a short group.
	GroupEnd    int
	ParityCount int  // that a NAK or an NCF is for
	ParityIndex int  // of parity, among that of its group, from 0
	Proactive   bool // it is parity that nobody has asked for

	Backoff  sim.Time // that an NCF tells its hearers to use; or 0
	Repairer int      // the off-tree repairer that the packet is to or from; or 0
	Bypass   bool     // of a NAK: it is addressed past a repair server
}

// optionsOf is nil if a packet has none that a trace shows.
func optionsOf(p role.Packet) *PacketOptions {
	o := p.Options
	if o == nil {
		return nil
	}
	bypasses := o.Bypass && p.Kind == role.NAK
	if o.More == nil && o.GroupEnd == 0 && o.Backoff == 0 && o.Repairer == 0 && !bypasses {
		return nil
	}
	return &PacketOptions{
		More:        slices.Clone(o.More),
		GroupEnd:    int(o.GroupEnd),
		ParityCount: int(o.Count),
		ParityIndex: int(o.Index),
		Proactive:   o.Proactive,
		Backoff:     o.Backoff,
		Repairer:    int(o.Repairer),
		Bypass:      bypasses,
	}
}

// eventListener returns what passes the plain driver's events to OnEvent, or nil.
func (s *Scenario) eventListener() func(plain.Event) {
	if s.OnEvent == nil {
		return nil
	}
	return func(e plain.Event) {
		if e.OnLink {
			s.OnEvent(crossingEvent(e))
			return
		}
		action := tracedActions[e.Note.Action]
		isOnlyStored := action == Delivered && !s.Tree.IsReceiver(e.Node) // by a repair server
		if action != "" && !isOnlyStored {
			s.OnEvent(Event{At: e.At, Action: action, Node: e.Node, Seq: int(e.Note.Seq)})
		}
	}
}

func crossingEvent(e plain.Event) Event {
	actions := [...]Action{sim.Arrived: Sent, sim.Lost: Lost, sim.Overflowed: Overflowed}
	return Event{
		At:           e.At,
		Action:       actions[e.Outcome],
		Node:         e.Node,
		Seq:          int(e.Packet.Seq),
		OnLink:       true,
		To:           e.To,
		Origin:       e.Origin,
		IsCopy:       e.IsCopy,
		Kind:         Kind(e.Packet.Kind),
		Trail:        int(e.Packet.Trail),
		Arrival:      e.Arrival,
		PayloadBytes: e.PayloadBytes,
		Options:      optionsOf(e.Packet),
	}
}

// tracedActions is empty for a note that is only for the figures.
var tracedActions = [math.MaxUint8 + 1]Action{
	role.Received: Delivered, role.Recovered: Delivered, role.Rebuilt: Rebuilt, role.Overflowed: Overflowed,
	role.Missed: Missed, role.Suppressed: Suppressed, role.GaveUp: GaveUp, role.FellBack: FellBack,
	role.Eliminated: Eliminated, role.Discarded: Discarded,
	role.Joined: Joined, role.Started: Started, role.Left: Left,
}
