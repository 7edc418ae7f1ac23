package record

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pgmsim/internal/base/atomicfile"
)

// A Folder is the output folder of one experiment.
type Folder string

// The files of a folder that are not derived from its records.
const (
	ConfigFile = "config.yaml"
	PlanFile   = "plan.pb"
	recordsDir = "records"
	inputsDir  = "inputs"
	earlierDir = "earlier"
)

// Path returns that of a file in the folder.
func (f Folder) Path(parts ...string) string {
	return filepath.Join(append([]string{string(f)}, parts...)...)
}

func (f Folder) recordPath(id string) string { return f.Path(recordsDir, filepath.Base(id)+".pb") }

func (f Folder) has(name string) bool {
	_, err := os.Lstat(f.Path(name))
	return err == nil
}

// List returns the ids that have a record, sound or not, and by id the unfinished records.
// Those of a run that the caller has claimed were left by a killed process.
func (f Folder) List() (ids map[string]bool, leftovers map[string][]string, err error) {
	entries, err := os.ReadDir(f.Path(recordsDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) && f.has(recordsDir) {
		return nil, nil, err
	}
	ids = map[string]bool{}
	leftovers = map[string][]string{}
	for _, entry := range entries {
		id, rest, isRecord := strings.Cut(entry.Name(), ".pb")
		switch {
		case isRecord && rest == "":
			ids[id] = true
		case strings.HasPrefix(rest, atomicfile.Marker):
			leftovers[id] = append(leftovers[id], f.Path(recordsDir, entry.Name()))
		}
	}
	return ids, leftovers, nil
}

// RemoveLeftovers deletes the unfinished outputs of a killed process. The caller holds the lock.
func (f Folder) RemoveLeftovers() {
	entries, _ := os.ReadDir(string(f))
	for _, entry := range entries {
		name, _, ok := strings.Cut(entry.Name(), atomicfile.Marker)
		if ok && slices.Contains(append(outputFiles(), PlanFile, curesFile), name) {
			_ = os.Remove(f.Path(entry.Name()))
		}
	}
}
