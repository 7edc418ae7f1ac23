package format

import (
	"strings"

	"pgmsim/internal/base/badinput"
)

// This file reads what NetworkX's write_edgelist, write_adjlist and write_multiline_adjlist write.

// parseEdgeList reads lines such as: a b {'delay': 10}
func parseEdgeList(b *builder, text string) {
	var attrs []attr
	for line := range b.lines(text) {
		names, dict := cutDict(line)
		ends := splitNames(names)
		if len(ends) != 2 {
			b.failf("not a link; write two names with no space in them, " +
				"and then the attributes, as in: a b {'delay': 10}")
			return
		}
		attrs = dictAttrs(b, dict, attrs[:0])
		if len(b.Nodes) == 0 {
			b.Source = strings.Clone(ends[0])
		}
		b.link(ends[0], ends[1], unsaid, attrs...)
	}
}

// parseAdjacencyList reads a node and its neighbours from each line. In the
// multiline kind, a node and a count are followed by a line for each neighbour.
func parseAdjacencyList(b *builder, text string) {
	if strings.Contains(text, "}\n") {
		parseMultilineAdjacency(b, text)
		return
	}
	for line := range b.lines(text) {
		names := splitOutside(line, " \t,")
		for i, name := range names {
			b.node(name)
			if i > 0 {
				b.link(names[0], name, unsaid)
			}
		}
	}
}

func parseMultilineAdjacency(b *builder, text string) {
	from := ""
	for line := range b.lines(text) {
		names, dict := cutDict(line)
		words := splitOutside(names, " \t,")
		attrs := dictAttrs(b, dict, nil)
		switch {
		case dict == "" && len(words) == 2 && isNumber(words[1]):
			from = words[0]
			b.node(from)
		case len(words) == 1 && from != "":
			b.link(from, words[0], unsaid, attrs...)
		default:
			b.failf("neither a node and its count of neighbours, nor a neighbour; mend the line")
		}
	}
}

func cutDict(line string) (names, dict string) {
	at := strings.IndexByte(line, '{')
	if at < 0 {
		return line, ""
	}
	return line[:at], line[at:]
}

// splitNames parts the names at the delimiter that also follows them.
func splitNames(text string) []string {
	text = strings.TrimRight(text, " ")
	delimiters := " \t"
	if text != "" && strings.ContainsAny(text[len(text)-1:], ",;|\t") {
		delimiters = text[len(text)-1:]
	}
	return splitOutside(text, delimiters)
}

// splitOutside splits Python's text at the delimiters that are outside brackets and strings. It drops empty parts.
func splitOutside(text, delimiters string) []string {
	var parts []string
	var depth, start int
	var quote byte
	add := func(end int) {
		part := strings.TrimSpace(text[start:end])
		if part != "" {
			parts = append(parts, part)
		}
		start = end + 1
	}
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch {
		case quote != 0 && c == '\\':
			i++
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
		case (c == '\'' || c == '"') && opensString(text[start:i]):
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case depth == 0 && strings.IndexByte(delimiters, c) >= 0:
			add(i)
		}
	}
	add(len(text))
	return parts
}

// opensString tells the quote of a string from the apostrophe of a name, by what precedes it.
func opensString(before string) bool {
	before = strings.TrimSuffix(before, "u") // Python 2's mark for Unicode
	return before == "" || strings.ContainsAny(before[len(before)-1:], " ([{:,")
}

// dictAttrs reads a Python dictionary as text. Nothing in it is evaluated.
func dictAttrs(b *builder, dict string, attrs []attr) []attr {
	if dict == "" {
		return attrs
	}
	whole := splitOutside(dict, "#") // a comment may follow
	items, isClosed := strings.CutSuffix(whole[0][1:], "}")
	if !isClosed {
		b.failf("the attributes are never closed; add the missing }")
	}
	for _, item := range splitOutside(items, ",") {
		pair := splitOutside(item, ":")
		if len(pair) != 2 {
			b.failf("%s is not an attribute; write one as 'delay': 10", badinput.Quote(item))
			return nil
		}
		attrs = append(attrs, b.attr(pythonText(pair[0]), pythonText(pair[1])))
	}
	return attrs
}

// pythonText takes off quotes, and a wrapper such as np.float64(...).
func pythonText(value string) string {
	wrapper, inner, isCall := strings.Cut(value, "(")
	if isCall && (strings.HasPrefix(wrapper, "np.") || wrapper == "Decimal") {
		value = strings.TrimSuffix(inner, ")")
	}
	quoted := strings.TrimPrefix(value, "u")
	if len(quoted) >= 2 && strings.ContainsAny(quoted[:1], `'"`) && quoted[len(quoted)-1] == quoted[0] {
		return quoted[1 : len(quoted)-1]
	}
	return value
}
