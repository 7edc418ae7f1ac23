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
	stored, _, err := record.Folder(e.Dir).List()
	if err != nil {
		return nil, err
	}
	isStored := func(run results.MissingRun) bool { return stored[run.ID] }
	hasNewRuns := slices.ContainsFunc(e.Summary.Missing, isStored)
	// Cures are tried once all runs are there, so another shard may have been at them.
	awaitedCures := len(e.Summary.Missing) == 0 && e.Summary.Untried > 0
	if hasNewRuns || awaitedCures {
		return results.Build(ctx, e.Dir)
	}
	return e.Summary, nil
}
