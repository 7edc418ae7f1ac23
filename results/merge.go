package results

import (
	"cmp"
	"context"
	"errors"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// Merge copies into dir the records that its config asks for, that it lacks, and
// that another folder has. It returns how many; those are on the disk.
func Merge(ctx context.Context, dir, otherDir string) (copied int, err error) {
	folder := record.Folder(dir)
	other := record.Folder(otherDir)
	plan, err := readPlan(folder)
	if err != nil {
		return 0, err
	}
	if _, err := readPlan(other); err != nil {
		return 0, err
	}
	syncer := folder.NewSyncer()
	copied, err = copyRecords(ctx, plan, other, folder, syncer)
	return copied, cmp.Or(syncer.Close(), err)
}

func copyRecords(ctx context.Context, plan *pb.Plan, other, folder record.Folder, syncer *record.Syncer) (int, error) {
	copied := 0
	for _, id := range record.RunIDs(plan) {
		if ctx.Err() != nil {
			return copied, ctx.Err()
		}
		better, err := hasBetter(other, folder, id)
		if err != nil {
			return copied, err
		}
		if !better {
			continue
		}
		if err := folder.CopyFrom(other, id); err != nil {
			return copied, err
		}
		if err := syncer.AddRun(id); err != nil {
			return copied, err
		}
		copied++
	}
	return copied, nil
}

// hasBetter reports whether other has a sound record of a run that folder lacks, or has with fewer outputs.
func hasBetter(other, folder record.Folder, id string) (bool, error) {
	ours, ourErr := folder.Read(id, record.Reader{})
	theirs, theirErr := other.Read(id, record.Reader{})
	if err := errors.Join(ourErr, theirErr); badinput.Is(err) {
		return false, err
	}
	if theirErr != nil || ourErr != nil {
		return theirErr == nil, nil
	}
	return record.Covers(theirs.Run.Holds, ours.Run.Holds) && !record.Covers(ours.Run.Holds, theirs.Run.Holds), nil
}
