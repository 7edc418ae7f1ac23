// Package placement chooses repair servers on a multicast tree, under the expected-delay model of Byun and Yoo:
// by their heuristics, by their MIP, or exactly. It simulates nothing.
//
// Give [NewModel] a [topology.Tree] and the time between packets. [Model.Place] then answers a [Request] with the
// servers, which can go straight into a pgm.Scenario, and [Model.MakespanMs] judges any set of them by the slowest
// receiver's mean delay. [Model.Curve] gives that for every number of servers, and [Model.Fewest] the number that
// reaches a target. [Model.MakespanMIP] and [Model.ServersMIP] state the same questions for a solver.
//
// Nodes are the tree's numbers: see [topology.Tree.Find] and [topology.Tree.ID]. The sender, node 0, is always
// a server, and counts as one. docs/background/models.md has the model.
package placement

import (
	"math"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/topology"
)

// A Model gives the expected delays on one tree. A delay is +Inf below a link
// that loses everything. A Model is safe for concurrent use.
type Model struct {
	tree       *topology.Tree
	intervalMs float64

	// The tree in preorder, where a subtree is one run of positions.
	preorder []preorderNode
	position []int32 // of each node
}

const (
	sender int32 = 0 // its position
	// noNode stands for no receiver, or no candidate. The sender is neither.
	noNode = sender
)

// A preorderNode is a node at its position.
type preorderNode struct {
	node     int32
	parent   int32 // a position
	end      int32 // the first position beyond its subtree
	children int32
	link     span
}

// A span is a run of links.
type span struct {
	delayMs float64
	tries   float64 // the mean number that it takes to cross them all
}

var noSpan = span{tries: 1}

func (s span) then(next span) span {
	return span{delayMs: s.delayMs + next.delayMs, tries: s.tries * next.tries}
}

// NewModel returns the model for packets that leave intervalMs apart, which must be positive.
func NewModel(tree *topology.Tree, intervalMs float64) *Model {
	n := tree.Len()
	m := &Model{tree: tree, intervalMs: intervalMs, preorder: make([]preorderNode, n), position: make([]int32, n)}
	below := make([]int32, n)
	for v := n - 1; v > 0; v-- {
		below[tree.Parent(v)] += below[v] + 1
	}
	for v := range n {
		at := m.position[v]
		link := tree.Link(v)
		first, end := tree.Children(v)
		m.preorder[at] = preorderNode{
			node:     int32(v),
			parent:   m.position[max(tree.Parent(v), 0)],
			end:      at + 1 + below[v],
			children: int32(end - first),
			link:     span{delayMs: link.DelayMs, tries: 1 / (1 - link.Loss)},
		}
		next := at + 1
		for child := first; child < end; child++ {
			m.position[child] = next
			next += below[child] + 1
		}
	}
	return m
}

func (m *Model) nodeAt(at int32) int { return int(m.preorder[at].node) }

func (m *Model) rank(at int32) int { return m.tree.Rank(m.nodeAt(at)) }

// quoted names a node in a message.
func (m *Model) quoted(v int) string { return badinput.Quote(m.tree.ID(v)) }

// sectionMs is equations 1 and 3: the expected delay from a server to the next, or to a receiver.
func (m *Model) sectionMs(s span) float64 {
	retries := s.tries - 1
	// The conversions forbid fused multiply-adds, which only some processors have.
	perRetryMs := float64(retries*m.intervalMs) + s.delayMs
	return s.delayMs + float64(retries*perRetryMs)
}

// weightMs is the expected delay of the link above a position, taken alone.
func (m *Model) weightMs(at int32) float64 { return m.sectionMs(m.preorder[at].link) }

// DelaysMs returns every node's expected delay, by equation 9.
func (m *Model) DelaysMs(servers []int) []float64 {
	l := m.newServerSet(servers)
	return lists.Map(m.position, func(at int32) float64 { return l.delayMs[at] })
}

// MakespanMs returns the largest expected delay, and the receiver that has it.
func (m *Model) MakespanMs(servers []int) (ms float64, slowest int) {
	l := m.newServerSet(servers)
	at := l.slowest()
	return l.delayMs[at], m.nodeAt(at)
}

// FloorMs returns the makespan with a server on every candidate, which no placement beats.
func (m *Model) FloorMs() float64 {
	ms, _ := m.MakespanMs(m.tree.Candidates())
	return ms
}

// reaches forgives the rounding that differs between two orders of one sum.
func reaches(ms, targetMs float64) bool {
	const rounding = 1e-12
	return ms <= targetMs+math.Abs(targetMs)*rounding
}
