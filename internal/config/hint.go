package config

import (
	"slices"
	"strings"

	"pgmsim/internal/base/suggest"
)

// hintFor looks for a misspelling first, and then for the right word in the wrong section.
func hintFor(name string) string {
	section, leaf := splitKey(name)
	siblings := namesIn(section)
	var leaves []string // for each key, its name within its section, if it has one
	for _, known := range Names() {
		_, tail, _ := strings.Cut(known, ".")
		leaves = append(leaves, tail)
	}
	nearSibling := suggest.Nearest(leaf, siblings)
	nearLeaf := suggest.Nearest(leaf, leaves)
	switch {
	case nearSibling != "" && !slices.Contains(leaves, leaf):
		return "did you mean " + joinPath(section, nearSibling) + "?"
	case nearLeaf != "":
		return "did you mean " + Names()[slices.Index(leaves, nearLeaf)] + "?"
	case len(siblings) == 0:
		return "pgmsim help keys lists them"
	}
	return "the keys here are " + strings.Join(siblings, ", ")
}

// splitKey returns an empty section for a key at the top level.
func splitKey(name string) (section, leaf string) {
	section, leaf, nested := strings.Cut(name, ".")
	if !nested {
		return "", name
	}
	return section, leaf
}

// namesIn lists what may stand in a section, or with "" at the top level.
func namesIn(section string) []string {
	var names []string
	if section == "" {
		names = append(names, "sweep")
	}
	for _, known := range Names() {
		head, tail, _ := strings.Cut(known, ".")
		switch section {
		case "":
			names = append(names, head)
		case head:
			names = append(names, tail)
		}
	}
	return slices.Compact(names)
}
