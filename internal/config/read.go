package config

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"pgmsim/internal/base/badinput"
)

// Limits on a config, counted with its aliases expanded.
const (
	MaxFileBytes = 4 << 20
	maxValues    = 500_000
	maxTextBytes = 16 << 20
	maxNesting   = 100
)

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
		err = decoder.Decode(&more)
		if err == nil && more.Content[0].Tag != nullTag {
			return value{}, badinput.Errorf("%s: a second YAML document starts here; keep one experiment to a file",
				locate(more.Line))
		}
	}
	if !errors.Is(err, io.EOF) {
		return value{}, explainSyntax(err, locate)
	}
	e := expander{locate: locate}
	return e.expand(doc.Content[0], 0)
}

const nullTag = "!!null"

func explainSyntax(err error, locate func(line int) string) error {
	line := 1
	cause := strings.TrimPrefix(err.Error(), "yaml: ")
	match := regexp.MustCompile(`^line (\d+): `).FindStringSubmatch(cause)
	if match != nil {
		line, _ = strconv.Atoi(match[1])
		cause = strings.TrimPrefix(cause, match[0])
	}
	return badinput.Errorf("%s: not valid YAML (%.200s); indent with spaces, put a space after each colon, "+
		"and quote text that holds : # [ or {", locate(line), cause)
}

// An expander turns nodes into values, and counts them against the limits.
type expander struct {
	locate    func(line int) string
	values    int
	textBytes int
}

func (e *expander) expand(n *yaml.Node, depth int) (value, error) {
	v := value{where: e.locate(n.Line)}
	e.values++
	e.textBytes += len(n.Value)
	if e.values > maxValues || e.textBytes > maxTextBytes || depth > maxNesting {
		return v, badinput.Errorf("%s: with its aliases expanded, "+
			"the config passes the limit of 500,000 values, 16 MiB or 100 levels; simplify it", v.where)
	}
	switch {
	case n.Kind == yaml.AliasNode:
		return e.expand(n.Alias, depth+1)
	case n.Kind == yaml.SequenceNode:
		v.shape = list
	case n.Kind == yaml.MappingNode:
		v.shape = mapping
	case n.Tag != nullTag:
		return text(n.Value, v.where), nil
	}
	for i, child := range n.Content {
		item, err := e.expand(child, depth+1)
		if err != nil {
			return v, err
		}
		if v.shape == mapping && i%2 == 0 { // names and values take turns
			v.names = append(v.names, strings.TrimSpace(item.String()))
			continue
		}
		if v.shape == mapping {
			item.where = e.locate(n.Content[i-1].Line) // the key's line, not that of a block below it
		}
		v.items = append(v.items, item)
	}
	return v, nil
}
