// Package config reads an experiment's YAML, and expands its sweep.
package config

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/textfile"
	"pgmsim/internal/record/pb"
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

// A Config is a checked config, with its defaults filled in.
type Config struct {
	entries map[string]*entry
	axes    []string // the swept keys, the slowest to vary first
	removed []string // by --set
	copies  map[string]string
	note    string
	faults  []fault // of the file, which --set may yet replace

	baseline       *pb.Parameter
	namesGenerator bool

	goMethods []string
}

// Parse reads a config, and lays the KEY=VALUE texts of --set over it.
// name is the experiment's, unless the config gives one. goMethods are further values of placement.method.
func Parse(path string, data []byte, name string, sets []string, goMethods ...string) (*Config, error) {
	data, guessed, err := textfile.Decode(data, "")
	if err != nil {
		return nil, badinput.Errorf("%s: %w", path, err)
	}
	doc, err := parseYAML(data, func(line int) string { return fmt.Sprintf("%s:%d", path, line) })
	if err != nil {
		return nil, err
	}
	if doc.shape != mapping {
		return nil, badinput.Errorf("%s: this is not a config; "+
			"write keys and values, as `pgmsim experiments table4` shows", doc.where)
	}
	c := &Config{entries: map[string]*entry{}, copies: map[string]string{}, goMethods: goMethods}
	if guessed {
		c.note = encodingNote(path, data)
	}
	seen := map[string]string{}
	err = flatten("", doc, func(path string, v value) error {
		if first, ok := seen[path]; ok {
			return v.errorf(path, "given twice, first at %s; remove one", first)
		}
		seen[path] = v.where
		err := c.put(path, v, false)
		if err == nil || !slices.Contains(Names(), strings.TrimPrefix(path, "sweep.")) {
			return err
		}
		c.faults = append(c.faults, fault{path: path, err: err})
		return nil
	})
	if err != nil {
		return nil, cmp.Or(c.firstFault(), err)
	}
	if c.has("experiments") {
		return c, cmp.Or(c.firstFault(), c.checkSuite(name))
	}
	for _, set := range sets {
		if err := c.set(set); err != nil {
			return nil, err
		}
	}
	if err := c.firstFault(); err != nil {
		return nil, err
	}
	return c, c.resolve(name)
}

// encodingNote points at the first line that may have come out wrong.
func encodingNote(path string, text []byte) string {
	at := bytes.IndexFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
	line := 1 + bytes.Count(text[:max(at, 0)], []byte("\n"))
	return fmt.Sprintf("%s:%d: the text is not Unicode and is read as Windows-1252, which garbles other alphabets; "+
		"save the file as UTF-8", path, line)
}

// Notes returns what a user should know of how the file was read, and of keys that do nothing.
func (c *Config) Notes() []string {
	var notes []string
	if c.note != "" {
		notes = append(notes, c.note)
	}
	if c.hasFileAtDefaultRate() {
		notes = append(notes, "the file is offered at the default rate of "+c.textOf("traffic.rate")+
			", and no rate limit makes it faster; set traffic.rate")
	}
	if c.hasIdleGroup() {
		notes = append(notes, "protocol.fec_group alone sends no parity; "+
			"set protocol.fec_proactive or protocol.fec_on_demand too")
	}
	if c.hasIdleRepairScope() {
		notes = append(notes, "protocol.repair_scope link does nothing while NCFs go to the whole subgroup, "+
			"as a repair has to reach all whom its NCF has silenced; set protocol.ncf_scope to link too")
	}
	return notes
}

func isSection(path string) bool {
	path = strings.TrimPrefix(path+".", "sweep.")
	return path == "" || slices.ContainsFunc(Keys(), func(k Key) bool { return strings.HasPrefix(k.Name, path) })
}

// flatten visits the values under their dotted paths, however the file nests them.
func flatten(path string, v value, visit func(path string, v value) error) error {
	if path != "" && !isSection(path) {
		return visit(path, v)
	}
	if v.shape != mapping && v.shape != null {
		return v.errorf(path, "is a section, not %s; put keys under it, indented", v.quoted())
	}
	for i, name := range v.names {
		if err := flatten(joinPath(path, name), v.items[i], visit); err != nil {
			return err
		}
	}
	return nil
}

func joinPath(section, name string) string { return strings.TrimPrefix(section+"."+name, ".") }

