// Package graph holds a network as a file or a generator gives it.
package graph

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
)

// The limits on any graph.
const (
	MaxNodes        = 2_000_000
	MaxLinks        = 20_000_000
	MaxDelayMs      = 3_600_000
	MinBandwidthBps = 1000
)

// Unknown stands for a value that the file does not give.
var Unknown = math.NaN()

// Known reports whether a value was given.
func Known(value float64) bool { return !math.IsNaN(value) }

// A Node has an id, and perhaps a label and a place on Earth.
type Node struct {
	ID, Label           string
	Latitude, Longitude float64
	Receives            bool // even when it is no leaf
}

// NewNode returns a node with no label and no place.
func NewNode(id string) Node { return Node{ID: id, Latitude: Unknown, Longitude: Unknown} }

// Placed reports whether the node has coordinates.
func (n *Node) Placed() bool { return Known(n.Latitude) && Known(n.Longitude) }

// A Link is one record of a file. It may repeat another, or be a self-loop.
type Link struct {
	From, To                            int32
	OneWay                              bool
	LossIsFilled                        bool // and so not the file's own
	DelayIsGuessed                      bool // from the coordinates of an end's neighbours
	DelayMs, Loss, BandwidthBps, Weight float64
}

// NewLink returns a link with no values.
func NewLink(from, to int32) Link {
	return Link{From: from, To: to, DelayMs: Unknown, Loss: Unknown, BandwidthBps: Unknown, Weight: Unknown}
}

// IsLoop reports whether the link joins a node to itself.
func (l *Link) IsLoop() bool { return l.From == l.To }

// Other returns the end that is not v.
func (l *Link) Other(v int32) int32 { return l.From + l.To - v }

// A Pair is two nodes, in no order.
type Pair int64

// Pair returns the link's ends.
func (l *Link) Pair() Pair { return Pair(min(l.From, l.To))*MaxNodes + Pair(max(l.From, l.To)) }

// A Graph is nodes and links in the order of their file.
type Graph struct {
	Nodes    []Node
	Links    []Link
	NodeLoss map[int32]float64 // of the nodes that lose packets themselves
	Source   string            // the default source, if the file has one
	index    map[string]int32
}

// Find returns the node with that id.
func (g *Graph) Find(id string) (int32, bool) {
	if g.index == nil {
		for v := range g.Nodes {
			if g.Nodes[v].ID == id {
				return int32(v), true
			}
		}
	}
	v, ok := g.index[id]
	return v, ok
}

// Quoted returns a node's id, for a message.
func (g *Graph) Quoted(v int32) string { return badinput.Quote(g.Nodes[v].ID) }

// Add returns the node with that id, which it adds if it is new.
func (g *Graph) Add(id string) (int32, error) {
	id = strings.TrimSpace(id)
	if v, ok := g.index[id]; ok {
		return v, nil
	}
	switch {
	case id == "":
		return 0, badinput.Errorf("a node's id is empty; give every node and both ends of every link an id")
	case strings.ContainsFunc(id, isUnprintable) || !utf8.ValidString(id):
		return 0, badinput.Errorf("node id %s holds a control character; remove it", badinput.Quote(id))
	case len(g.Nodes) == MaxNodes:
		return 0, TooManyNodes()
	}
	if g.index == nil {
		g.index = map[string]int32{}
	}
	id = strings.Clone(id) // or it would keep the whole file in memory
	g.index[id] = int32(len(g.Nodes))
	g.Nodes = append(doubled(g.Nodes), NewNode(id))
	return int32(len(g.Nodes) - 1), nil
}

// SetLabel gives a node a label, on one line.
func (g *Graph) SetLabel(v int32, label string) {
	oneLine := prose.Replace(label, isUnprintable, ' ')
	g.Nodes[v].Label = strings.Clone(strings.TrimSpace(oneLine))
}

// SetNodeLoss gives a node a loss of its own, or with 0 takes it away.
func (g *Graph) SetNodeLoss(v int32, loss float64) {
	if loss == 0 {
		delete(g.NodeLoss, v)
		return
	}
	if g.NodeLoss == nil {
		g.NodeLoss = map[int32]float64{}
	}
	g.NodeLoss[v] = loss
}

// InSeries returns the chance of a loss at either of two places.
func InSeries(a, b float64) float64 {
	if a == 0 || b == 0 {
		return a + b
	}
	return units.Round(a + b - float64(a*b)) // the conversion forbids a fused multiply-add
}

// isUnprintable also covers what XML cannot hold.
func isUnprintable(r rune) bool { return unicode.IsControl(r) || r == '\ufffe' || r == '\uffff' }

// AddLink appends a link.
func (g *Graph) AddLink(l Link) error {
	if len(g.Links) == MaxLinks {
		return TooManyLinks()
	}
	g.Links = append(doubled(g.Links), l)
	return nil
}

// doubled makes room. append alone grows a large slice by a quarter, and copies it five times as often.
func doubled[T any](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return slices.Grow(s, len(s)+1)
}

// TooManyNodes is the error for passing MaxNodes.
func TooManyNodes() error {
	return badinput.Errorf("more than the limit of 2 million nodes; use a part of the network")
}

// TooManyLinks is the error for passing MaxLinks.
func TooManyLinks() error {
	return badinput.Errorf("more than the limit of 20 million links; use a part of the network")
}

// CountsUp reports whether the ids are 0, 1 and so on, as a generator's are.
func CountsUp(nodes []Node) bool {
	var digits []byte
	for v := range nodes {
		digits = strconv.AppendInt(digits[:0], int64(v), 10)
		if nodes[v].ID != string(digits) {
			return false
		}
	}
	return true
}
