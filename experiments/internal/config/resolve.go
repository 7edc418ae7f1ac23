package config

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"pgmsim/internal/record"
)

func (c *Config) valueOf(name string) value {
	if swept := c.entries[name].swept; swept != nil {
		return *swept
	}
	return c.entries[name].options[0].value
}

func (c *Config) fillName(name string) error {
	if c.has("name") {
		return nil
	}
	return c.put("name", text(name, ""), false)
}

func (c *Config) checkSuite(name string) error {
	for _, other := range Names() {
		if c.has(other) && other != "experiments" && other != "name" && other != "description" {
			return c.valueOf(other).errorf(other, "contradicts experiments, which only lists other configs; move it into those, or pass it with --set")
		}
	}
	if v := c.valueOf("experiments"); v.shape == list && len(v.items) == 0 {
		return v.errorf("experiments", "is empty; list a config")
	}
	return c.fillName(name)
}

// resolve refuses contradictions, and gives the keys that apply their fallbacks.
func (c *Config) resolve(name string) error {
	var unused []string
	for _, r := range rivalries() {
		if !c.has(r.these[0]) {
			continue
		}
		if i := slices.IndexFunc(r.those, c.has); i >= 0 {
			return c.valueOf(r.those[i]).errorf(r.those[i], "contradicts %s (%s); remove one of them", r.these[0], c.valueOf(r.these[0]).where)
		}
		unused = append(unused, r.those...)
	}
	if c.has("topology.file") {
		unused = append(unused, linkValueKeys()...)
	} else if i := slices.IndexFunc(fileOnlyKeys(), c.has); i >= 0 {
		return c.valueOf(fileOnlyKeys()[i]).errorf(fileOnlyKeys()[i], "applies to a file, but the topology is generated; remove it, or set topology.file")
	}
	for _, k := range keys() {
		if k.fallback == "" || c.has(k.name) || slices.Contains(unused, k.name) {
			continue
		}
		v := text(k.fallback, "")
		if k.fallback == "[]" {
			v = value{shape: list}
		}
		if err := c.put(k.name, v, false); err != nil {
			return err
		}
	}
	if err := c.expandSweep(); err != nil {
		return err
	}
	if err := c.checkPlot(); err != nil {
		return err
	}
	return c.fillName(name)
}

// checkPlot drops what --set has taken out of the sweep, and refuses what never was in it.
func (c *Config) checkPlot() error {
	for _, name := range []string{"plot.x", "plot.panels"} {
		if !c.has(name) {
			continue
		}
		switch v := c.valueOf(name); {
		case slices.Contains(c.axes, v.text), name == "plot.x" && v.text == record.BySeq:
		case !slices.Contains(c.removed, v.text):
			return v.errorf(name, "%s is not swept; name a key under sweep", v.text)
		case name == "plot.x":
			c.remove("plot.x")
			c.remove("plot.y")
			fallthrough
		default:
			c.remove("plot.panels")
		}
	}
	for _, name := range []string{"plot.y", "plot.panels"} {
		if c.has(name) && !c.has("plot.x") {
			return c.valueOf(name).errorf(name, "needs plot.x; set that to a swept key, or to seq")
		}
	}
	return nil
}

// Locate says where a topology file is. A resolved config has a copy of it, at a
// path relative to the output folder. One from --set is relative to the working folder.
func (c *Config) Locate(file string) (copied string, bySet bool) {
	if c.entries["topology.file"].bySet {
		return "", true
	}
	return c.copies[file], false
}

// YAML returns the resolved config. copies are the topology files' stored paths.
func (c *Config) YAML(copies map[string]string) (string, error) {
	doc, sections := &yaml.Node{Kind: yaml.MappingNode}, map[string]*yaml.Node{}
	add := func(section, name string, v value) {
		to := doc
		if section != "" {
			if sections[section] == nil {
				sections[section] = &yaml.Node{Kind: yaml.MappingNode}
				doc.Content = append(doc.Content, text(section, "").node(), sections[section])
			}
			to = sections[section]
		}
		to.Content = append(to.Content, text(name, "").node(), v.node())
	}
	for _, name := range Names() {
		if e := c.entries[name]; e != nil && e.swept == nil {
			if section, leaf, nested := strings.Cut(name, "."); nested {
				add(section, leaf, e.options[0].value)
			} else {
				add("", name, e.options[0].value)
			}
		}
	}
	for _, axis := range c.axes {
		add("sweep", axis, *c.entries[axis].swept)
	}
	for _, file := range slices.Sorted(maps.Keys(copies)) {
		add("copies", file, text(copies[file], ""))
	}
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	err := encoder.Encode(doc)
	return out.String(), err
}
