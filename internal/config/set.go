package config

import (
	"strings"

	"pgmsim/internal/base/badinput"
)

// set applies one KEY=VALUE of --set.
func (c *Config) set(assignment string) error {
	path, source, ok := strings.Cut(assignment, "=")
	path = strings.TrimSpace(path)
	if !ok || path == "" || path == "experiments" {
		return badinput.Errorf("--set %s: write KEY=VALUE, such as traffic.rate=1Mbps", badinput.Quote(assignment))
	}
	v, err := parseSetValue(path, source)
	if err != nil {
		return err
	}
	if path == "sweep" {
		c.remove(c.axes...)
	}
	return flatten(path, v, func(path string, v value) error {
		if v.shape != null {
			c.displaceRivals(strings.TrimPrefix(path, "sweep."))
		}
		return c.put(path, v, true)
	})
}

// parseSetValue takes only lists, mappings and quotes as YAML, so that "a: b #1" is a name like any other.
func parseSetValue(path, source string) (value, error) {
	trimmed := strings.TrimSpace(source)
	isYAML := trimmed == "" || trimmed == "null" || strings.ContainsAny(trimmed[:1], `[{"'`)
	if !isYAML {
		return text(source, "--set"), nil
	}
	return parseYAML([]byte(trimmed), func(int) string { return "--set " + path })
}

// displaceRivals lets --set win over the file. Two flags still contradict each other.
func (c *Config) displaceRivals(name string) {
	for _, rival := range rivalsOf(name) {
		if c.has(rival) && !c.entries[rival].bySet {
			c.remove(rival)
		}
	}
}