func (k Key) option(v value) (option, error) {
	if v.shape == null {
		return option{}, v.errorf(k.Name, "has no value; give it one, or remove the key")
	}
	set, spelling, err := k.value.parse(v)
	if err != nil {
		return option{}, v.errorf(k.Name, "%w", err)
	}
	return option{value: v, spelling: spelling, set: set}, nil
}

func (c *Config) has(name string) bool { return c.entries[name] != nil }

func (c *Config) remove(names ...string) {
	maps.DeleteFunc(c.entries, func(name string, _ *entry) bool { return slices.Contains(names, name) })
	c.removed = append(c.removed, names...)
	c.axes = slices.DeleteFunc(c.axes, func(axis string) bool { return !c.has(axis) })
}

// put takes in one value of the file or of --set.
func (c *Config) put(path string, v value, bySet bool) error {
	if path == "copies" {
		for i, name := range v.names {
			c.copies[name] = v.items[i].text
		}
		return nil
	}
	for _, open := range []string{programsKey, namesKey} { // whose names are the user's own
		if name, ok := strings.CutPrefix(path, open+"."); ok {
			path = open
			v = value{shape: mapping, names: []string{name}, items: []value{v}, where: v.where}
		}
		if path == open {
			v = c.merged(open, v, bySet)
		}
	}
	name, swept := strings.CutPrefix(path, "sweep.")
	k := Named(name)
	if k.value.parse == nil {
		return badinput.Errorf("%s: unknown key %s; %s", v.where, badinput.Quote(name), hintFor(name))
	}
	mayBeEmpty := bySet || name == "drops" || name == "description"
	switch {
	case v.shape == null && mayBeEmpty:
		c.remove(name)
		return nil
	case swept:
		return c.putSwept(k, v, bySet)
	case bySet && c.isSwept(name): // one value narrows the sweep, and keeps its column
		return c.putSwept(k, value{shape: list, items: []value{v}, where: v.where}, bySet)
	}
	o, err := k.option(v)
	if err != nil {
		return err
	}
	if !c.isSwept(name) { // in a file, the sweep wins over a plain value
		c.entries[name] = &entry{options: []option{o}, bySet: bySet}
	}
	return nil
}

// merged adds items to the mapping that a key has. One from --set replaces that of its name.
func (c *Config) merged(key string, added value, bySet bool) value {
	if added.shape != mapping || !c.has(key) {
		return added
	}
	old := c.valueOf(key)
	all := value{shape: mapping, where: added.where}
	for i, name := range old.names {
		if !bySet || !slices.Contains(added.names, name) {
			all.names = append(all.names, name)
			all.items = append(all.items, old.items[i])
		}
	}
	all.names = append(all.names, added.names...)
	all.items = append(all.items, added.items...)
	return all
}

func (c *Config) putSwept(k Key, v value, bySet bool) error {
	items, err := k.readSweep(v)
	if err != nil {
		return err
	}
	if !c.isSwept(k.Name) {
		c.axes = append(c.axes, k.Name)
	}
	c.entries[k.Name] = &entry{swept: &v, items: items, bySet: bySet}
	return nil
}

func (c *Config) isSwept(name string) bool { return c.has(name) && c.entries[name].swept != nil }

func (c *Config) valueOf(name string) value {
	if c.isSwept(name) {
		return *c.entries[name].swept
	}
	return c.entries[name].options[0].value
}

// textOf is empty for a key that the config lacks.
func (c *Config) textOf(name string) string {
	if !c.has(name) {
		return ""
	}
	return c.valueOf(name).text
}

// errorAt words a fault in a key that the config has.
func (c *Config) errorAt(name, format string, args ...any) error {
	return c.valueOf(name).errorf(name, format, args...)
}

// Where returns the place in the file, or the flag, that gave a key its value.
func (c *Config) Where(key string) string {
	if !c.has(key) {
		return ""
	}
	return c.valueOf(key).where
}

// CopyOf returns what a resolved config has under copies for a name.
func (c *Config) CopyOf(name string) string { return c.copies[name] }

// Locate says where the file of a key is. A resolved config has a copy of it, at a
// path relative to the output folder. One from --set is relative to the working folder.
func (c *Config) Locate(key, file string) (copied string, bySet bool) {
	if c.entries[key].bySet {
		return "", true
	}
	return c.copies[file], false
}
