// Package lookup finds one thing in a config, without running it.
package lookup

import (
	"context"
	"fmt"
	"strings"

	"pgmsim/experiments"
	"pgmsim/pgm"
)

// Run returns one run of a config, with its servers placed. An empty id means the first,
// and then the note says so if there are others.
func Run(ctx context.Context, config string, sets []string, id string) (s pgm.Scenario, note string, err error) {
	e, err := experiments.Load(config, sets...)
	if err != nil {
		return s, "", err
	}
	s, err = e.Scenario(ctx, id)
	if err != nil || id != "" {
		return s, "", err
	}
	firstID := ""
	for run := range e.Runs(experiments.Shard{}) {
		if firstID != "" {
			return s, fmt.Sprintf("of several runs this is the first, %s; run --dry-run lists them all", firstID), nil
		}
		firstID = run.ID
	}
	return s, "", nil
}

// Headline returns the first line of a shipped experiment's description, which sums it up.
func Headline(shipped string) string {
	text, _ := experiments.ShippedConfig(shipped)
	_, description, _ := strings.Cut(string(text), "description: |\n")
	headline, _, _ := strings.Cut(description, "\n")
	return headline
}
