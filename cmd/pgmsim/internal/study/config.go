package study

import (
	"context"
	"fmt"

	"pgmsim/experiments"
	"pgmsim/pgm"
)

// A Config is one as the command line gives it.
type Config struct {
	Name          string // of a file, a shipped experiment or an output folder
	Sets          []string
	AllowPrograms bool
}

// Load reads it.
func (c Config) Load() (*experiments.Experiment, error) {
	return experiments.Loader{AllowPrograms: c.AllowPrograms}.Load(c.Name, c.Sets...)
}

// FindRun returns one run, with its servers placed. An empty id means the first, and a note says if there are others.
func (c Config) FindRun(ctx context.Context, id string) (s pgm.Scenario, notes []string, err error) {
	e, err := c.Load()
	if err != nil {
		return s, nil, err
	}
	s, err = e.Scenario(ctx, id)
	if err != nil || id != "" {
		return s, e.Notes(), err
	}
	firstID := ""
	for run := range e.Runs(experiments.Shard{}) {
		if firstID != "" {
			note := fmt.Sprintf("of several runs this is the first, %s; run --dry-run lists them all", firstID)
			return s, append(e.Notes(), note), nil
		}
		firstID = run.ID
	}
	return s, e.Notes(), nil
}
