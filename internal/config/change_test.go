package config

import (
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestChangesGiveWhatTheirSettingsWould(t *testing.T) {
	const text = `hosts: [{node: "a, b", read_rate: 10/s}, {node: c, passive: true}, {node: d, read_rate: 5/s}]`
	original := Must(parse(text))
	changed, sets, err := original.With([]Change{
		{Key: "hosts", Field: "read_rate", Items: []int{0, 2}, Value: "20/s"},
		{Key: "protocol.window", Value: "50"},
		{Key: "hosts", Field: "buffer", Items: []int{0}, Value: "8"},
	})
	Must(0, err)
	expect(t, "the settings", sets, []string{
		`hosts=[{node: 'a, b', read_rate: 20/s, buffer: 8}, {node: c, passive: true}, {node: d, read_rate: 20/s}]`,
		"protocol.window=50",
	})
	parameters := func(c *Config) []Parameter { return c.Point(0).Parameters }
	expect(t, "the changed config", parameters(changed), parameters(Must(parse(text, sets...))))
	expect(t, "the original", parameters(original), parameters(Must(parse(text))))
}
