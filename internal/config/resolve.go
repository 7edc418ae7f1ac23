package config

import "slices"

// resolve refuses contradictions, and gives the keys that apply their fallbacks.
func (c *Config) resolve(name string) error {
	steps := []func() error{
		c.checkRivals, c.checkFileOnlyKeys, c.fillProgram, c.fillMethod, c.fillFallbacks, c.expandSweep,
		c.checkMethods, c.checkReplay, c.checkPlot, c.checkNames, c.settleBaseline,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return c.fillName(name)
}

func (c *Config) checkRivals() error {
	for _, r := range rivalries() {
		for _, excluded := range r.excludes {
			if c.has(r.key) && c.has(excluded) {
				return c.errorAt(excluded, "contradicts %s (%s); remove one of them", r.key, c.Where(r.key))
			}
		}
	}
	return nil
}

// idleKeys lists those that have no part in this config, and so get no fallback.
func (c *Config) idleKeys() []string {
	var idle []string
	for _, r := range rivalries() {
		if c.has(r.key) {
			idle = append(idle, r.excludes...)
		}
	}
	if c.has("topology.file") {
		for _, k := range linkValueKeys() {
			idle = append(idle, k.name)
		}
	}
	if c.has("traffic.source") {
		idle = append(idle, "traffic.rate")
	}
	if c.has("traffic.file") {
		idle = append(idle, "traffic.rate", "traffic.duration")
	}
	return idle
}

func (c *Config) fillFallbacks() error {
	idle := c.idleKeys()
	for _, k := range keys() {
		if k.fallback == "" || c.has(k.name) || slices.Contains(idle, k.name) {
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
	for _, other := range Names() {
		if c.has(other) && !slices.Contains(allowed, other) {
			return c.errorAt(other, "contradicts experiments, which only lists other configs; "+
				"move it into those, or pass it with --set")
		}
	}
	parts := c.valueOf("experiments")
	if len(parts.asList()) == 0 {
		return c.errorAt("experiments", "is empty; list a config")
	}
	return c.fillName(name)
}
