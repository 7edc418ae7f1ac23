package config

import (
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"pgmsim/internal/base/lists"
)

// A Change gives a key another value. Under hosts or links it gives one to a Field of some Items of the list.
type Change struct {
	Key, Value string
	Field      string
	Items      []int
}

// With returns a config without a sweep, such as Narrow's, as it is after some changes. It also returns those as
// KEY=VALUE, one for each key. The new config is made of these, so --set gives just the same.
func (c *Config) With(changes []Change) (*Config, []string, error) {
	changed := *c
	changed.entries = maps.Clone(c.entries)
	changed.removed = slices.Clone(c.removed)
	var sets []string
	for _, ofKey := range lists.GroupBy(changes, func(x Change) string { return x.Key }) {
		written := ofKey[0].Value
		if ofKey[0].Field != "" {
			written = amended(c.valueOf(ofKey[0].Key), ofKey).oneLine()
		}
		sets = append(sets, ofKey[0].Key+"="+written)
		if err := changed.set(sets[len(sets)-1]); err != nil {
			return nil, nil, err
		}
	}
	return &changed, sets, nil
}

func amended(v value, changes []Change) value {
	items := slices.Clone(v.asList())
	for _, x := range changes {
		for _, i := range x.Items {
			items[i] = items[i].withField(x.Field, x.Value)
		}
	}
	return value{shape: list, items: items}
}

func (v value) withField(name, written string) value {
	v.names = slices.Clone(v.names)
	v.items = slices.Clone(v.items)
	if at := slices.Index(v.names, name); at >= 0 {
		v.items[at] = text(written, "")
		return v
	}
	v.names = append(v.names, name)
	v.items = append(v.items, text(written, ""))
	return v
}

// oneLine is YAML that reads as the value, which String is not if a name has a comma in it.
func (v value) oneLine() string {
	written, _ := yaml.Marshal(v.node()) // it was YAML before
	return strings.TrimSpace(string(written))
}
