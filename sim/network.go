package sim

import (
	"pgmsim/internal/base/fifolink"
	"pgmsim/internal/base/lossdraw"
)

// A Link joins a node to its parent. Each direction is a FIFO of its own.
type Link struct {
	Parent       int     // the parent's index, below the node's own
	Agent        bool    // packets stop at this node; other nodes only pass them on
	Delay        Time    // of propagation, which follows the time to transmit
	BandwidthBps float64 // above 0
	Loss, UpLoss float64 // the probability for each packet, going down and up
	BurstLength  float64 // mean run of losses going down, in slots; 0 for independent loss
	QueuePackets int     // how many may wait beside the one being sent; 0 for no limit
	Stream       Stream  // of its loss draws

	// The way up has these, if the second is above 0, and otherwise the values of the way down.
	UpDelay        Time
	UpBandwidthBps float64 // or 0
}

func (l *Link) wayUp() (delay Time, bandwidthBps float64) {
	if l.UpBandwidthBps > 0 {
		return l.UpDelay, l.UpBandwidthBps
	}
	return l.Delay, l.BandwidthBps
}

// A Node is a position in the network's own layout, and names the link above it
// too. The root is 0, and siblings keep their order.
type Node int32

// A Packet is what a link needs to know of one.
type Packet struct {
	Bytes int    // on the wire, with all headers
	Kind  uint8  // the caller's own, below 16; counts and scripted drops go by it
	Fate  Stream // with a link's stream, decides independent loss
	Slot  int64  // the step of a link's burst process that the packet meets
}

// An Arrival is a packet reaching a node.
type Arrival struct {
	At   Time // when the last bit is there
	Node Node // an agent
}

// A Network is a tree of links. An agent's subgroup is what lies below it, down
// to the next agents. Only the agent sends down in it and links are FIFOs, so a
// packet's whole way is known when it is sent. Each subgroup is therefore laid
// out as one run of an array, in preorder, and crossed in a loop with no events.
type Network struct {
	hops       []hop // with one to spare, at which the last branch ends
	nodes      []nodeInfo
	details    []detail // nil while every link is plain
	plainDown  bool     // the details matter only on the way up
	nodeOf     []Node
	end        Time
	perByte    fifolink.ByteTime // of every link, while details is nil
	upTransmit Time              // likewise
	arrivals   []Arrival
	observe    func(Crossing)
	onDiscard  func(Discard)

	counts    [fifolink.Kinds]count
	overflows int64
}

type count struct{ crossings, bytes int64 }

// hop is the downward direction of a link: all that the inner loop reads.
type hop struct {
	free    Time
	reached Time // when the packet now being sent gets here
	delay   Time
	stream  Stream
	above   *hop
	skip    *hop // the first after this one's branch
	next    *hop // in preorder
	loss    lossdraw.Chance
	node    Node
	agent   int // 1 or 0, to count without a branch
}

// nodeInfo is the rest of a node's place in the tree.
type nodeInfo struct {
	upFree      Time
	climb       Time
	climbBeyond Time // the part of it after this link; 0 if that leads to an agent
	first, last Node // an agent's subgroup, last excluded
	parent      Node
	index       int32
}

// NewNetwork lays out a tree. links[0] stands for the root, which is an agent.
// All packets that go up have upBytes. No packet arrives anywhere after end.
func NewNetwork(links []Link, upBytes int, end Time) *Network {
	size := len(links)
	n := &Network{
		hops:      make([]hop, size+1),
		nodes:     make([]nodeInfo, size),
		nodeOf:    make([]Node, size),
		end:       end,
		plainDown: true,
		perByte:   fifolink.ByteTimeAt(links[size-1].BandwidthBps),
	}
	n.upTransmit = Time(n.perByte.Of(upBytes))
	n.layOut(links)
	for i := 1; i < size; i++ {
		n.connect(&links[i], n.nodeOf[i], upBytes)
	}
	n.addDetails(links)
	return n
}

// layOut gives each node its place, and each agent the run of places for its subgroup.
func (n *Network) layOut(links []Link) {
	below := make([]Node, len(links)) // within one subgroup
	branchSize := func(i int) Node {
		if links[i].Agent {
			return 1
		}
		return 1 + below[i]
	}
	for i := len(links) - 1; i > 0; i-- {
		below[links[i].Parent] += branchSize(i)
	}
	nextChild := make([]Node, len(links))
	unused := Node(1)
	largest := Node(0)
	for i := range links {
		var v Node
		if i > 0 {
			v = nextChild[links[i].Parent]
			nextChild[links[i].Parent] += branchSize(i)
			n.hops[v] = hop{node: v, next: &n.hops[v+1], skip: &n.hops[v+branchSize(i)]}
		}
		n.nodeOf[i] = v
		n.nodes[v].index = int32(i)
		nextChild[i] = v + 1
		if links[i].Agent || i == 0 {
			n.hops[v].agent = 1
			nextChild[i] = unused
			n.nodes[v].first = unused
			unused += below[i]
			n.nodes[v].last = unused
			largest = max(largest, below[i])
		}
	}
	n.arrivals = make([]Arrival, largest+1)
}

func (n *Network) connect(link *Link, v Node, upBytes int) {
	parent := n.nodeOf[link.Parent]
	h := &n.hops[v]
	h.above = &n.hops[parent]
	h.delay = link.Delay
	h.stream = link.Stream
	h.loss = lossdraw.ChanceOf(link.Loss)
	w := &n.nodes[v]
	w.parent = parent
	delay, bandwidthBps := link.wayUp()
	w.climb = TransmitTime(upBytes, bandwidthBps) + delay
	if h.above.agent == 0 {
		w.climbBeyond = n.nodes[parent].climb
		w.climb += w.climbBeyond
	}
}

// Node returns the node of links[index].
func (n *Network) Node(index int) Node { return n.nodeOf[index] }

// Index is the inverse of Node.
func (n *Network) Index(v Node) int { return int(n.nodes[v].index) }

// Parent returns the node above v.
func (n *Network) Parent(v Node) Node { return n.nodes[v].parent }

// Crossings returns how often a packet of that kind was put on a link.
func (n *Network) Crossings(kind uint8) int64 { return n.counts[kind].crossings }

// CrossedBytes returns the bytes of those packets.
func (n *Network) CrossedBytes(kind uint8) int64 { return n.counts[kind].bytes }

// Overflows returns how many packets found a queue full.
func (n *Network) Overflows() int64 { return n.overflows }

func (n *Network) count(p Packet, crossings int64) {
	c := &n.counts[p.Kind%fifolink.Kinds]
	c.crossings += crossings
	c.bytes += crossings * int64(p.Bytes)
}
