// Package atomicfile writes files that appear whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"syscall"
)

// Marker follows the final name in that of an unfinished file.
const Marker = ".partial-"

const bufferBytes = 32 << 10

// A File is written under another name until Commit. It keeps its first error
// for Commit, so writes need no checks.
type File struct {
	*bufio.Writer
	file        *os.File
	path        string
	protectsOld bool
}

// Create starts a file.
func Create(path string) (*File, error) {
	// os.CreateTemp would make it private to its owner.
	unfinished := fmt.Sprintf("%s%s%x", path, Marker, rand.Uint64())
	f, err := os.OpenFile(unfinished, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, Explain(path, err)
	}
	return &File{Writer: bufio.NewWriterSize(f, bufferBytes), file: f, path: path}, nil
}

// ProtectOld makes Commit wait for the disk if the file replaces another, so that a power cut leaves one of the two.
func (f *File) ProtectOld() { f.protectsOld = true }

func (f *File) syncIfReplacing() error {
	if !f.protectsOld {
		return nil
	}
	if _, err := os.Lstat(f.path); err != nil {
		return nil
	}
	return syncOpen(f.file)
}

// Commit gives the file its name. A power cut may still take its content, until it is synced.
func (f *File) Commit() error {
	err := cmp.Or(f.Flush(), f.syncIfReplacing(), f.file.Close())
	if err == nil {
		err = os.Rename(f.file.Name(), f.path)
	}
	if err != nil {
		f.Discard()
	}
	f.file = nil
	return Explain(f.path, err)
}

// Discard removes the file, unless it is committed.
func (f *File) Discard() {
	if f.file != nil {
		_ = f.file.Close()
		_ = os.Remove(f.file.Name())
	}
}

// Write makes a file of what write writes.
func Write(path string, write func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := write(f); err != nil {
		return cmp.Or(Explain(path, f.Flush()), err)
	}
	return f.Commit()
}

// WriteBytes makes a file of data.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Explain words a failure to write path. It passes nil on.
func Explain(path string, err error) error {
	if err == nil {
		return nil
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		err = errno
	}
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG) {
		return fmt.Errorf("cannot write %s: the disk is full or a quota is reached (%w); "+
			"what was finished is kept, so make room and run the same command again", path, err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
