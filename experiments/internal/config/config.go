package config

import (
	"fmt"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/textfile"
)

// An option is one value of one key, parsed.
type option struct {
	value    value
	spelling string
	set      func(*Settings)
}

// An entry is a key that the config uses.
type entry struct {
	options []option // one, unless it is swept
	swept   *value   // as the sweep has it
	items   []sweptValue
	bySet   bool
}

// A Config is a checked config, with its fallbacks filled in.
type Config struct {
	entries map[string]*entry
	axes    []string // the swept keys, the slowest to vary first
	removed []string // by --set
	copies  map[string]string
}

// Parse reads a config, and lays the KEY=VALUE texts of --set over it. name is the experiment's unless it gives one.
func Parse(path string, data []byte, name string, sets []string) (*Config, error) {
	data, _, err := textfile.Decode(data, "")
	if err != nil {
		return nil, badinput.Errorf("%s: %w", path, err)
	}
	doc, err := parseYAML(data, func(line int) string { return fmt.Sprintf("%s:%d", path, line) })
	if err != nil {
		return nil, err
	}
	if doc.shape != mapping {
		return nil, badinput.Errorf("%s: this is not a config; write keys and values, as `pgmsim experiments table4` shows", doc.where)
	}
	c := &Config{entries: map[string]*entry{}, copies: map[string]string{}}
	seen := map[string]string{}
	err = flatten("", doc, func(path string, v value) error {
		if first, twice := seen[path]; twice {
			return v.errorf(path, "given twice, first at %s; remove one", first)
		}
		seen[path] = v.where
		return c.put(path, v, false)
	})
	if err != nil {
		return nil, err
	}
	if c.has("experiments") {
		return c, c.checkSuite(name)
	}
	for _, set := range sets {
		if err := c.set(set); err != nil {
			return nil, err
		}
	}
	return c, c.resolve(name)
}

func isSection(path string) bool {
	path = strings.TrimPrefix(path+".", "sweep.")
	return path == "" || slices.ContainsFunc(keys(), func(k key) bool { return strings.HasPrefix(k.name, path) })
}

// flatten visits the values under their dotted paths, however the file nests them.
func flatten(path string, v value, visit func(path string, v value) error) error {
	if path != "" && !isSection(path) {
		return visit(path, v)
	}
	if v.shape != mapping && v.shape != null {
		return v.errorf(path, "is a section, not %s; put keys under it, indented", badinput.Quote(v.String()))
	}
	for i, name := range v.names {
		if err := flatten(strings.TrimPrefix(path+"."+name, "."), v.items[i], visit); err != nil {
			return err
		}
	}
	return nil
}

func findKey(name string, v value) (key, error) {
	if i := slices.IndexFunc(keys(), func(k key) bool { return k.name == name }); i >= 0 {
		return keys()[i], nil
	}
	return key{}, badinput.Errorf("%s: unknown key %s; %s", v.where, badinput.Quote(name), hintFor(name))
}

// hintFor looks for a misspelling first, and then for the right word in the wrong section.
func hintFor(name string) string {
	section, leaf, nested := strings.Cut(name, ".")
	if !nested {
		section, leaf = "", name
	}
	siblings := []string{}
	if !nested {
		siblings = append(siblings, "sweep")
	}
	var leaves []string
	for _, known := range Names() {
		head, tail, _ := strings.Cut(known, ".")
		if leaves = append(leaves, tail); !nested {
			siblings = append(siblings, head)
		} else if head == section {
			siblings = append(siblings, tail)
		}
	}
	siblings = slices.Compact(siblings)
	if near := suggest.Nearest(leaf, siblings); near != "" && !slices.Contains(leaves, leaf) {
		return "did you mean " + strings.TrimPrefix(section+"."+near, ".") + "?"
	}
	if near := suggest.Nearest(leaf, leaves); near != "" {
		return "did you mean " + Names()[slices.Index(leaves, near)] + "?"
	}
	if len(siblings) == 0 {
		return "docs/config.md lists the keys"
	}
	return "the keys here are " + strings.Join(siblings, ", ")
}

func (k key) option(v value) (option, error) {
	if v.shape == null {
		return option{}, v.errorf(k.name, "has no value; give it one, or remove the key")
	}
	set, spelling, err := k.parse(v)
	if err != nil {
		return option{}, v.errorf(k.name, "%w", err)
	}
	return option{v, spelling, set}, nil
}

func (c *Config) has(name string) bool { return c.entries[name] != nil }

func (c *Config) remove(name string) {
	delete(c.entries, name)
	c.removed = append(c.removed, name)
	c.axes = slices.DeleteFunc(c.axes, func(axis string) bool { return axis == name })
}

func (c *Config) put(path string, v value, bySet bool) error {
	if path == "copies" {
		for i, name := range v.names {
			c.copies[name] = v.items[i].text
		}
		return nil
	}
	name, swept := strings.CutPrefix(path, "sweep.")
	k, err := findKey(name, v)
	if err != nil {
		return err
	}
	if v.shape == null && (bySet || name == "drops" || name == "description") {
		c.remove(name)
		return nil
	}
	e, old := &entry{bySet: bySet}, c.entries[name]
	wasSwept := old != nil && old.swept != nil
	if bySet && wasSwept && !swept { // one value narrows the sweep, and keeps its column
		v, swept = value{shape: list, items: []value{v}, where: v.where}, true
	}
	if swept {
		e.swept = &v
		e.items, err = k.readSweep(v)
	} else {
		e.options = make([]option, 1)
		e.options[0], err = k.option(v)
	}
	if swept && !wasSwept {
		c.axes = append(c.axes, name)
	}
	if swept || !wasSwept {
		c.entries[name] = e
	}
	return err
}

func (c *Config) set(assignment string) error {
	path, source, ok := strings.Cut(assignment, "=")
	if path = strings.TrimSpace(path); !ok || path == "" || path == "experiments" {
		return badinput.Errorf("--set %s: write KEY=VALUE, such as traffic.rate=1Mbps", badinput.Quote(assignment))
	}
	// Only lists, mappings and quotes are YAML, so that "a: b #1" is a name like any other.
	v := text(source, "--set")
	if source = strings.TrimSpace(source); source == "" || source == "null" || strings.ContainsAny(source[:1], `[{"'`) {
		var err error
		if v, err = parseYAML([]byte(source), func(int) string { return "--set " + path }); err != nil {
			return err
		}
	}
	if path == "sweep" {
		for _, axis := range slices.Clone(c.axes) {
			c.remove(axis)
		}
	}
	return flatten(path, v, func(path string, v value) error {
		if v.shape != null {
			c.displaceRivals(strings.TrimPrefix(path, "sweep."))
		}
		return c.put(path, v, true)
	})
}

// displaceRivals lets --set win over the file. Two flags still contradict each other.
func (c *Config) displaceRivals(name string) {
	for _, r := range rivalries() {
		for _, sides := range [][2][]string{{r.these, r.those}, {r.those, r.these}} {
			for _, rival := range sides[1] {
				if slices.Contains(sides[0], name) && c.has(rival) && !c.entries[rival].bySet {
					c.remove(rival)
				}
			}
		}
	}
}
