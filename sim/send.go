package sim

// Multicast sends a packet from an agent to its whole subgroup, and returns the
// agents that it reaches. The slice holds until the next send.
func (n *Network) Multicast(agent Node, p Packet, now Time) []Arrival {
	n.hops[agent].reached = now
	return n.flood(n.ways[agent].first, n.ways[agent].last, p)
}

// SendDown is Multicast on one link of an agent only: the one to child.
func (n *Network) SendDown(child Node, p Packet, now Time) []Arrival {
	h := &n.hops[child]
	n.hops[h.parent].reached = now
	return n.flood(child, h.skip, p)
}

// flood is the simulator's inner loop.
func (n *Network) flood(v, last Node, p Packet) []Arrival {
	if n.details != nil {
		return n.floodInDetail(v, last, p)
	}
	hops, arrivals, end := n.hops, n.arrivals, n.end
	transmit := n.perByte.of(p.Bytes)
	count, crossed := 0, int64(0)
	for v < last {
		h := &hops[v]
		h.free = max(hops[h.parent].reached, h.free) + transmit
		at := h.free + h.delay
		crossed++
		if meet(h.stream, p.Fate) < h.loss || at > end {
			v = h.skip
			continue
		}
		h.reached = at
		arrivals[count] = Arrival{at, v}
		count += int(h.agent)
		v++
	}
	n.crossings[p.Kind&7] += crossed
	return arrivals[:count]
}

func (n *Network) floodInDetail(v, last Node, p Packet) []Arrival {
	count := 0
	for v < last {
		h := &n.hops[v]
		at, ok := n.cross(v, false, p, n.hops[h.parent].reached)
		if !ok {
			v = h.skip
			continue
		}
		h.reached = at
		n.arrivals[count] = Arrival{at, v}
		count += int(h.agent)
		v++
	}
	return n.arrivals[:count]
}

// ClimbTime is how long a packet takes from v to the agent above, if it never has to queue.
func (n *Network) ClimbTime(v Node) Time { return n.ways[v].climb }

// A Climb says how far a packet has come on its way up.
type Climb struct {
	Due     Time // when it reaches the agent, if it does not queue again
	Node    Node // it is about to go up this node's link; or it has Arrived by it
	Arrived bool
}

// Climb takes a packet, of the size given to NewNetwork, from v towards the agent
// above. Call it when the packet is due there: ClimbTime after it leaves v. All
// packets on a link have the same way left, so that puts them on it in the right
// order, with no event at any fork. A packet that has to queue stops and is due
// later; it goes on with another call then. ok is false for one that never arrives.
func (n *Network) Climb(v Node, p Packet, due Time) (c Climb, ok bool) {
	for {
		h, w := &n.hops[v], &n.ways[v]
		at := due - w.climb
		if n.details == nil {
			w.upFree = max(at, w.upFree) + n.upTransmit
			at = w.upFree + h.delay
			n.crossings[p.Kind&7]++
			ok = at <= n.end
		} else {
			at, ok = n.cross(v, true, p, at)
		}
		if n.hops[h.parent].agent == 1 {
			return Climb{at, v, true}, ok
		}
		if v = h.parent; !ok || at+n.ways[v].climb > due {
			return Climb{Due: at + n.ways[v].climb, Node: v}, ok
		}
	}
}
