package record

import (
	"errors"
	"io/fs"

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
	found, _ := lists.Find(cures, func(c *pb.Cure) bool {
		return c.RunId == runID && c.Symptom == t.Symptom && c.Code == t.Code
	})
	return found
}

// StoreCures replaces the folder's cures.
func (f Folder) StoreCures(cures []*pb.Cure) error {
	w, err := newWriter(f.Path(curesFile))
	if err != nil {
		return err
	}
	defer w.Discard()
	return w.commit(&pb.Cures{Cures: cures})
}
