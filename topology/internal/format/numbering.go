package format

import (
	"fmt"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
)

// A numbering gives ids to the nodes of a file that refers to them by number:
// their labels if those tell them apart, and else the numbers.
type numbering struct {
	*builder
	first  int
	labels []string
	attrs  map[int][]attr // by place in labels
	ids    []string
}

func (n *numbering) declare() {
	n.ids = make([]string, len(n.labels))
	trimmed := lists.Map(n.labels, strings.TrimSpace)
	labelsDiffer := !slices.Contains(trimmed, "") && len(lists.Distinct(trimmed)) == len(trimmed)
	for i, text := range n.labels {
		attrs := n.attrs[i]
		n.ids[i] = text
		if !labelsDiffer {
			n.ids[i] = fmt.Sprint(n.first + i)
			attrs = append(attrs, attrAs(label, text))
		}
		n.node(n.ids[i], attrs...)
	}
}

// index returns where the node with that number is in labels.
func (n *numbering) index(number string) (i int, ok bool) {
	value := numberOrUnknown(number) - float64(n.first)
	if value >= 0 && value < float64(len(n.labels)) && value == float64(int(value)) {
		return int(value), true
	}
	n.failf("%s is not the number of a node; write one from %d to %d",
		badinput.Quote(number), n.first, n.first+len(n.labels)-1)
	return 0, false
}

func (n *numbering) id(number string) string {
	if i, ok := n.index(number); ok {
		return n.ids[i]
	}
	return ""
}
