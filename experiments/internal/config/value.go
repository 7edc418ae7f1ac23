// Package config reads an experiment's YAML, and expands its sweep.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"pgmsim/internal/base/badinput"
)

type shape uint8

const (
	null shape = iota
	scalar
	list
	mapping
)

// A value is a piece of YAML, with its aliases expanded.
type value struct {
	shape shape
	text  string
	items []value  // of a list or a mapping
	names []string // of a mapping's items
	where string   // "file:line", or the flag that gave it
}

func text(s, where string) value { return value{shape: scalar, text: s, where: where} }

// String is how a swept value appears in a CSV cell.
func (v value) String() string {
	parts := make([]string, len(v.items))
	for i, item := range v.items {
		if parts[i] = item.String(); v.shape == mapping {
			parts[i] = v.names[i] + ": " + parts[i]
		}
	}
	switch v.shape {
	case list:
		return "[" + strings.Join(parts, ", ") + "]"
	case mapping:
		return "{" + strings.Join(parts, ", ") + "}"
	}
	return v.text
}

func (v value) errorf(key, format string, args ...any) error {
	return badinput.Errorf("%s: %s: %w", v.where, key, fmt.Errorf(format, args...))
}

// Limits on a config, counted with its aliases expanded.
const (
	MaxFileBytes = 4 << 20
	maxValues    = 500_000
	maxTextBytes = 16 << 20
	maxNesting   = 100
)

type expander struct {
	locate        func(line int) string
	values, bytes int
}

// parseYAML keeps the document as nodes, since decoding would expand an alias bomb.
func parseYAML(data []byte, locate func(line int) string) (value, error) {
	var doc yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	err := decoder.Decode(&doc)
	if errors.Is(err, io.EOF) {
		return value{where: locate(1)}, nil
	}
	for err == nil {
		var more yaml.Node
		if err = decoder.Decode(&more); err == nil && more.Content[0].Tag != "!!null" {
			return value{}, badinput.Errorf("%s: a second YAML document starts here; keep one experiment to a file", locate(more.Line))
		}
	}
	if !errors.Is(err, io.EOF) {
		line, cause := 1, strings.TrimPrefix(err.Error(), "yaml: ")
		if at := regexp.MustCompile(`^line (\d+): `).FindStringSubmatch(cause); at != nil {
			_, _ = fmt.Sscan(at[1], &line)
			cause = cause[len(at[0]):]
		}
		return value{}, badinput.Errorf("%s: not valid YAML (%.200s); indent with spaces, put a space after each colon, and quote text that holds : # [ or {", locate(line), cause)
	}
	return (&expander{locate: locate}).expand(doc.Content[0], 0)
}

func (e *expander) expand(n *yaml.Node, depth int) (value, error) {
	v := value{where: e.locate(n.Line)}
	if e.values, e.bytes = e.values+1, e.bytes+len(n.Value); e.values > maxValues || e.bytes > maxTextBytes || depth > maxNesting {
		return v, badinput.Errorf("%s: with its aliases expanded, the config passes the limit of 500,000 values, 16 MiB or 100 levels; simplify it", v.where)
	}
	switch n.Kind {
	case yaml.AliasNode:
		return e.expand(n.Alias, depth+1)
	case yaml.SequenceNode:
		v.shape = list
	case yaml.MappingNode:
		v.shape = mapping
	default:
		if n.Tag != "!!null" {
			v.shape, v.text = scalar, n.Value
		}
	}
	for i, child := range n.Content {
		item, err := e.expand(child, depth+1)
		switch {
		case err != nil:
			return v, err
		case v.shape == mapping && i%2 == 0:
			v.names = append(v.names, strings.TrimSpace(item.String()))
		case v.shape == mapping:
			item.where = e.locate(n.Content[i-1].Line) // the key's line, not that of a block below it
			fallthrough
		default:
			v.items = append(v.items, item)
		}
	}
	return v, nil
}

// node turns a value back into YAML. Everything is read as text, so only a null needs quotes.
func (v value) node() *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Value: v.text}
	if v.shape == scalar {
		if lower := strings.ToLower(v.text); lower == "" || lower == "~" || lower == "null" || strings.ContainsAny(lower, "\t\r") || lower != strings.TrimLeft(lower, " \n") {
			n.Style = yaml.DoubleQuotedStyle
		}
		return n
	}
	if n.Kind, n.Style = yaml.SequenceNode, yaml.FlowStyle; v.shape == mapping {
		n.Kind = yaml.MappingNode
	}
	for i, item := range v.items {
		if v.shape == mapping {
			n.Content = append(n.Content, text(v.names[i], "").node())
		}
		n.Content = append(n.Content, item.node())
	}
	return n
}
