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

// A queue is what has come to a link with a limit since that was last idle. A packet that finds the link idle
// does not touch it, so it may be that of an earlier spell.
type queue struct {
	busySince    Time
	arrivedBytes int64
	leaving      []Time // a ring of the times at which queued packets will have left
	oldest       int
}

// queueNow returns that of a link which is busy until a time.
func (d *direction) queueNow(busyUntil Time) *queue {
	if d.queue == nil {
		d.queue = &queue{busySince: -1}
	}
	if q := d.queue; q.busySince != d.busySince {
		*q = queue{busySince: d.busySince, leaving: append(q.leaving[:0], busyUntil)}
	}
	return d.queue
}

// admit is drop-tail: there is room once the packet limit+1 places ahead has left.
func (q *queue) admit(now, done Time, bytes, limit int) bool {
	q.arrivedBytes += int64(bytes)
	switch {
	case len(q.leaving) <= limit:
		q.leaving = append(q.leaving, done)
	case q.leaving[q.oldest] > now:
		return false
	default:
		q.leaving[q.oldest] = done
		q.oldest = (q.oldest + 1) % len(q.leaving)
	}
	return true
}
