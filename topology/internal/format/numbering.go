package format

import (
	"fmt"
	"strings"

	"pgmsim/internal/base/badinput"
)

// A numbering gives ids to the nodes of a file that refers to them by number:
// their labels if those tell them apart, and else the numbers.
type numbering struct {
	first  int
	labels []string
	attrs  map[int][]attr // by place in labels
	ids    []string
}

func (n *numbering) declare(b *builder) error {
	n.ids = make([]string, len(n.labels))
	seen := map[string]bool{}
	labelsDiffer := true
	for _, text := range n.labels {
		text = strings.TrimSpace(text)
		if text == "" || seen[text] {
			labelsDiffer = false
			break
		}
		seen[text] = true
	}
	for i, text := range n.labels {
		attrs := n.attrs[i]
		n.ids[i] = text
		if !labelsDiffer {
			n.ids[i] = fmt.Sprint(n.first + i)
			attrs = append(attrs, attrAs(label, text))
		}
		if err := b.node(n.ids[i], attrs...); err != nil {
			return err
		}
	}
	return nil
}

// place returns where the node with that number is in labels.
func (n *numbering) place(number string) (int, error) {
	value := numberOrUnknown(number) - float64(n.first)
	if value >= 0 && value < float64(len(n.labels)) && value == float64(int(value)) {
		return int(value), nil
	}
	return 0, badinput.Errorf("%s is not the number of a node; write one from %d to %d",
		badinput.Quote(number), n.first, n.first+len(n.labels)-1)
}

func (n *numbering) link(b *builder, from, to string, way direction, attrs ...attr) error {
	u, err := n.place(from)
	if err != nil {
		return err
	}
	v, err := n.place(to)
	if err != nil {
		return err
	}
	return b.link(n.ids[u], n.ids[v], way, attrs...)
}
