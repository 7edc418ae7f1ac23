package record

import (
	"errors"
	"io/fs"

	"pgmsim/internal/record/pb"
)

// A Writer streams one run's record to disk. Nothing of it shows before Commit.
type Writer struct{ *encoder }

// Create starts a record, which will replace any of that id.
func (f Folder) Create(id string) (Writer, error) {
	e, err := newEncoder(f.recordPath(id))
	return Writer{encoder: e}, err
}

// Put adds the fields that part has. It returns the first error so far, as Commit will.
func (w Writer) Put(part *pb.Record) error {
	w.put(part)
	return w.err
}

// Commit ends the record.
func (w Writer) Commit(run *pb.Run) error {
	w.put(&pb.Record{Run: run})
	// Another process that took up the same run has cleared this one's file away.
	if err := w.commit(); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Discard drops the record, unless it is committed.
func (w Writer) Discard() { w.file.Discard() }
