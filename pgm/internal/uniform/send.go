package uniform

import (
	"math/bits"

	"pgmsim/sim"
)

// A Set has a bit for each sim.Node.
type Set []uint64

const wordBits = 64

// Words returns the length of a Set of so many nodes.
func Words(nodes int) int { return nodes/wordBits + 1 }

// Add puts a node in the set.
func (s Set) Add(v sim.Node) { s[uint(v)/wordBits] |= 1 << (uint(v) % wordBits) }

// Remove takes a node out.
func (s Set) Remove(v sim.Node) { s[uint(v)/wordBits] &^= 1 << (uint(v) % wordBits) }

// Has reports whether a node is in the set.
func (s Set) Has(v sim.Node) bool { return s[uint(v)/wordBits]>>(uint(v)%wordBits)&1 != 0 }

// A Transmission is one packet's sending.
type Transmission struct {
	Bytes   int
	LossKey uint64
	// Arrivals are wanted at the nodes of either set.
	Wanted, AlsoWanted Set
	// Missed, if it is not nil, is made to hold the nodes of Wanted that the packet does not reach, and Pinned.
	Missed, Pinned Set

	// Batched, if it is not nil, are nodes that want no arrival. Those that it does not reach go in BatchedMisses.
	Batched       Set
	BatchedMisses []sim.Node

	Crossings int64 // it adds the links that the packet is put on
}

// A sent packet went down some neighbouring branches.
type sent struct {
	first, last sim.Node
	leaves      sim.Time // when its last bit is on the server's links
	transmit    sim.Time
	clear       sim.Time
	lossKey     uint64
}

// OnTime reports whether a packet that is multicast now gets to each node its PathDelay after it leaves.
func (n *Net) OnTime(g *Group, bytes int, now sim.Time) (leaves sim.Time, isOnTime bool) {
	start := max(now, g.all.free)
	leaves = start + n.dataTime
	clear := max(g.latest.clear, leaves+sim.Time(g.deeper)*n.dataTime)
	return leaves, bytes == n.dataBytes && g.latest.free <= start && start >= g.lagUntil && clear+g.delay <= n.end
}

// PathDelay is how long data that does not queue takes to a node, once it has left the server.
func (n *Net) PathDelay(v sim.Node) sim.Time {
	return n.nodes[v].delay + sim.Time(n.nodes[v].deeper)*n.dataTime
}

// SendDown sends a packet down one link of a server. The arrivals hold until the next send.
func (n *Net) SendDown(g *Group, link sim.Node, t *Transmission, now sim.Time) []sim.Arrival {
	n.arrivals = n.arrivals[:0]
	b := &n.branches[link]
	transmit := n.transmitTime(t.Bytes)
	b.free = max(now, b.free, g.all.free) + transmit
	b.clear = max(b.clear, g.all.clear)
	n.forward(g, link, n.nodes[link].skip, b, t, now)
	return n.arrivals
}

// Multicast is SendDown on all of a server's links.
func (n *Net) Multicast(g *Group, t *Transmission, now sim.Time) []sim.Arrival {
	n.arrivals = n.arrivals[:0]
	transmit := n.transmitTime(t.Bytes)
	start := max(now, g.all.free)
	common := branch{free: start + transmit, clear: g.latest.clear, deeper: g.deeper}
	first := g.first
	// A branch that is busy with packets of its own goes apart.
	if g.latest.free > start {
		for _, link := range g.links {
			b := &n.branches[link]
			if b.free > start {
				n.forwardCommon(g, first, link, common, t, now)
				first = n.nodes[link].skip
				b.free += transmit
				b.clear = common.clear
				n.forward(g, link, first, b, t, now)
			}
		}
	}
	n.forwardCommon(g, first, g.last, common, t, now)
	return n.arrivals
}

func (n *Net) forwardCommon(g *Group, first, last sim.Node, common branch, t *Transmission, now sim.Time) {
	n.forward(g, first, last, &common, t, now)
	g.all = common
}

// forward takes a packet on from the server's links, which it leaves when b is free.
func (n *Net) forward(g *Group, first, last sim.Node, b *branch, t *Transmission, now sim.Time) {
	transmit := n.transmitTime(t.Bytes)
	leaves := b.free
	lags := transmit > n.dataTime || leaves-transmit < g.lagUntil
	if lags {
		g.lagUntil = max(leaves, g.lagUntil+transmit) + sim.Time(g.deeper)*max(transmit-n.dataTime, 0)
	}
	mayQueue := (transmit < n.dataTime || lags) && leaves < b.clear && b.deeper > 0
	if mayQueue {
		b.clear += transmit
	}
	b.clear = max(b.clear, leaves+sim.Time(b.deeper)*transmit)
	g.latest.free = max(g.latest.free, leaves)
	g.latest.clear = max(g.latest.clear, b.clear)

	found := len(n.arrivals)
	crossings := n.reach(first, last, t, leaves, transmit)
	if b.deeper > 0 || b.clear+g.delay > n.end {
		p := n.remember(g, now)
		p.first = first
		p.last = last
		p.leaves = leaves
		p.transmit = transmit
		p.clear = b.clear
		p.lossKey = t.LossKey
	}
	switch {
	case b.clear+g.delay > n.end:
		crossings = n.walkToEnd(g, found)
	case mayQueue:
		g.queuedUntil = max(g.queuedUntil, b.clear)
		n.correct(g, n.arrivals[found:])
	}
	t.Crossings += int64(crossings)
}

// reach finds the wanted nodes that a packet gets to, and when it would if it never queued.
// It returns the number of links that the packet is put on.
func (n *Net) reach(first, last sim.Node, t *Transmission, leaves, transmit sim.Time) (crossings sim.Node) {
	crossings = last - first
	cutUntil := first // the end of the latest branch that a loss has cut off
	for low := first; low < last; low = low&^(wordBits-1) + wordBits {
		word := uint(low) / wordBits
		base := low &^ (wordBits - 1)
		high := min(last, base+wordBits)
		inRange := bitsFrom(low-base) &^ bitsFrom(high-base)
		reached := inRange & bitsFrom(max(cutUntil-base, 0))
		lost := n.draws.Losses(int(low), int(high-low), t.LossKey) << (low - base) & reached
		for lost != 0 {
			v := base + sim.Node(bits.TrailingZeros64(lost))
			cutUntil = n.nodes[v].skip
			crossings -= cutUntil - v - 1
			reached &^= bitsFrom(v-base) &^ bitsFrom(cutUntil-base)
			lost &= reached
		}
		wanted := t.Wanted[word] | t.AlsoWanted[word]
		if t.Missed != nil {
			t.Missed[word] = t.Missed[word]&^inRange | wanted&inRange&^reached | t.Pinned[word]
		}
		if t.Batched != nil {
			wanted &^= t.Batched[word]
			for left := t.Batched[word] & inRange &^ reached; left != 0; left &= left - 1 {
				t.BatchedMisses = append(t.BatchedMisses, base+sim.Node(bits.TrailingZeros64(left)))
			}
		}
		for wanted &= reached; wanted != 0; wanted &= wanted - 1 {
			v := base + sim.Node(bits.TrailingZeros64(wanted))
			s := &n.nodes[v]
			n.arrivals = append(n.arrivals, sim.Arrival{At: leaves + s.delay + sim.Time(s.deeper)*transmit, Node: v})
		}
	}
	return crossings
}

// bitsFrom has the bits of a word from one position up, and none if that lies beyond it.
func bitsFrom(position sim.Node) uint64 { return ^uint64(0) << uint32(position) }
