package format

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/topology/internal/graph"
)

// lines yields the lines that are neither empty nor comments, and counts all of them.
func (b *builder) lines(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for line := range strings.Lines(text) {
			b.line++
			line = strings.TrimSpace(line)
			if b.err != nil || line != "" && line[0] != '#' && !yield(line) {
				return
			}
		}
	}
}

// rows yields the words of each of those lines. They hold until the next.
func (b *builder) rows(text string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		var words []string
		for line := range b.lines(text) {
			words = slices.AppendSeq(words[:0], strings.FieldsSeq(line))
			if !yield(words) {
				return
			}
		}
	}
}

// indexUnescaped returns the place of the first c from start on that no backslash escapes, or the length of text.
func indexUnescaped(text string, start int, c byte) int {
	i := start
	for i < len(text) && text[i] != c {
		if text[i] == '\\' {
			i++
		}
		i++
	}
	return min(i, len(text))
}

// headerCounts holds the counts in a header. They are checked, and never size anything.
type headerCounts struct{ nodes, links int }

func (b *builder) readCounts(nodes, links string) {
	n := numberOrUnknown(nodes)
	m := numberOrUnknown(links)
	switch {
	case n > graph.MaxNodes:
		b.fail(graph.TooManyNodes())
	case m > 2*graph.MaxLinks: // GT-ITM counts each direction
		b.fail(graph.TooManyLinks())
	case n >= 0 && m >= 0:
		b.counts = headerCounts{nodes: int(n), links: int(m)}
	default:
		b.failf("the header should count the nodes and the links; " +
			"mend it, or set topology.format (--input-format)")
	}
}

// weightedLink adds a line of the form: from to number.
func weightedLink(b *builder, words []string, f field) {
	if len(words) < 3 {
		b.failf("not a link; write: from to number")
		return
	}
	if value, err := strconv.ParseFloat(words[2], 64); err != nil || value < 0 {
		b.failf("%s is not a number of 0 or more; write a link as: from to number",
			badinput.Quote(words[2]))
	}
	const usedWords = 3
	if len(words) > usedWords && words[usedWords][0] != '#' && words[usedWords] != "0" {
		b.setAside("the fourth column", ofLinks)
	}
	b.link(words[0], words[1], bothWays, attr{field: f, value: words[2]})
}
