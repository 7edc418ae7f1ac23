package study

import (
	"context"
	"slices"

	"pgmsim/internal/record"
	"pgmsim/results"
)

// An Export is the outputs that were built in a folder.
type Export struct {
	Dir     string
	Summary *results.Summary
}

// BuildSuite writes the outputs of a suite's own folder. Other shards may have added to a part since its export,
// and whichever of them comes last must not leave that out.
func BuildSuite(ctx context.Context, dir string, parts []Export) (*results.Suite, error) {
	unlock, err := record.Folder(dir).Lock(ctx)
	if err != nil {
		return nil, err
	}
	defer unlock()
	summaries := make([]*results.Summary, len(parts))
	for i, part := range parts {
		if summaries[i], err = part.currentSummary(ctx); err != nil {
			return nil, err
		}
	}
	return results.BuildSuite(dir, summaries)
}

func (e Export) currentSummary(ctx context.Context) (*results.Summary, error) {
	isStale, err := e.mayBeStale()
	if err != nil || !isStale {
		return e.Summary, err
	}
	return results.Build(ctx, e.Dir)
}

func (e Export) mayBeStale() (bool, error) {
	if len(e.Summary.Missing) == 0 {
		// Cures are tried once all runs are there, so another shard may have been at them.
		return e.Summary.Untried > 0, nil
	}
	stored, _, err := record.Folder(e.Dir).List()
	isStored := func(run results.MissingRun) bool { return stored[run.ID] }
	return slices.ContainsFunc(e.Summary.Missing, isStored), err
}
