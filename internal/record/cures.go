package record

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/record/pb"
)

const curesFile = "cures.pb"

// UsualCureRuns is how often a run that is not large may be made again, for one verdict.
const UsualCureRuns = 40

// Cures returns those that were tried in the folder. A file that is damaged has none, so they are tried again.
func (f Folder) Cures() ([]*pb.Cure, error) {
	stored := new(pb.Cures)
	err := decode(f.Path(curesFile), stored, func(protowire.Number) bool { return true }, func() {})
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, ErrDamaged) {
		return nil, nil
	}
	return stored.Cures, err
}

// FindCure returns the one for a trouble of a run, or nil.
func FindCure(cures []*pb.Cure, runID string, t Trouble) *pb.Cure {
	wanted := &pb.Cure{RunId: runID, Symptom: t.Symptom, Code: t.Code}
	found, _ := lists.Find(cures, func(c *pb.Cure) bool { return compareCures(c, wanted) == 0 })
	return found
}

// AddCure stores a cure, in place of any for the same trouble of the same run. The others stay, as records do.
func (f Folder) AddCure(ctx context.Context, cure *pb.Cure) error {
	unlock, err := f.Lock(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	cures, err := f.Cures()
	if err != nil {
		return err
	}
	cures = slices.DeleteFunc(cures, func(old *pb.Cure) bool { return compareCures(old, cure) == 0 })
	cures = append(cures, cure)
	slices.SortFunc(cures, compareCures)
	w, err := newWriter(f.Path(curesFile))
	if err != nil {
		return err
	}
	defer w.Discard()
	return w.commit(&pb.Cures{Cures: cures})
}

func compareCures(a, b *pb.Cure) int {
	return cmp.Or(cmp.Compare(a.RunId, b.RunId), cmp.Compare(a.Symptom, b.Symptom), cmp.Compare(a.Code, b.Code))
}
