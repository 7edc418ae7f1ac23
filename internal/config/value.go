package config

import (
	"fmt"
	"strings"

	"pgmsim/internal/base/badinput"
)

type shape uint8

const (
	null shape = iota
	scalar
	list
	mapping
)

// A value is a piece of YAML, with its aliases expanded.
type value struct {
	shape shape
	text  string
	items []value  // of a list or a mapping
	names []string // of a mapping's items
	where string   // "file:line", or the flag that gave it
}

func text(s, where string) value { return value{shape: scalar, text: s, where: where} }

// String is how a swept value appears in a CSV cell.
func (v value) String() string {
	parts := make([]string, len(v.items))
	for i, item := range v.items {
		parts[i] = item.String()
		if v.shape == mapping {
			parts[i] = v.names[i] + ": " + parts[i]
		}
	}
	switch v.shape {
	case list:
		return "[" + strings.Join(parts, ", ") + "]"
	case mapping:
		return "{" + strings.Join(parts, ", ") + "}"
	}
	return v.text
}

func (v value) errorf(key, format string, args ...any) error {
	return badinput.Errorf("%s: %s: %w", v.where, key, fmt.Errorf(format, args...))
}

// quoted is how a value appears in an error.
func (v value) quoted() string { return badinput.Quote(v.String()) }

// asList takes any other value as a list of one.
func (v value) asList() []value {
	if v.shape == list {
		return v.items
	}
	return []value{v}
}

func (v value) isBySet() bool { return strings.HasPrefix(v.where, "--set") }
