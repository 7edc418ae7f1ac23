package experiments

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/textfile"
)

// A pinnedFile is an input of any size, known by its hash. Reading it fails once it has changed,
// so that no run is stored under the id of other content.
type pinnedFile struct {
	path string
	info fs.FileInfo
	sum  [sha256.Size]byte
}

func pin(path string) (*pinnedFile, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, textfile.CannotOpen(path, err)
	}
	if !info.Mode().IsRegular() {
		return nil, badinput.Errorf("%s is a folder, a pipe or a device; name a file, as it is read more than once",
			path)
	}
	f := &pinnedFile{path: path, info: info}
	hash := sha256.New()
	if err := f.writeTo(hash); err != nil {
		return nil, err
	}
	hash.Sum(f.sum[:0])
	return f, nil
}

// check takes what Stat says of the file now.
func (f *pinnedFile) check(now fs.FileInfo, err error) error {
	if err != nil {
		return textfile.CannotOpen(f.path, err)
	}
	if now.Size() != f.info.Size() || !now.ModTime().Equal(f.info.ModTime()) {
		return badinput.Errorf("%s changed while it was in use; run again once it is complete", f.path)
	}
	return nil
}

func (f *pinnedFile) open() (io.ReadCloser, error) {
	file, err := os.Open(f.path)
	if err != nil {
		return nil, textfile.CannotOpen(f.path, err)
	}
	return pinnedReader{pinned: f, file: file}, nil
}

type pinnedReader struct {
	pinned *pinnedFile
	file   *os.File
}

func (r pinnedReader) Read(p []byte) (int, error) {
	n, err := r.file.Read(p)
	if err := r.pinned.check(r.file.Stat()); err != nil {
		return 0, err
	}
	return n, err
}

func (r pinnedReader) Close() error { return r.file.Close() }

func (f *pinnedFile) writeTo(w io.Writer) error {
	r, err := f.open()
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	_, err = io.Copy(w, r)
	return err
}

func (f *pinnedFile) isCopiedAt(path string) bool {
	if info, err := os.Stat(path); err == nil && os.SameFile(info, f.info) {
		return true
	}
	old, err := pin(path)
	return err == nil && old.sum == f.sum
}

// copyTo leaves a copy that is sound as it is.
func (f *pinnedFile) copyTo(to string) error {
	if f.isCopiedAt(to) {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return atomicfile.Explain(to, err)
	}
	return atomicfile.Write(to, f.writeTo)
}

// copyWithModeTo keeps an executable one. Its copy is so from the moment it appears, as another shard may start it.
func (f *pinnedFile) copyWithModeTo(to string) error {
	const (
		executeBits   = 0o111
		ownerWriteBit = 0o200
	)
	if f.info.Mode()&executeBits == 0 {
		return f.copyTo(to)
	}
	if info, err := os.Stat(to); err == nil && info.Mode()&executeBits != 0 && f.isCopiedAt(to) {
		return nil
	}
	unfinished := fmt.Sprintf("%s%s%x", to, atomicfile.Marker, rand.Uint64())
	if err := f.copyTo(unfinished); err != nil {
		return err
	}
	if err := os.Chmod(unfinished, f.info.Mode().Perm()|ownerWriteBit); err != nil {
		return atomicfile.Explain(to, err)
	}
	return atomicfile.Explain(to, os.Rename(unfinished, to))
}
