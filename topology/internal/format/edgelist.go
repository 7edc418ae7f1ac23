package format

import (
	"iter"
	"strings"

	"pgmsim/internal/base/badinput"
)

// This file reads what NetworkX's write_edgelist, write_adjlist and write_multiline_adjlist write.

// dataLines yields the lines that are neither empty nor comments, and counts all of them.
func dataLines(b *builder, text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for line := range strings.Lines(text) {
			b.line++
			line = strings.TrimSpace(line)
			if line != "" && line[0] != '#' && !yield(line) {
				return
			}
		}
	}
}

// parseEdgeList reads lines such as: a b {'delay': 10}
func parseEdgeList(b *builder, text string) error {
	var attrs []attr
	for line := range dataLines(b, text) {
		names, dict := cutDict(line)
		ends := splitNames(names)
		if len(ends) != 2 {
			return badinput.Errorf("not a link; write two names with no space in them, " +
				"and then the attributes, as in: a b {'delay': 10}")
		}
		var err error
		attrs, err = dictAttrs(b, dict, attrs[:0])
		if err != nil {
			return err
		}
		if len(b.Nodes) == 0 {
			b.Source = strings.Clone(ends[0])
		}
		if err := b.link(ends[0], ends[1], unsaid, attrs...); err != nil {
			return err
		}
	}
	return nil
}

// parseAdjacencyList reads a node and its neighbours from each line. In the
// multiline kind, a node and a count are followed by a line for each neighbour.
func parseAdjacencyList(b *builder, text string) error {
	if strings.Contains(text, "}\n") {
		return parseMultilineAdjacency(b, text)
	}
	for line := range dataLines(b, text) {
		names := splitOutside(line, " \t,")
		for i, name := range names {
			err := b.node(name)
			if err == nil && i > 0 {
				err = b.link(names[0], name, unsaid)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func parseMultilineAdjacency(b *builder, text string) error {
	from := ""
	for line := range dataLines(b, text) {
		names, dict := cutDict(line)
		words := splitOutside(names, " \t,")
		attrs, err := dictAttrs(b, dict, nil)
		switch {
		case err != nil:
		case dict == "" && len(words) == 2 && isNumber(words[1]):
			from = words[0]
			err = b.node(from)
		case len(words) == 1 && from != "":
			err = b.link(from, words[0], unsaid, attrs...)
		default:
			err = badinput.Errorf("neither a node and its count of neighbours, nor a neighbour; mend the line")
		}
		if err != nil {
			return err
		}
	}
	return nil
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
func dictAttrs(b *builder, dict string, attrs []attr) ([]attr, error) {
	if dict == "" {
		return attrs, nil
	}
	whole := splitOutside(dict, "#") // a comment may follow
	items, isClosed := strings.CutSuffix(whole[0][1:], "}")
	if !isClosed {
		return nil, badinput.Errorf("the attributes are never closed; add the missing }")
	}
	for _, item := range splitOutside(items, ",") {
		pair := splitOutside(item, ":")
		if len(pair) != 2 {
			return nil, badinput.Errorf("%s is not an attribute; write one as 'delay': 10", badinput.Quote(item))
		}
		attrs = append(attrs, b.attr(pythonText(pair[0]), pythonText(pair[1])))
	}
	return attrs, nil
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
