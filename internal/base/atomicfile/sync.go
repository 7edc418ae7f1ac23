package atomicfile

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"
)

// Sync waits until files are on the disk, and their names in their folders too. It passes over a path that is gone.
func Sync(paths ...string) error {
	var folders []string
	for _, path := range paths {
		folders = append(folders, filepath.Dir(path))
	}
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

// A Syncer syncs files in the background, in batches, so that whoever wrote them can go on working.
type Syncer struct {
	hurry chan struct{} // asks for a batch now; closed to ask for the last one
	ended chan struct{}

	lock    sync.Mutex
	waiting []string
	err     error
}

// A batch starts when it is this old, or this large. Large batches cost least, but the last one is waited for.
const (
	batchAge   = time.Second
	batchFiles = 1024
)

// NewSyncer starts a syncer, which Close ends.
func NewSyncer() *Syncer {
	s := &Syncer{hurry: make(chan struct{}, 1), ended: make(chan struct{})}
	go s.work()
	return s
}

func (s *Syncer) work() {
	defer close(s.ended)
	for open := true; open; {
		select {
		case _, open = <-s.hurry:
		case <-time.After(batchAge):
		}
		s.syncBatch()
	}
}

func (s *Syncer) syncBatch() {
	s.lock.Lock()
	batch := s.waiting
	s.waiting = nil
	s.lock.Unlock()

	err := Sync(batch...)

	s.lock.Lock()
	defer s.lock.Unlock()
	s.err = cmp.Or(s.err, err)
}

// Add queues files. It returns the first error so far, as Close will.
func (s *Syncer) Add(paths ...string) error {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.waiting = append(s.waiting, paths...)
	if len(s.waiting) >= batchFiles {
		s.Hurry()
	}
	return s.err
}

// Hurry starts a batch with what is queued.
func (s *Syncer) Hurry() {
	select {
	case s.hurry <- struct{}{}:
	default: // one is asked for already
	}
}

// Close waits until all that was added is on the disk.
func (s *Syncer) Close() error {
	close(s.hurry)
	<-s.ended
	return s.err
}
