package record

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"pgmsim/internal/base/atomicfile"
)

// A Syncer brings a folder's files to the disk, so that a power cut cannot take them.
// It does so in the background, in batches, so that whoever wrote them can go on working.
type Syncer struct {
	folder Folder
	absent []string      // the folders that have yet to be made, on the way to this one
	hurry  chan struct{} // asks for a batch now; closed to ask for the last one
	ended  chan struct{}

	lock    sync.Mutex
	waiting []string
	err     error
}

// A batch starts when it is this old, or this large. Large batches cost least, but the last one is waited for.
const (
	batchAge   = time.Second
	batchFiles = 1024
)

// NewSyncer starts a syncer, which Close ends. Start it before the folder is made.
func (f Folder) NewSyncer() *Syncer {
	s := &Syncer{folder: f, hurry: make(chan struct{}, 1), ended: make(chan struct{})}
	for dir := f.Path(); dir != filepath.Dir(dir) && !Folder(dir).has("."); dir = filepath.Dir(dir) {
		s.absent = append(s.absent, dir)
	}
	go s.work()
	return s
}

// IsFresh reports whether a run's record is so new that the system may not have written it out yet.
// If its process was killed, nobody has asked it to.
func (f Folder) IsFresh(id string) bool {
	const writtenOutWithin = 5 * time.Minute // Linux takes half a minute
	info, err := os.Stat(f.recordPath(id))
	return err == nil && time.Since(info.ModTime()) < writtenOutWithin
}

// AddSetUp queues the plan, the config, the copies of the inputs, and the folders that lead to them.
func (s *Syncer) AddSetUp() error {
	f := s.folder
	paths := append([]string{f.Path(PlanFile), f.Path(ConfigFile), f.Path()}, s.absent...)
	_ = filepath.WalkDir(f.Path(inputsDir), func(path string, _ fs.DirEntry, err error) error {
		if err == nil { // most folders have no inputs
			paths = append(paths, path)
		}
		return err
	})
	err := s.add(paths...)
	s.startBatch() // so that this is over when a short run is
	return err
}

// AddRun queues a run's record. It returns the first error so far, as Close will.
func (s *Syncer) AddRun(id string) error { return s.add(s.folder.recordPath(id)) }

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

	err := atomicfile.Sync(batch...)

	s.lock.Lock()
	defer s.lock.Unlock()
	s.err = cmp.Or(s.err, err)
}

func (s *Syncer) add(paths ...string) error {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.waiting = append(s.waiting, paths...)
	if len(s.waiting) >= batchFiles {
		s.startBatch()
	}
	return s.err
}

func (s *Syncer) startBatch() {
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
