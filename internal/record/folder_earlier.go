package record

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/record/pb"
)

// outdatedDir holds the outputs of a config that has since grown, until there are new ones.
const outdatedDir = "outdated"

// Owner returns the output folder that an earlier/N was moved aside in, or else f.
func (f Folder) Owner() Folder {
	owner := Folder(f.Path("..", ".."))
	if !f.has(PlanFile) && filepath.Base(f.Path("..")) == earlierDir && owner.has(recordsDir) {
		return owner
	}
	return f
}

func (f Folder) presentOutputs() []string {
	return slices.DeleteFunc(outputFiles(), func(name string) bool { return !f.has(name) })
}

func (f Folder) hasDerivedFiles() bool {
	return slices.ContainsFunc(f.presentOutputs(), func(name string) bool { return name != ConfigFile })
}

// nextEarlier returns the path of the first free earlier/N.
func (f Folder) nextEarlier() string {
	n := 1
	for f.has(filepath.Join(earlierDir, strconv.Itoa(n))) {
		n++
	}
	return f.Path(earlierDir, strconv.Itoa(n))
}

// moveAside moves the config and the outputs to a new earlier/N. old is their plan, if that is known.
func (f Folder) moveAside(old *pb.Plan) (Move, error) {
	outdated := f.Outdated()
	if outdated != "" { // no new outputs will stand in for these now
		if err := os.Rename(outdated, f.nextEarlier()); err != nil {
			return Move{}, atomicfile.Explain(outdated, err)
		}
	}
	if len(f.presentOutputs()) == 0 {
		return Move{}, nil
	}
	dir := f.nextEarlier()
	return Move{To: dir, Old: old}, f.moveOutputs(dir, old)
}

// markOutdated keeps the old plan's outputs from passing for the new one's, should its runs be interrupted.
func (f Folder) markOutdated(old *pb.Plan) error {
	if !f.hasDerivedFiles() {
		return nil
	}
	f.dropOutdated()
	return f.moveOutputs(f.Path(earlierDir, outdatedDir), old)
}

func (f Folder) moveOutputs(dir string, old *pb.Plan) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return atomicfile.Explain(dir, err)
	}
	for _, name := range f.presentOutputs() {
		if err := os.Rename(f.Path(name), filepath.Join(dir, name)); err != nil {
			return atomicfile.Explain(dir, err)
		}
	}
	config := filepath.Join(dir, ConfigFile)
	// The file may have been edited into the new config; the plan has the old one.
	if old != nil {
		if err := replaceSafely(config, strings.NewReader(old.ConfigYaml)); err != nil {
			return err
		}
	}
	return atomicfile.Sync(config, dir, f.Path(earlierDir))
}

// Outdated returns the subfolder that holds the outputs from before the config grew, or "" if there is none.
func (f Folder) Outdated() string {
	if !f.has(filepath.Join(earlierDir, outdatedDir)) {
		return ""
	}
	return f.Path(earlierDir, outdatedDir)
}

// dropOutdated removes those outputs if new ones have taken their place. It leaves whatever a user has put there.
func (f Folder) dropOutdated() {
	if f.Outdated() == "" || !f.hasDerivedFiles() {
		return
	}
	for _, name := range outputFiles() {
		_ = os.Remove(f.Path(earlierDir, outdatedDir, name))
	}
	_ = os.Remove(f.Path(earlierDir, outdatedDir))
	_ = os.Remove(f.Path(earlierDir))
}
