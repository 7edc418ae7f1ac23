// Package uniform takes packets down a tree whose links all have one bandwidth, no limit on their queues and
// independent losses, and whose data packets all have one size. It gives the arrivals that sim.Network would.
//
// Shortcut: on such links a packet's way need not be walked. The losses are drawn as bits, and a time is worked
// out only for the few nodes that want the packet. It is exact because of two facts:
//   - A data packet, the largest that there is, never queues beyond the server's own link. It leaves that link
//     at least its own time after the packet before, and no packet is slower on the links that follow.
//   - A smaller packet does not either, unless it leaves before the packets ahead of it are clear of the
//     deepest link. Then queued.go works its times out from those packets.
//
// The rare packet that is larger than data, such as an NCF with a long list, is treated like the second case,
// and so are those that follow until its lag is made up.
package uniform

import (
	"slices"

	"pgmsim/internal/base/lossdraw"
	"pgmsim/sim"
)

// A Net has the layout of the sim.Network that it stands in for. Its slices are by sim.Node.
type Net struct {
	draws    lossdraw.Links
	nodes    []nodeInfo
	branches []branch   // of the nodes right below a server
	groups   []*Group   // of the servers
	free     []sim.Time // when a link has sent the packets that are no longer recent

	bandwidthBps float64
	dataBytes    int
	dataTime     sim.Time
	smallBytes   int // the size of the latest smaller packet
	smallTime    sim.Time
	end          sim.Time

	arrivals []sim.Arrival
	scratch  []sim.Time
	path     []sim.Node
}

// A nodeInfo is a node's place in its subgroup.
type nodeInfo struct {
	delay  sim.Time // of the links from the server
	deeper int32    // how many of those follow the first
	skip   sim.Node // the first node after this one's branch
	parent sim.Node
}

// A branch is one link of a server, and what lies behind it.
type branch struct {
	free, clear sim.Time
	deeper      int32 // the most of its nodes
}

// A Group is a server's subgroup. Times that are clear leave out the links' delays.
type Group struct {
	first, last sim.Node
	links       []sim.Node
	deeper      int32
	delay       sim.Time // the longest
	losses      float64  // the sum over its links

	// What multicasts have left on every branch, and the latest that any packet has left on one.
	all, latest branch

	recent      []sent   // the packets that free does not know of
	recentClear sim.Time // when all of those are clear
	// After a packet larger than data, the links are as busy as if data had left the server at lagUntil.
	lagUntil    sim.Time
	queuedUntil sim.Time // when the last that may have queued is clear
}

// Suits reports whether links are uniform. The first stands for the root.
func Suits(links []sim.Link) bool {
	const slowestBps = 1e6 // which keeps a backlog far from overflowing Time
	bps := links[1].BandwidthBps
	differs := func(l sim.Link) bool { return l.BurstLength != 0 || l.QueuePackets != 0 || l.BandwidthBps != bps }
	return !slices.ContainsFunc(links[1:], differs) && bps >= slowestBps
}

// New lays out the links of a network.
func New(layout *sim.Network, links []sim.Link, dataBytes int, end sim.Time) *Net {
	size := len(links)
	n := &Net{
		draws:        lossdraw.NewLinks(size),
		nodes:        make([]nodeInfo, size),
		branches:     make([]branch, size),
		groups:       make([]*Group, size),
		free:         make([]sim.Time, size),
		scratch:      make([]sim.Time, size),
		bandwidthBps: links[1].BandwidthBps,
		dataBytes:    dataBytes,
		dataTime:     sim.TransmitTime(dataBytes, links[1].BandwidthBps),
		end:          end,
	}
	for index := 1; index < size; index++ {
		link := &links[index]
		v := layout.Node(index)
		n.draws.Set(int(v), uint32(link.Stream), lossdraw.ChanceOf(link.Loss))
		n.nodes[v] = nodeInfo{delay: link.Delay, skip: v + 1, parent: layout.Parent(v)}
		if link.Parent > 0 && !links[link.Parent].Agent {
			above := &n.nodes[layout.Parent(v)]
			n.nodes[v].delay += above.delay
			n.nodes[v].deeper = above.deeper + 1
		}
	}
	for v := sim.Node(size - 1); v > 0; v-- {
		if n.nodes[v].deeper > 0 {
			above := &n.nodes[n.nodes[v].parent]
			above.skip = max(above.skip, n.nodes[v].skip)
		}
	}
	for v := sim.Node(1); v < sim.Node(size); v = n.nodes[v].skip {
		g := n.addBranch(v)
		for below := v; below < g.last; below++ {
			g.losses += links[layout.Index(below)].Loss
		}
	}
	return n
}

func (n *Net) addBranch(link sim.Node) *Group {
	server := n.nodes[link].parent
	if n.groups[server] == nil {
		n.groups[server] = &Group{first: link}
	}
	g := n.groups[server]
	g.links = append(g.links, link)
	g.last = n.nodes[link].skip
	for _, s := range n.nodes[link:g.last] {
		n.branches[link].deeper = max(n.branches[link].deeper, s.deeper)
		g.delay = max(g.delay, s.delay)
	}
	g.deeper = max(g.deeper, n.branches[link].deeper)
	return g
}

// Group returns a server's subgroup, or nil if walking it costs less: it is small, or nearly every packet has a loss.
func (n *Net) Group(server sim.Node) *Group {
	const leastLossyLinks, lossy = 64, 0.02
	g := n.groups[server]
	if g == nil {
		return nil
	}
	links := int(g.last - g.first)
	if links < LeastLinks || links < leastLossyLinks && g.losses > lossy*float64(links) {
		return nil
	}
	return g
}

// Nodes returns those of a group, which are neighbours. The last is excluded.
func (g *Group) Nodes() (first, last sim.Node) { return g.first, g.last }

// LeastLinks is the size of the smallest Group.
const LeastLinks = 16

func (n *Net) transmitTime(bytes int) sim.Time {
	if bytes == n.dataBytes {
		return n.dataTime
	}
	if bytes != n.smallBytes {
		n.smallBytes = bytes
		n.smallTime = sim.TransmitTime(bytes, n.bandwidthBps)
	}
	return n.smallTime
}
