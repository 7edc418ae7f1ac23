package sim

// Multicast sends a packet from an agent to its whole subgroup, and returns the
// agents that it reaches. The slice holds until the next send.
func (n *Network) Multicast(agent Node, p Packet, now Time) []Arrival {
	n.hops[agent].reached = now
	return n.flood(&n.hops[n.nodes[agent].first], &n.hops[n.nodes[agent].last], p)
}

// SendDown is Multicast on one link of an agent only: the one to child.
func (n *Network) SendDown(child Node, p Packet, now Time) []Arrival {
	h := &n.hops[child]
	h.above.reached = now
	return n.flood(h, h.skip, p)
}

// flood is the simulator's inner loop.
func (n *Network) flood(h, stop *hop, p Packet) []Arrival {
	if !n.plainDown {
		return n.floodInDetail(h, stop, p)
	}
	transmit := Time(n.perByte.Of(p.Bytes))
	found := 0
	crossings := int64(0)
	for h != stop {
		h.free = max(h.above.reached, h.free) + transmit
		h.reached = h.free + h.delay
		crossings++
		if draw(h.stream, p.Fate) < h.loss || h.reached > n.end {
			h = h.skip
			continue
		}
		n.arrivals[found] = Arrival{At: h.reached, Node: h.node}
		found += h.agent
		h = h.next
	}
	n.count(p, crossings)
	return n.arrivals[:found]
}

func (n *Network) floodInDetail(h, stop *hop, p Packet) []Arrival {
	found := 0
	for h != stop {
		at, arrives := n.cross(h.node, false, p, h.above.reached)
		if !arrives {
			h = h.skip
			continue
		}
		h.reached = at
		n.arrivals[found] = Arrival{At: at, Node: h.node}
		found += h.agent
		h = h.next
	}
	return n.arrivals[:found]
}
