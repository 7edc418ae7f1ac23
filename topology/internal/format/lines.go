package format

import (
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/topology/internal/graph"
)

// eachRow calls row with the words of every line that is neither empty nor a comment.
func eachRow(b *builder, text string, row func(words []string) error) error {
	var words []string
	for line := range strings.Lines(text) {
		b.line++
		words = words[:0]
		for word := range strings.FieldsSeq(line) {
			words = append(words, word)
		}
		if len(words) == 0 || words[0][0] == '#' {
			continue
		}
		if err := row(words); err != nil {
			return err
		}
	}
	return nil
}

// headerCounts holds the counts in a header. They are checked, and never size anything.
type headerCounts struct{ nodes, links int }

func (b *builder) readCounts(nodes, links string) error {
	n := numberOrUnknown(nodes)
	m := numberOrUnknown(links)
	switch {
	case n > graph.MaxNodes:
		return graph.TooManyNodes()
	case m > 2*graph.MaxLinks: // GT-ITM counts each direction
		return graph.TooManyLinks()
	case n >= 0 && m >= 0:
		b.counts = headerCounts{nodes: int(n), links: int(m)}
		return nil
	}
	return badinput.Errorf("the header should count the nodes and the links; " +
		"mend it, or set topology.format (--input-format)")
}

// weightedLink adds a line of the form: from to number.
func weightedLink(b *builder, words []string, way direction, f field) error {
	if len(words) < 3 {
		return badinput.Errorf("not a link; write: from to number")
	}
	if value, err := strconv.ParseFloat(words[2], 64); err != nil || value < 0 {
		return badinput.Errorf("%s is not a number of 0 or more; write a link as: from to number",
			badinput.Quote(words[2]))
	}
	const usedWords = 3
	if len(words) > usedWords && words[usedWords][0] != '#' && words[usedWords] != "0" {
		b.setAside("the fourth column", ofLinks)
	}
	return b.link(words[0], words[1], way, attr{field: f, value: words[2]})
}
