package record

import (
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"pgmsim/internal/base/atomicfile"
)

// A Keeper brings a folder's files to the disk in the background, so that a power cut cannot take them.
type Keeper struct {
	folder Folder
	syncer *atomicfile.Syncer
	absent []string // the folders that have yet to be made, on the way to this one
}

// NewKeeper starts a keeper, which Close ends. Start it before the folder is made.
func (f Folder) NewKeeper() Keeper {
	k := Keeper{folder: f, syncer: atomicfile.NewSyncer()}
	for dir := f.Path(); dir != filepath.Dir(dir) && !Folder(dir).has("."); dir = filepath.Dir(dir) {
		k.absent = append(k.absent, dir)
	}
	return k
}

// IsFresh reports whether a run's record is so new that the system may not have written it out yet.
// If its process was killed, nobody has asked it to.
func (f Folder) IsFresh(id string) bool {
	const writtenOutWithin = 5 * time.Minute // Linux takes half a minute
	info, err := os.Stat(f.recordPath(id))
	return err == nil && time.Since(info.ModTime()) < writtenOutWithin
}

// KeepSetUp takes the plan, the config, the copies of the inputs, and the folders that lead to them.
func (k Keeper) KeepSetUp() error {
	f := k.folder
	paths := append([]string{f.Path(PlanFile), f.Path(ConfigFile), f.Path()}, k.absent...)
	_ = filepath.WalkDir(f.Path(inputsDir), func(path string, _ fs.DirEntry, err error) error {
		if err == nil { // most folders have no inputs
			paths = append(paths, path)
		}
		return err
	})
	err := k.syncer.Add(paths...)
	k.syncer.Hurry() // so that this is over when a short run is
	return err
}

// Keep takes a run's record. It returns the first error so far, as Close will.
func (k Keeper) Keep(id string) error { return k.syncer.Add(k.folder.recordPath(id)) }

// Close waits until all is on the disk.
func (k Keeper) Close() error { return k.syncer.Close() }
