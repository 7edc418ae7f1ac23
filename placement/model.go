// Package placement chooses repair servers under the expected-delay model of
// Byun and Yoo: by their heuristics, by their MIP, or exactly.
//
// Nodes are those of a topology.Tree. The sender is always a server, and counts as one.
package placement

import (
	"math"

	"pgmsim/topology"
)

// A Model gives the expected delays on one tree. A delay is +Inf below a link
// that loses everything. A Model is safe for concurrent use.
type Model struct {
	tree       *topology.Tree
	intervalMs float64

	// The tree in preorder, where a subtree is one run of positions.
	spots    []spot
	position []int32 // of each node
}

type spot struct {
	node, parent, end int32 // parent and end, the first beyond its subtree, are positions
	children          int32
	link              span
}

// A span is a run of links: their summed delay, and the mean number of tries to cross them all.
type span struct{ delayMs, tries float64 }

var noSpan = span{tries: 1}

func (s span) then(next span) span { return span{s.delayMs + next.delayMs, s.tries * next.tries} }

// NewModel returns the model for packets that leave intervalMs apart, which must be positive.
func NewModel(tree *topology.Tree, intervalMs float64) *Model {
	n := tree.Len()
	m := &Model{tree: tree, intervalMs: intervalMs, spots: make([]spot, n), position: make([]int32, n)}
	below := make([]int32, n)
	for v := n - 1; v > 0; v-- {
		below[tree.Parent(v)] += below[v] + 1
	}
	for v := range n {
		at, link := m.position[v], tree.Link(v)
		first, end := tree.Children(v)
		m.spots[at] = spot{
			node: int32(v), parent: m.position[max(tree.Parent(v), 0)], end: at + 1 + below[v],
			children: int32(end - first), link: span{link.DelayMs, 1 / (1 - link.Loss)},
		}
		for child := first; child < end; child++ {
			m.position[child] = at + 1
			at += below[child] + 1
		}
	}
	return m
}

// sectionMs is equations 1 and 3: the expected delay from a server to the next, or to a receiver.
func (m *Model) sectionMs(s span) float64 {
	retries := s.tries - 1
	// The conversions forbid fused multiply-adds, which only some processors have.
	return s.delayMs + float64(retries*(float64(retries*m.intervalMs)+s.delayMs))
}

// weightMs is the expected delay of the link above a position, taken alone.
func (m *Model) weightMs(at int32) float64 { return m.sectionMs(m.spots[at].link) }

// DelaysMs returns every node's expected delay, by equation 9.
func (m *Model) DelaysMs(servers []int) []float64 {
	l := m.newLayout(servers)
	delays := make([]float64, len(m.spots))
	for v := range delays {
		delays[v] = l.delayMs[m.position[v]]
	}
	return delays
}

// MakespanMs returns the largest expected delay, and the receiver that has it.
func (m *Model) MakespanMs(servers []int) (ms float64, slowest int) {
	l := m.newLayout(servers)
	at := l.slowest()
	return l.delayMs[at], int(m.spots[at].node)
}

// FloorMs returns the makespan with a server on every candidate, which no placement beats.
func (m *Model) FloorMs() float64 {
	ms, _ := m.MakespanMs(m.tree.Candidates())
	return ms
}

// reaches forgives the rounding that differs between two orders of one sum.
func reaches(ms, targetMs float64) bool { return ms <= targetMs+math.Abs(targetMs)*1e-12 }
