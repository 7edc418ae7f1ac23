// Package lookup finds one thing in a config, without running it.
package lookup

import (
	"strings"

	"pgmsim/experiments"
)

// Headline returns the first line of a shipped experiment's description, which sums it up.
func Headline(shipped string) string {
	text, _ := experiments.ShippedConfig(shipped)
	_, description, _ := strings.Cut(string(text), "description: |\n")
	headline, _, _ := strings.Cut(description, "\n")
	return headline
}
