package config

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// YAML returns the resolved config. copies are the input files' stored paths.
func (c *Config) YAML(copies map[string]string) (string, error) {
	doc := document{"": {Kind: yaml.MappingNode}}
	for _, name := range Names() {
		if c.has(name) && !c.isSwept(name) {
			section, leaf := splitKey(name)
			doc.add(section, leaf, c.valueOf(name).node())
		}
	}
	for _, axis := range c.axes {
		doc.add("sweep", axis, c.valueOf(axis).node())
	}
	for _, file := range slices.Sorted(maps.Keys(copies)) {
		doc.add("copies", file, textNode(copies[file]))
	}
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	err := encoder.Encode(doc[""])
	return out.String(), err
}

// A document has a mapping for each section, and under "" the top level.
type document map[string]*yaml.Node

func (d document) add(section, name string, content *yaml.Node) {
	if d[section] == nil {
		d[section] = &yaml.Node{Kind: yaml.MappingNode}
		d.add("", section, d[section])
	}
	d[section].Content = append(d[section].Content, textNode(name), content)
}

// node turns a value back into YAML.
func (v value) node() *yaml.Node {
	if v.shape == scalar {
		return textNode(v.text)
	}
	n := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	if v.shape == mapping {
		n.Kind = yaml.MappingNode
	}
	for i, item := range v.items {
		if v.shape == mapping {
			n.Content = append(n.Content, textNode(v.names[i]))
		}
		n.Content = append(n.Content, item.node())
	}
	return n
}

// textNode quotes only what would not come back as it is: everything is read as text, so numbers need none.
func textNode(s string) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Value: s}
	readsAsNull := s == "" || s == "~" || strings.EqualFold(s, "null")
	losesSpace := strings.ContainsAny(s, "\t\r") || s != strings.TrimLeft(s, " \n")
	if readsAsNull || losesSpace {
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}
