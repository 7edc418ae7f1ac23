package sim

// A Discard is a packet that a full queue has Overflowed with, or that is Lost to an outage alone.
type Discard struct {
	Crossing
	Packet Packet // as it was given to the link

	// Of a full queue: when the link was last idle, and all that has come to it after that, with this packet.
	BusySince    Time
	ArrivedBytes int64 // but for the first packet
}

// OnDiscard has each one reported, during the send that causes it. Unlike Observe, it slows no other packet.
func (n *Network) OnDiscard(report func(Discard)) { n.onDiscard = report }

func (n *Network) discard(d Discard) {
	isTooLate := d.Outcome == Lost && d.Arrival > n.end // it would not have arrived anyway
	if n.onDiscard != nil && !isTooLate {
		n.onDiscard(d)
	}
}
