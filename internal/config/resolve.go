package config

import (
	"slices"

	"pgmsim/internal/base/lists"
)

// resolve refuses contradictions, and gives the keys that apply their defaults.
func (c *Config) resolve(name string) error {
	c.namesGenerator = slices.ContainsFunc(generatorKeys, c.has)
	steps := []func() error{
		c.checkRivals, c.checkFileOnlyKeys, c.checkAccessKeys, c.fillProgram, c.fillMethod, c.fillDefaults,
		c.expandSweep, c.checkMethods, c.checkReplay, c.checkPlot, c.checkNames, c.settleBaseline,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return c.fillName(name)
}

// NamesGenerator reports whether the config asks for a generated network, and does not just get one by default.
func (c *Config) NamesGenerator() bool { return c.namesGenerator }

func (c *Config) checkRivals() error {
	for _, r := range rivalries() {
		if excluded, ok := lists.Find(r.excludes, c.has); ok && c.has(r.key) {
			return c.errorAt(excluded, "contradicts %s (%s); remove one of them", r.key, c.Where(r.key))
		}
	}
	return nil
}

// idleKeys lists those that have no part in this config, and so get no default.
func (c *Config) idleKeys() []string {
	var idle []string
	for _, r := range rivalries() {
		if c.has(r.key) {
			idle = append(idle, r.excludes...)
		}
	}
	if c.has("topology.file") {
		idle = append(idle, lists.Map(linkValueKeys(), func(k Key) string { return k.Name })...)
	}
	if c.has("traffic.size") {
		idle = append(idle, "traffic.drain")
	}
	if c.has("traffic.source") {
		idle = append(idle, "traffic.rate")
	}
	if c.has("traffic.file") {
		idle = append(idle, "traffic.rate", "traffic.duration")
	}
	return idle
}

func (c *Config) fillDefaults() error {
	idle := c.idleKeys()
	for _, k := range Keys() {
		if k.Default == "" || c.has(k.Name) || slices.Contains(idle, k.Name) {
			continue
		}
		v := text(k.Default, "")
		if k.Default == "[]" {
			v = value{shape: list}
		}
		if err := c.put(k.Name, v, false); err != nil {
			return err
		}
	}
	return nil
}

func (c *Config) fillName(name string) error {
	if c.has("name") {
		return nil
	}
	return c.put("name", text(name, ""), false)
}

func (c *Config) checkSuite(name string) error {
	allowed := []string{"experiments", "name", "description"}
	isBarred := func(key string) bool { return c.has(key) && !slices.Contains(allowed, key) }
	if other, ok := lists.Find(Names(), isBarred); ok {
		return c.errorAt(other, "contradicts experiments, which only lists other configs; "+
			"move it into those, or pass it with --set")
	}
	parts := c.valueOf("experiments")
	if len(parts.asList()) == 0 {
		return c.errorAt("experiments", "is empty; list a config")
	}
	return c.fillName(name)
}
