package config

import (
	"maps"
	"slices"
	"strings"

	"pgmsim/internal/record"
)

// Narrow returns the config of the i-th sweep point alone, under another name and description.
func (c *Config) Narrow(i int, name, description string) (*Config, error) {
	narrow := *c
	narrow.entries = maps.Clone(c.entries)
	narrow.axes = nil
	for _, axis := range slices.Backward(c.axes) {
		swept := c.entries[axis]
		narrow.entries[axis] = &entry{options: []option{swept.options[i%len(swept.options)]}, bySet: swept.bySet}
		i /= len(swept.options)
	}
	// Any other figure compares sweep points.
	if c.has("plot.x") && c.valueOf("plot.x").text != record.BySeq {
		maps.DeleteFunc(narrow.entries, func(key string, _ *entry) bool { return strings.HasPrefix(key, "plot.") })
	}
	for _, comparing := range []string{"plot.panels", namesKey, "baseline", "paper"} {
		delete(narrow.entries, comparing)
	}
	narrow.baseline = nil
	if err := narrow.put("name", text(name, ""), false); err != nil {
		return nil, err
	}
	return &narrow, narrow.put("description", text(description, ""), false)
}
