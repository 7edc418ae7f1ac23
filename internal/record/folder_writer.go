package record

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/record/pb"
)

// Create starts a run's record, which will replace any of that id.
func (f Folder) Create(id string) (*Writer, error) { return newWriter(f.recordPath(id)) }

// Put adds the fields that part has. It returns the first error so far, as Commit will.
func (w *Writer) Put(part *pb.Record) error { return w.put(part) }

// Commit ends the record. It is not safe from a power cut until a Syncer has it.
func (w *Writer) Commit(run *pb.Run) error {
	err := w.commit(&pb.Record{Run: run})
	if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if _, err := os.Stat(w.path); err == nil { // another process took this one for dead, and did the run
		return nil
	}
	return fmt.Errorf("%s was removed while it was being written; run the same command again", w.path)
}

// Discard drops the record, unless it is committed.
func (w *Writer) Discard() { w.file.Discard() }

// CopyFrom takes over another folder's record.
func (f Folder) CopyFrom(other Folder, id string) error {
	from, err := os.Open(other.recordPath(id))
	if err != nil {
		return err
	}
	defer func() { _ = from.Close() }()
	if err := os.MkdirAll(f.Path(recordsDir), 0o777); err != nil {
		return atomicfile.Explain(string(f), err)
	}
	return replaceSafely(f.recordPath(id), from)
}

// replaceSafely writes a file that may replace one which a power cut must not take.
func replaceSafely(path string, content io.Reader) error {
	file, err := atomicfile.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := io.Copy(file, content); err != nil {
		return atomicfile.Explain(path, err)
	}
	file.ProtectOld()
	return file.Commit()
}
