package topology

import (
	"iter"
	"slices"
	"strings"
	"sync"

	"pgmsim/internal/base/lists"
	"pgmsim/topology/internal/graph"
)

// defaultBandwidthBps is the speed of a link that is given none.
const defaultBandwidthBps = 100e6

// A Link joins a node of a tree to its parent.
type Link struct {
	DelayMs      float64 // one way, without the time to transmit
	Loss         float64 // the chance that it loses a packet, from 0 to 1
	BandwidthBps float64 // in bit/s; 100 Mbit/s if none was given
}

// A Tree is a multicast tree. Nodes are numbered breadth first, siblings by id:
// 0 is the sender and every parent comes before its children. Leaves are the
// receivers, and the other nodes are candidates for a repair server. A receiver
// at an inner node is a leaf of the same id below it. A Tree never changes.
type Tree struct {
	network    []graph.Node // all the graph's nodes, shared with it
	rank       []int32      // of each node of network
	origin     []int32      // the place in network of each node of the tree
	parent     []int32
	firstChild []int32 // one longer than the nodes
	links      []Link
	upLinks    []upLink // nil if no link has a record for the way up
	notes      []string

	finder, graphFinder func() *finder
}

func newTree(size int, network []graph.Node, rank []int32) *Tree {
	t := &Tree{
		network:    network,
		rank:       rank,
		origin:     make([]int32, 0, size),
		parent:     make([]int32, 0, size),
		firstChild: make([]int32, 0, size+1),
	}
	t.finder = sync.OnceValue(func() *finder { return newFinderOf(t.Len(), t.node) })
	t.graphFinder = sync.OnceValue(func() *finder { return newFinder(network) })
	return t
}

func (t *Tree) add(origin int32, parent int) {
	t.origin = append(t.origin, origin)
	t.parent = append(t.parent, int32(parent))
}

func (t *Tree) node(v int) *graph.Node { return &t.network[t.origin[v]] }

// Len returns the number of nodes.
func (t *Tree) Len() int { return len(t.parent) }

// ID returns a node's name in its file.
func (t *Tree) ID(v int) string { return t.node(v).ID }

// Label returns a node's label, which may be empty or shared.
func (t *Tree) Label(v int) string { return t.node(v).Label }

// Rank orders nodes by id: numbers by value, then text.
func (t *Tree) Rank(v int) int { return int(t.rank[t.origin[v]]) }

// Parent returns the node above v, or -1 for the sender.
func (t *Tree) Parent(v int) int { return int(t.parent[v]) }

// Children returns the nodes below v: first to end, with end excluded.
func (t *Tree) Children(v int) (first, end int) {
	return int(t.firstChild[v]), int(t.firstChild[v+1])
}

// Link returns the link above v, on the way down.
func (t *Tree) Link(v int) Link { return t.links[v] }

// IsReceiver reports whether v is a leaf.
func (t *Tree) IsReceiver(v int) bool { return t.firstChild[v] == t.firstChild[v+1] }

// IsInnerReceiver reports whether v is the leaf that stands for a receiver at its parent.
func (t *Tree) IsInnerReceiver(v int) bool { return v > 0 && t.origin[v] == t.origin[t.parent[v]] }

// Receivers returns the leaves, by id.
func (t *Tree) Receivers() []int { return t.byID(true) }

// Candidates returns the nodes that are neither the sender nor a leaf, by id.
func (t *Tree) Candidates() []int { return t.byID(false) }

func (t *Tree) byID(receivers bool) []int {
	// A rank and its node share a word, as plain numbers sort several times as fast.
	const nodeBits = 32
	keys := make([]uint64, 0, t.Len())
	for v := 1; v < t.Len(); v++ {
		if t.IsReceiver(v) == receivers {
			keys = append(keys, uint64(t.Rank(v))<<nodeBits|uint64(v))
		}
	}
	slices.Sort(keys)
	nodes := slices.Grow([]int(nil), len(keys))
	for _, key := range keys {
		nodes = append(nodes, int(uint32(key)))
	}
	return nodes
}

// Up yields v and then its ancestors, without the sender.
func (t *Tree) Up(v int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for u := v; u > 0; u = t.Parent(u) {
			if !yield(u) {
				return
			}
		}
	}
}

// Notes are the graph's, and say too if the source cannot reach all of it.
func (t *Tree) Notes() []string { return slices.Clone(t.notes) }

// Note is the Notes in one line.
func (t *Tree) Note() string { return strings.Join(t.notes, "; ") }

// Find returns the node with that id or unique label.
func (t *Tree) Find(name string) (int, error) {
	v, err := t.finder().find(name, "the multicast tree, which keeps only the paths to receivers")
	return int(v), err
}

// FindAll is Find for several names.
func (t *Tree) FindAll(names []string) (nodes []int, err error) {
	return lists.TryMap(names, t.Find)
}

// FindKept is FindAll for names that may be anywhere in the graph. It leaves out those that are not in the tree.
func (t *Tree) FindKept(names []string) (nodes []int, err error) {
	for _, name := range names {
		at, err := t.graphFinder().find(name, "the network")
		if err != nil {
			return nil, err
		}
		if v, ok := t.finder().byID[t.network[at].ID]; ok {
			nodes = append(nodes, int(v))
		}
	}
	return nodes, nil
}
