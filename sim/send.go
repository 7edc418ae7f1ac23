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

// SendUp sends a packet from v towards the root, as far as the first agent or
// fork, where its place among other packets depends on the clock. The result
// names the last link crossed, so the packet is at that node's parent.
func (n *Network) SendUp(v Node, p Packet, now Time) (last Arrival, ok bool) {
	for {
		h := &n.hops[v]
		if n.details == nil {
			w := &n.ways[v]
			w.upFree = max(now, w.upFree) + n.perByte.of(p.Bytes)
			now = w.upFree + h.delay
			n.crossings[p.Kind&7]++
			ok = now <= n.end
		} else {
			now, ok = n.cross(v, true, p, now)
		}
		if !ok || !n.ways[h.parent].passes {
			return Arrival{now, v}, ok
		}
		v = h.parent
	}
}
