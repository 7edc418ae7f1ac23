package config

import (
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/column"
	"pgmsim/internal/record/pb"
)

// This file has the keys that name values of the sweep: the baseline, and what a figure calls its series.

const namesKey = "plot.names"

// baselineText takes a list too, as a swept value may be one. {KEY: VALUE} stands for KEY=VALUE.
func baselineText(v value) (string, string, error) {
	written := v.String()
	if v.shape == mapping && len(v.names) == 1 {
		written = v.names[0] + "=" + v.items[0].String()
	}
	return written, written, nil
}

// Baseline returns the swept key and value that the other points are compared with, or nil for the default.
func (c *Config) Baseline() *pb.Parameter { return c.baseline }

// settleBaseline drops one that --set has taken out of the sweep, and refuses one that never was in it.
func (c *Config) settleBaseline() error {
	if !c.has("baseline") {
		return nil
	}
	wanted := c.Point(0).Baseline
	key, written, hasKey := strings.Cut(wanted, "=")
	axes := []string{strings.TrimSpace(key)}
	if !hasKey {
		written = wanted
		axes = c.axes
	}
	var found []*pb.Parameter
	for _, axis := range axes {
		if swept, ok := c.findSwept(axis, written); ok {
			found = append(found, &pb.Parameter{Key: axis, Value: swept})
		}
	}
	switch {
	case len(found) == 1:
		c.baseline = found[0]
	case len(found) > 1:
		return c.errorAt("baseline", "%s and %s both sweep %s; name the key too, as in %[1]s=%[4]s",
			found[0].Key, found[1].Key, badinput.Quote(written), found[0].Value)
	case c.mayBeOutdated(c.valueOf("baseline")):
		c.remove("baseline")
	default:
		return c.errorAt("baseline", "%s is not in the sweep; %s", badinput.Quote(wanted), c.baselineHint(wanted))
	}
	return nil
}

// findSwept returns a value as the sweep has it, so that 1000ms finds 1s.
func (c *Config) findSwept(axis, written string) (swept string, ok bool) {
	if !c.isSwept(axis) {
		return "", false
	}
	v, _ := parseSetValue(axis, written)
	wanted, err := Named(axis).option(v)
	o, ok := lists.Find(c.entries[axis].options, func(o option) bool {
		return o.value.String() == strings.TrimSpace(written) || err == nil && o.spelling == wanted.spelling
	})
	return o.value.String(), ok
}

// mayBeOutdated reports whether a value of the file may name what --set has since taken out of the sweep.
func (c *Config) mayBeOutdated(v value) bool {
	isBySet := func(axis string) bool { return c.entries[axis].bySet }
	return !v.isBySet() && (len(c.removed) > 0 || slices.ContainsFunc(c.axes, isBySet))
}

func (c *Config) sweptValues() (values, withKeys []string) {
	for _, axis := range c.axes {
		for _, o := range c.entries[axis].options {
			values = append(values, o.value.String())
			withKeys = append(withKeys, axis+"="+o.value.String())
		}
	}
	return values, withKeys
}

func (c *Config) baselineHint(wanted string) string {
	values, withKeys := c.sweptValues()
	if values == nil {
		return "add a sweep, or remove the key"
	}
	return suggest.Remedy(wanted, slices.Concat(values, withKeys), "name a swept value, as in "+withKeys[0])
}

func seriesNames(v value) (map[string]string, string, error) {
	if v.shape != mapping {
		return nil, "", badinput.Errorf("%s renames nothing; write it as in {longpath: HLongPath}", v.quoted())
	}
	names := map[string]string{}
	for i, old := range v.names {
		name, _, err := someText(v.items[i])
		if err != nil {
			return nil, "", badinput.Errorf("%s: %w", badinput.Quote(old), err)
		}
		names[old] = name
	}
	return names, v.String(), nil
}

// checkNames refuses a name for what no figure of the config could show. It drops those that --set has outdated.
func (c *Config) checkNames() error {
	if !c.has(namesKey) {
		return nil
	}
	known, _ := c.sweptValues()
	known = append(known, column.Names(column.All())...)
	all := c.valueOf(namesKey)
	kept := value{shape: mapping, where: all.where}
	for i, old := range all.names {
		switch {
		case slices.Contains(known, old):
			kept.names = append(kept.names, old)
			kept.items = append(kept.items, all.items[i])
		case !c.mayBeOutdated(all.items[i]):
			remedy := suggest.Remedy(old, known, "write it as the sweep or plot.y has it")
			return c.errorAt(namesKey, "%s is neither a swept value nor a column; %s", badinput.Quote(old), remedy)
		}
	}
	c.entries[namesKey].options[0].value = kept
	return nil
}
