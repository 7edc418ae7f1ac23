package sim

import "math"

// A Link joins a node to its parent. Each direction is a FIFO of its own.
type Link struct {
	Parent       int  // the parent's index, below the node's own
	Agent        bool // packets stop at this node; other nodes only pass them on
	Delay        Time
	BandwidthBps float64
	Loss, UpLoss float64
	BurstLength  float64 // mean run of losses going down, in slots; 0 for independent loss
	QueuePackets int     // how many may wait beside the one being sent; 0 for no limit
	Stream       Stream
}

// A Node is a position in the network's own layout, and names the link above it
// too. The root is 0, and siblings keep their order.
type Node int32

// A Packet is what a link needs to know of one.
type Packet struct {
	Bytes int
	Kind  uint8  // the caller's own, below 8; counts and scripted drops go by it
	Fate  Stream // with a link's stream, decides independent loss
	Slot  int64  // the step of a link's burst process that the packet meets
}

// An Arrival is a packet reaching a node.
type Arrival struct {
	At   Time
	Node Node
}

// A Network is a tree of links. An agent's subgroup is what lies below it, down
// to the next agents. Only the agent sends down in it and links are FIFOs, so a
// packet's whole way is known when it is sent. Each subgroup is therefore laid
// out as one run of an array, in preorder, and crossed in a loop with no events.
type Network struct {
	hops       []hop
	ways       []way
	details    []detail // nil while every link is plain
	nodeOf     []Node
	indexOf    []int32
	end        Time
	perByte    byteTime // of every link, while details is nil
	upTransmit Time     // likewise
	arrivals   []Arrival
	observe    func(Crossing)

	crossings [8]int64
	overflows int64
}

// hop is the downward direction of a link: all that the inner loop reads.
type hop struct {
	free    Time
	reached Time // when the packet now being sent gets here
	delay   Time
	stream  Stream
	loss    chance
	parent  Node
	skip    Node  // the first node after this one's branch
	agent   int32 // 1 or 0, to count without a branch
}

// way is the rest of a node's place in the tree.
type way struct {
	upFree      Time
	climb       Time
	first, last Node // an agent's subgroup, last excluded
}

// byteTime is nanoseconds per byte, with 16 bits of fraction.
type byteTime int64

func byteTimeAt(bps float64) byteTime { return byteTime(math.Round(8e9 * (1 << 16) / bps)) }

// of is never 0, so that nothing at one node can affect another in the same instant.
func (b byteTime) of(bytes int) Time { return max(1, Time((int64(b)*int64(bytes)+1<<15)>>16)) }

// TransmitTime returns how long a packet occupies a link.
func TransmitTime(bytes int, bandwidthBps float64) Time { return byteTimeAt(bandwidthBps).of(bytes) }

// NewNetwork lays out a tree. links[0] stands for the root, which is an agent.
// All packets that go up have upBytes. No packet arrives anywhere after end.
func NewNetwork(links []Link, upBytes int, end Time) *Network {
	size := len(links)
	n := &Network{
		hops: make([]hop, size), ways: make([]way, size), arrivals: make([]Arrival, size+1),
		nodeOf: make([]Node, size), indexOf: make([]int32, size), end: end,
		perByte: byteTimeAt(links[size-1].BandwidthBps),
	}
	n.upTransmit = n.perByte.of(upBytes)
	below := make([]Node, size)
	branch := func(i int) Node {
		if links[i].Agent {
			return 1
		}
		return 1 + below[i]
	}
	for i := size - 1; i > 0; i-- {
		below[links[i].Parent] += branch(i)
	}
	nextChild, unused := make([]Node, size), Node(1)
	for i, link := range links {
		var v Node
		if i > 0 {
			v = nextChild[link.Parent]
			nextChild[link.Parent] += branch(i)
		}
		n.nodeOf[i], n.indexOf[v] = v, int32(i)
		n.hops[v] = hop{delay: link.Delay, stream: link.Stream, loss: chanceOf(link.Loss), skip: v + branch(i)}
		if i > 0 {
			parent := n.nodeOf[link.Parent]
			n.hops[v].parent, n.ways[v].climb = parent, TransmitTime(upBytes, link.BandwidthBps)+link.Delay
			if n.hops[parent].agent == 0 {
				n.ways[v].climb += n.ways[parent].climb
			}
		}
		nextChild[i] = v + 1
		if link.Agent || i == 0 {
			n.hops[v].agent = 1
			n.ways[v].first, n.ways[v].last = unused, unused+below[i]
			nextChild[i] = unused
			unused += below[i]
		}
	}
	n.addDetails(links)
	return n
}

// Node returns the node of links[index].
func (n *Network) Node(index int) Node { return n.nodeOf[index] }

// Index is the inverse of Node.
func (n *Network) Index(v Node) int { return int(n.indexOf[v]) }

// Parent returns the node above v.
func (n *Network) Parent(v Node) Node { return n.hops[v].parent }

// Crossings returns how often a packet of that kind was put on a link.
func (n *Network) Crossings(kind uint8) int64 { return n.crossings[kind] }

// Overflows returns how many packets found a queue full.
func (n *Network) Overflows() int64 { return n.overflows }
