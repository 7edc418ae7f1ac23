package config

import (
	"slices"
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
		c.faults = slices.DeleteFunc(c.faults, func(f fault) bool { return strings.HasPrefix(f.path, "sweep.") })
	}
	return flatten(path, v, func(path string, v value) error {
		name := strings.TrimPrefix(path, "sweep.")
		c.forgetFaults(name)
		if v.shape != null {
			c.displaceRivals(name)
		}
		return c.put(path, v, true)
	})
}

// A fault is a value of the file that could not be read.
type fault struct {
	path string
	err  error
}

func (c *Config) forgetFaults(name string) {
	c.faults = slices.DeleteFunc(c.faults, func(f fault) bool { return strings.TrimPrefix(f.path, "sweep.") == name })
}

func (c *Config) firstFault() error {
	if len(c.faults) == 0 {
		return nil
	}
	return c.faults[0].err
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
		c.forgetFaults(rival)
		if c.has(rival) && !c.entries[rival].bySet {
			c.remove(rival)
		}
	}
}
