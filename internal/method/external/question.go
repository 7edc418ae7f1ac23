package external

import (
	"encoding/json"
	"math"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/topology"
)

// A question is the JSON that a program reads. Users' programs rely on its names.
type question struct {
	K          int      `json:"k"`
	Choose     int      `json:"choose"`
	Seed       uint64   `json:"seed"`
	IntervalMs float64  `json:"interval_ms"`
	Sender     string   `json:"sender"`
	Candidates []string `json:"candidates"`
	Fixed      []string `json:"fixed"`
	Forbidden  []string `json:"forbidden"`
	Nodes      []node   `json:"nodes"`
}

// A node has the values of the link from its parent.
type node struct {
	ID           string   `json:"id"`
	Parent       *string  `json:"parent"`
	Children     []string `json:"children"`
	DelayMs      float64  `json:"delay_ms"`
	Loss         float64  `json:"loss"`
	BandwidthBps float64  `json:"bandwidth_bps"`
	IsReceiver   bool     `json:"receiver"`
	IsCandidate  bool     `json:"candidate"`
}

func (p Problem) question() ([]byte, error) {
	q := question{
		K:          1 + len(p.Fixed) + p.Choose,
		Choose:     p.Choose,
		Seed:       p.Seed & math.MaxInt32, // which every language's generator takes
		IntervalMs: p.IntervalMs,
		Sender:     p.Tree.ID(0),
		Candidates: lists.Map(p.Candidates, p.Tree.ID),
		Fixed:      lists.Map(p.Fixed, p.Tree.ID),
		Forbidden:  lists.Map(p.Forbidden, p.Tree.ID),
	}
	isCandidate := lists.Set(p.Candidates)
	for v := range p.Tree.Len() {
		if !p.Tree.IsInnerReceiver(v) {
			q.Nodes = append(q.Nodes, describe(p.Tree, v, isCandidate[v]))
		}
	}
	text, err := json.Marshal(q)
	return append(text, '\n'), err
}

// describe folds the leaf that stands for a receiver at an inner node into that node, so that no id comes twice.
func describe(tree *topology.Tree, v int, isCandidate bool) node {
	n := node{ID: tree.ID(v), Children: []string{}, IsReceiver: tree.IsReceiver(v), IsCandidate: isCandidate}
	if v > 0 {
		link := tree.Link(v)
		n.Parent = new(tree.ID(tree.Parent(v)))
		n.DelayMs = link.DelayMs
		n.Loss = link.Loss
		n.BandwidthBps = min(link.BandwidthBps, math.MaxFloat64)
	}
	first, end := tree.Children(v)
	for child := first; child < end; child++ {
		if tree.IsInnerReceiver(child) {
			n.IsReceiver = true
		} else {
			n.Children = append(n.Children, tree.ID(child))
		}
	}
	return n
}

// readAnswer takes ids on lines of their own, parted by spaces or commas, or as a list in brackets.
func readAnswer(tree *topology.Tree, text string) ([]int, error) {
	text = strings.TrimSpace(strings.TrimPrefix(text, "\ufeff"))
	var names []string
	hasBrackets := strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]")
	if !hasBrackets || yaml.Unmarshal([]byte(text), &names) != nil { // YAML takes JSON's lists, and Python's
		names = splitNames(tree, text)
	}
	nodes, err := tree.FindAll(names)
	if err != nil {
		return nil, badinput.Errorf("it must print only ids, and anything else to stderr, but printed %s: %w",
			badinput.Quote(text), err)
	}
	return nodes, nil
}

// splitNames keeps a line whole if it is one name, such as "New York".
func splitNames(tree *topology.Tree, text string) (names []string) {
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		words := strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == ',' })
		if len(words) > 1 {
			if _, err := tree.Find(line); err == nil {
				words = []string{line}
			}
		}
		names = append(names, words...)
		if len(names) > tree.Len() { // too many to be right
			break
		}
	}
	return names
}
