package topology

import (
	"iter"
	"slices"
	"strings"
	"sync"

	"pgmsim/topology/internal/graph"
)

// defaultBandwidthBps is the speed of a link that is given none.
const defaultBandwidthBps = 100e6

// A Link joins a node of a tree to its parent.
type Link struct{ DelayMs, Loss, BandwidthBps float64 }

// A Tree is a multicast tree. Nodes are numbered breadth first, siblings by id:
// 0 is the sender and every parent comes before its children. Leaves are the
// receivers, and the other nodes are candidates for a repair server. A receiver
// at an inner node is a leaf of the same id below it. A Tree never changes.
type Tree struct {
	nodes      []graph.Node
	parent     []int32
	firstChild []int32 // one longer than the nodes
	links      []Link
	rank       []int32
	notes      []string

	finder, graphFinder func() *finder
}

// Len returns the number of nodes.
func (t *Tree) Len() int { return len(t.parent) }

// ID returns a node's name in its file.
func (t *Tree) ID(v int) string { return t.nodes[v].ID }

// Label returns a node's label, which may be empty or shared.
func (t *Tree) Label(v int) string { return t.nodes[v].Label }

// Rank orders nodes by id: numbers by value, then text.
func (t *Tree) Rank(v int) int { return int(t.rank[v]) }

// Parent returns the node above v, or -1 for the sender.
func (t *Tree) Parent(v int) int { return int(t.parent[v]) }

// Children returns the nodes below v: first to end, with end excluded.
func (t *Tree) Children(v int) (first, end int) { return int(t.firstChild[v]), int(t.firstChild[v+1]) }

// Link returns the link above v.
func (t *Tree) Link(v int) Link { return t.links[v] }

// IsReceiver reports whether v is a leaf.
func (t *Tree) IsReceiver(v int) bool { return t.firstChild[v] == t.firstChild[v+1] }

// IsInnerReceiver reports whether v is the leaf that stands for a receiver at its parent.
func (t *Tree) IsInnerReceiver(v int) bool { return v > 0 && t.ID(v) == t.ID(t.Parent(v)) }

// Receivers returns the leaves, by id.
func (t *Tree) Receivers() []int { return t.byID(true) }

// Candidates returns the nodes that are neither the sender nor a leaf, by id.
func (t *Tree) Candidates() []int { return t.byID(false) }

func (t *Tree) byID(receivers bool) (nodes []int) {
	for v := 1; v < t.Len(); v++ {
		if t.IsReceiver(v) == receivers {
			nodes = append(nodes, v)
		}
	}
	slices.SortFunc(nodes, func(u, v int) int { return t.Rank(u) - t.Rank(v) })
	return nodes
}

// Up yields v and then its ancestors, without the sender.
func (t *Tree) Up(v int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for u := v; u > 0 && yield(u); {
			u = t.Parent(u)
		}
	}
}

// Note is the graph's, and says too if the source cannot reach all of it.
func (t *Tree) Note() string { return strings.Join(t.notes, "; ") }

// Find returns the node with that id or unique label.
func (t *Tree) Find(name string) (int, error) {
	v, err := t.finder().find(name, "the multicast tree, which keeps only the paths to receivers")
	return int(v), err
}

func (t *Tree) add(n graph.Node, parent int, link Link, rank int32) {
	t.nodes, t.parent = append(t.nodes, n), append(t.parent, int32(parent))
	t.links, t.rank = append(t.links, link), append(t.rank, rank)
}

func newTree(size int, all []graph.Node) *Tree {
	t := &Tree{
		nodes: make([]graph.Node, 0, size), parent: make([]int32, 0, size), firstChild: make([]int32, 0, size+1),
		links: make([]Link, 0, size), rank: make([]int32, 0, size),
	}
	t.finder = sync.OnceValue(func() *finder { return newFinder(t.nodes) })
	t.graphFinder = sync.OnceValue(func() *finder { return newFinder(all) })
	return t
}

// Graph returns the tree as a graph, whose own tree it is.
func (t *Tree) Graph() *Graph {
	g := &Graph{format: "tree", data: graph.Graph{Source: t.ID(0)}}
	index := make([]int32, t.Len())
	for v, n := range t.nodes {
		if t.IsInnerReceiver(v) {
			g.data.Nodes[index[t.Parent(v)]].Receives = true
			continue
		}
		n.Receives = false
		index[v], g.data.Nodes = int32(len(g.data.Nodes)), append(g.data.Nodes, n)
		if v > 0 {
			l := graph.NewLink(index[t.Parent(v)], index[v])
			l.DelayMs, l.Loss = t.links[v].DelayMs, t.links[v].Loss
			if t.links[v].BandwidthBps != defaultBandwidthBps {
				l.BandwidthBps = t.links[v].BandwidthBps
			}
			g.data.Links = append(g.data.Links, l)
		}
	}
	return g
}

// FindAll is Find for several names.
func (t *Tree) FindAll(names []string) (nodes []int, err error) {
	nodes = make([]int, len(names))
	for i, name := range names {
		if nodes[i], err = t.Find(name); err != nil {
			return nil, err
		}
	}
	return nodes, nil
}

// FindKept is FindAll for names that may be anywhere in the graph. It leaves out those that are not in the tree.
func (t *Tree) FindKept(names []string) (nodes []int, err error) {
	for _, name := range names {
		at, err := t.graphFinder().find(name, "the network")
		if err != nil {
			return nil, err
		}
		if v, kept := t.finder().byID[t.graphFinder().nodes[at].ID]; kept {
			nodes = append(nodes, int(v))
		}
	}
	return nodes, nil
}
