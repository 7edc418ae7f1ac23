package results

import (
	"cmp"
	"slices"
	"strings"

	"pgmsim/internal/base/units"
	"pgmsim/internal/config"
)

// This file puts the labels of swept keys into words.

// A sweptKey is a key's row, with a label whether it has one or not.
type sweptKey struct{ config.Key }

func (s *Summary) sweptKey(key int) sweptKey {
	k := config.Named(s.plan.SweptKeys[key])
	k.Label = cmp.Or(k.Label, k.Name)
	return sweptKey{k}
}

// heading starts with a capital, unless it is the key's own name.
func (k sweptKey) heading(words string) string {
	if k.Label == k.Name {
		return words
	}
	return capital(words)
}

// head is short where the values explain themselves.
func (k sweptKey) head() string {
	if k.Phrasing == config.Alone {
		return k.Label[strings.LastIndex(k.Label, " ")+1:]
	}
	return k.Label
}

// phrase names one value of the key.
func (k sweptKey) phrase(value string) string {
	_, unit, isNumber := units.Quantity(value)
	isBare := isNumber && unit == units.None
	value = plainValue(value)
	switch {
	case k.Phrasing == config.Alone:
		return value
	case k.On != "" && value == "true":
		return k.On
	case k.Off != "" && (value == "false" || value == "none"):
		return k.Off
	case k.Phrasing == config.BeforeLabel && value == "1":
		return "1 " + strings.TrimSuffix(k.Label, "s")
	case k.Phrasing == config.BeforeLabel && isBare:
		return value + " " + k.Label
	case isBare && k.Unit != units.None:
		return k.Label + " " + value + " " + string(k.Unit)
	}
	return k.Label + " " + value
}

// plainValue takes a list out of its brackets.
func plainValue(value string) string {
	switch {
	case value == "[]":
		return "none"
	case strings.HasPrefix(value, "[") && strings.HasSuffix(value, "]"):
		return value[1 : len(value)-1]
	}
	return value
}

// title names the panel or the group of one value.
func (k sweptKey) title(value string) string {
	if k.Phrasing == config.Alone {
		return k.Label + ": " + value
	}
	return k.phrase(value)
}

// label names a point by its values, but for some keys.
func (s *Summary) label(p *point, but ...int) string {
	return s.labelWith(p, sweptKey.phrase, but...)
}

// seriesLabel is label with the names that the config gives its figures.
func (s *Summary) seriesLabel(p *point, but ...int) string {
	word := func(k sweptKey, value string) string { return cmp.Or(s.renamed(value), k.phrase(value)) }
	return s.labelWith(p, word, but...)
}

func (s *Summary) labelWith(p *point, word func(k sweptKey, value string) string, but ...int) string {
	var parts []string
	for key, value := range p.values {
		if !slices.Contains(but, key) {
			parts = append(parts, word(s.sweptKey(key), value))
		}
	}
	return strings.Join(parts, ", ")
}
