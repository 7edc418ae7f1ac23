package pgm

import (
	"math"

	"pgmsim/sim"
)

// ackTree is the two schemes in which every member of a subgroup sends its
// server a cumulative ACK: the first packet that it still waits for.
//
// Under rmtp2 a server passes up the least of them, and the sender keeps within
// a fixed window of what all have. Under mtcp a repair server answers for itself,
// and keeps a congestion window for its subgroup. The sender then stops when the
// most that any server has outstanding fills the smallest window.
type ackTree struct {
	*run
	isMTCP bool
	places []place
}

// A place is an agent's part in the tree of ACKs.
type place struct {
	own         int32  // the first packet that it still waits for
	sent, heard report // its latest ACK, and the latest of them that reached its server

	members, servers []sim.Node // of its subgroup
	least            int32      // among the members' ACKs
	atLeast          int        // how many members stand there
	window           congestionWindow
}

func newACKTree(r *run) *ackTree {
	t := &ackTree{run: r, isMTCP: r.Traffic.Control == MTCP, places: make([]place, len(r.nodes))}
	serverOf := r.serversAbove()
	for index := range r.nodes {
		v := r.net.Node(index)
		t.places[v].window.packets, t.places[v].heard.leastWindow = 1, math.Inf(1)
		if role, server := r.nodes[v].role, &t.places[serverOf[v]]; role != plainRouter && role != source {
			server.members, server.atLeast = append(server.members, v), server.atLeast+1
			if role != receiver {
				server.servers = append(server.servers, v)
			}
		}
	}
	return t
}

func (t *ackTree) allows(seq int32) bool {
	if !t.isMTCP {
		return int(seq-t.places[root].least) < t.Traffic.WindowPackets
	}
	all := t.summary(root)
	return float64(all.mostOutstanding+1) <= all.leastWindow
}

func (t *ackTree) onSend(int32) {}

func (t *ackTree) onTimer() {}

func (t *ackTree) onNAK(server sim.Node, seq int32) {
	t.places[server].window.cut(seq, t.nodes[server].next)
}

// onPacket moves past what a node has or has given up. An SPM repeats the ACK, in case it was lost.
func (t *ackTree) onPacket(v sim.Node, p packet) {
	for own := &t.places[v].own; *own < t.nodes[v].next; *own++ {
		if g := t.gaps.find(v, *own); g != nil && g.isOpen() {
			break
		}
	}
	t.acknowledge(v, p.kind == SPM)
}

func (t *ackTree) acknowledge(v sim.Node, again bool) {
	if ack := t.summary(v); again || ack != t.places[v].sent {
		t.places[v].sent = ack
		t.sendReport(v, ack)
	}
}

func (t *ackTree) summary(v sim.Node) report {
	at, role := &t.places[v], t.nodes[v].role
	ack := report{from: v, seq: at.least}
	if role == receiver || role == repairServer && t.isMTCP {
		ack.seq = at.own
	}
	if role != receiver && t.isMTCP {
		ack.leastWindow, ack.mostOutstanding = at.window.packets, t.nodes[v].next-at.least
		for _, below := range at.servers {
			ack.leastWindow = min(ack.leastWindow, t.places[below].heard.leastWindow)
			ack.mostOutstanding = max(ack.mostOutstanding, t.places[below].heard.mostOutstanding)
		}
	}
	return ack
}

func (t *ackTree) onReport(v sim.Node, ack report) {
	server, before := &t.places[v], t.places[ack.from].heard.seq
	if t.places[ack.from].heard = ack; before == server.least && ack.seq > before {
		if server.atLeast--; server.atLeast == 0 {
			t.findLeast(server)
			server.window.grow(server.least-before, server.least-1)
		}
	}
	if v != root {
		t.acknowledge(v, false)
	}
}

func (t *ackTree) findLeast(server *place) {
	server.least = math.MaxInt32
	for _, member := range server.members {
		switch seq := t.places[member].heard.seq; {
		case seq < server.least:
			server.least, server.atLeast = seq, 1
		case seq == server.least:
			server.atLeast++
		}
	}
}
