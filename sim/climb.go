package sim

// ClimbTime is how long a packet takes from v to the agent above, if it never has to queue.
func (n *Network) ClimbTime(v Node) Time { return n.nodes[v].climb }

// A Climb says how far a packet has come on its way up.
type Climb struct {
	Due     Time // when it reaches the agent, if it does not queue again
	Node    Node // it is about to go up this node's link; or it has Arrived by it
	Arrived bool // it has taken the last link to the agent
}

// Climb takes a packet, of the size given to NewNetwork, from v towards the agent
// above. Call it when the packet is due there: ClimbTime after it leaves v. All
// packets on a link have the same way left, so that puts them on it in the right
// order, with no event at any fork. A packet that has to queue stops and is due
// later; it goes on with another call then. ok is false for one that never arrives.
func (n *Network) Climb(v Node, p Packet, due Time) (c Climb, ok bool) {
	if n.details != nil {
		return n.climbInDetail(v, p, due)
	}
	nodes := n.nodes
	for crossings := int64(1); ; crossings++ {
		w := &nodes[v]
		start := due - w.climb
		waited := max(w.upFree-start, 0)
		w.upFree = start + waited + n.upTransmit
		ok = due+waited-w.climbBeyond <= n.end
		isLast := w.climbBeyond == 0
		if !isLast {
			v = w.parent
		}
		if isLast || !ok || waited > 0 {
			n.count(p, crossings)
			return Climb{Due: due + waited, Node: v, Arrived: isLast}, ok
		}
	}
}

func (n *Network) climbInDetail(v Node, p Packet, due Time) (c Climb, ok bool) {
	for {
		w := &n.nodes[v]
		at, ok := n.cross(v, true, p, due-w.climb)
		if w.climbBeyond == 0 {
			return Climb{Due: at, Node: v, Arrived: true}, ok
		}
		v = w.parent
		if !ok || at+w.climbBeyond > due {
			return Climb{Due: at + w.climbBeyond, Node: v}, ok
		}
	}
}

// Ascend takes a packet of any size up the one link above v, and returns when it arrives, if it does.
func (n *Network) Ascend(v Node, p Packet, now Time) (Time, bool) {
	if n.details != nil {
		return n.cross(v, true, p, now)
	}
	w := &n.nodes[v]
	w.upFree = max(now, w.upFree) + Time(n.perByte.Of(p.Bytes))
	n.count(p, 1)
	at := w.upFree + n.hops[v].delay
	return at, at <= n.end
}
