package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"pgmsim/internal/base/lists"

	"golang.org/x/sync/errgroup"
)

// Sync waits until files are on the disk, and their names in their folders too. It passes over a path that is gone.
func Sync(paths ...string) error {
	folders := lists.Map(paths, filepath.Dir)
	all := slices.Concat(paths, folders)
	slices.Sort(all)
	all = slices.Compact(all)

	// A file system serves the syncs that wait at the same time with one write of its journal.
	// But each of them takes a thread, which a few files do not repay.
	const (
		mostAtOnce = 8
		filesEach  = 16
	)
	var group errgroup.Group
	group.SetLimit(min(1+len(all)/filesEach, mostAtOnce))
	for _, path := range all {
		group.Go(func() error { return Explain(path, syncPath(path)) })
	}
	return group.Wait()
}

func syncPath(path string) error {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) { // a folder above ours may be closed to us
		return nil
	}
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	return syncOpen(f)
}

// syncOpen does without where the system cannot sync, as some cannot for folders.
func syncOpen(f *os.File) error {
	err := f.Sync()
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) || errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return err
}
