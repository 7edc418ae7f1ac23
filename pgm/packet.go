package pgm

import "pgmsim/sim"

// A Kind is a type of packet.
type Kind uint8

// The kinds. ACK is any report to a congestion control.
const (
	ODATA Kind = iota
	RDATA
	NCF
	SPM
	NAK
	ACK
)

func (k Kind) String() string {
	return [...]string{"ODATA", "RDATA", "NCF", "SPM", "NAK", "ACK", "unknown"}[min(k, ACK+1)]
}

func (k Kind) goesUp() bool { return k >= NAK }

// Sizes on the wire are ns-2's.
const (
	headerBytes = 16
	spmBytes    = 24
	nakBytes    = 32
)

func (r *run) bytes(kind Kind) int {
	switch kind {
	case ODATA, RDATA:
		return headerBytes + r.Traffic.PacketBytes
	case NCF:
		return headerBytes
	case SPM:
		return spmBytes
	}
	return nakBytes
}

type packet struct {
	kind  Kind
	first bool  // the first copy of this data in the subgroup
	seq   int32 // of an SPM, one past the leading edge
	trail int32 // of an NCF: above 0 if the server has given the packet up
}

// multicast sends a packet to a server's whole subgroup.
func (r *run) multicast(server sim.Node, p packet) {
	r.hand(r.net.Multicast(server, r.onWire(server, server, p), r.now), p)
}

// sendDown sends a packet down one link of a server, and to all of the subgroup behind it.
func (r *run) sendDown(link sim.Node, p packet) {
	r.hand(r.net.SendDown(link, r.onWire(r.net.Parent(link), link, p), r.now), p)
}

// onWire keys a packet's luck. A first copy goes by its number alone, so it meets
// the same fate on a link whatever the placement. The others go by their time too.
func (r *run) onWire(server, via sim.Node, p packet) sim.Packet {
	w := sim.Packet{Bytes: r.bytes(p.kind), Kind: uint8(p.kind), Slot: int64(p.seq)}
	if r.tracer != nil {
		r.tracer.sending = p
	}
	if p.first {
		w.Fate = r.fates[ODATA].At(uint64(p.seq))
		return w
	}
	w.Fate = (r.fates[p.kind] + sim.Stream(p.seq)<<32 + sim.Stream(r.nodes[via].index)).At(uint64(r.now))
	if n := &r.nodes[server]; r.Links.BurstLength > 0 {
		// It shares the burst of the latest data, and bursts go on ending when data stops.
		w.Slot = int64(max(n.next-1, 0)) + int64(float64(r.now-n.leadAt)/r.intervalNs)
	}
	return w
}

// hand gives a packet to the nodes that it reaches: at once, or through the queue.
func (r *run) hand(arrivals []sim.Arrival, p packet) {
	nodes := r.nodes
	switch p.kind {
	case ODATA, RDATA:
		for _, a := range arrivals {
			n := &nodes[a.Node]
			switch {
			case !n.ahead:
				r.queueArrival(a, p)
			case p.trail > n.trail:
				r.receiveData(a.Node, p, a.At)
			case p.seq == n.next: // by far the most common case
				n.next++
				r.deliver(n, p.seq, a.At)
			case p.seq > n.next || r.gaps.mayHold(a.Node, p.seq):
				r.receiveData(a.Node, p, a.At)
			}
		}
	case NCF:
		for _, a := range arrivals {
			switch n := &nodes[a.Node]; {
			case n.ahead:
				if r.gaps.mayHold(a.Node, p.seq) {
					r.receiveNCF(a.Node, p, a.At)
				}
			case n.role == pgmRouter:
				r.inboxes[n.inbox].put(a.At, p.seq)
				r.unread++
			default:
				r.queueArrival(a, p)
			}
		}
	default:
		for _, a := range arrivals {
			if nodes[a.Node].ahead {
				r.receiveSPM(a.Node, p, a.At)
			} else {
				r.queueArrival(a, p)
			}
		}
	}
}

// queueArrival spares a repair server the NCFs and repairs for what it has.
func (r *run) queueArrival(a sim.Arrival, p packet) {
	if n := &r.nodes[a.Node]; n.role == repairServer && (p.kind == NCF || p.kind == RDATA) && p.trail <= n.trail && r.has(a.Node, p.seq) {
		return
	}
	r.schedule(a.At, arrival+eventKind(p.kind), a.Node, p.seq, p.trail)
}

func (r *run) onArrival(v sim.Node, p packet) {
	n := &r.nodes[v]
	if p.seq >= n.next && (p.kind == ODATA || p.kind == RDATA && n.role != pgmRouter) {
		n.leadAt = r.now
	}
	switch {
	case n.role == pgmRouter:
		r.route(v, p)
	case p.kind == NCF:
		r.receiveNCF(v, p, r.now)
	case p.kind == SPM:
		if r.receiveSPM(v, p, r.now); n.role == repairServer {
			r.multicast(v, packet{kind: SPM, seq: p.seq, trail: r.trailOf(v)})
		}
	case r.receiveData(v, p, r.now) && n.role == repairServer:
		r.multicast(v, packet{kind: p.kind, first: true, seq: p.seq, trail: r.trailOf(v)})
	}
	if r.control != nil && (p.kind != NCF || p.trail > 0) {
		r.control.onPacket(v, p)
	}
}

// The Arg of a NAK's event, which is at the time when the NAK is due at its server.
const (
	climbing = iota
	arrived
	undecided // the receiver's timer that would send it has not been looked at
)

// sendNAK puts a NAK on v's way up, now or later.
func (r *run) sendNAK(v sim.Node, seq int32, at sim.Time) {
	r.result.NAKs++
	r.scheduleUp(at, NAK, v, seq, climbing)
}

// scheduleUp goes by the time of leaving: a packet takes its first links even if it is due after the end.
func (r *run) scheduleUp(leaves sim.Time, kind Kind, v sim.Node, seq, arg int32) {
	if leaves <= r.end {
		r.push(leaves+r.net.ClimbTime(v), arrival+eventKind(kind), v, seq, arg)
	}
}

func (r *run) climb(v sim.Node, kind Kind, seq int32) (sim.Climb, bool) {
	if r.tracer != nil {
		r.tracer.sending = packet{kind: kind, seq: seq}
	}
	return r.net.Climb(v, sim.Packet{Bytes: nakBytes, Kind: uint8(kind), Fate: r.fates[kind] + sim.Stream(seq)}, r.now)
}

func (r *run) climbNAK(v sim.Node, seq int32) {
	switch c, ok := r.climb(v, NAK, seq); {
	case !ok:
	case !c.Arrived:
		r.push(c.Due, arrival+eventKind(NAK), c.Node, seq, climbing)
	case c.Due > r.now:
		r.push(c.Due, arrival+eventKind(NAK), c.Node, seq, arrived)
	default:
		r.onNAK(c.Node, seq)
	}
}

// onNAK takes a NAK that has come up a server's link.
func (r *run) onNAK(link sim.Node, seq int32) {
	if v := r.net.Parent(link); r.nodes[v].role == pgmRouter {
		r.routeNAK(v, link, seq)
	} else {
		r.serveNAK(v, link, seq)
	}
}
