package results

import (
	"errors"
	"fmt"
	"io/fs"

	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// A MissingRun is one that the folder's config asks for, and that has to be run.
type MissingRun struct {
	ID         string
	Point      string // its swept values
	Repetition int
	Why        string
}

func (m MissingRun) String() string {
	which := fmt.Sprint("repetition ", m.Repetition)
	if m.Point != "" {
		which = m.Point + ", " + which
	}
	return fmt.Sprintf("%s (%s): %s", m.ID, which, m.Why)
}

// readRun returns a run's record if it is sound, and a reason if the run has to be done. It may return both.
func readRun(folder record.Folder, id string, reader record.Reader, needs *pb.Outputs) (*pb.Record, string, error) {
	r, err := folder.Read(id, reader)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, "not run", nil
	case errors.Is(err, record.ErrDamaged):
		return nil, "its record is damaged", nil
	case err != nil:
		return nil, "", err
	case !record.Covers(r.Run.Holds, needs):
		return r, "it was run with fewer outputs", nil
	}
	return r, "", nil
}
