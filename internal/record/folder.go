package record

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/record/pb"
)

// A Folder is the output folder of one experiment.
type Folder string

// The files of a folder that are not derived from its records.
const (
	ConfigFile = "config.yaml"
	PlanFile   = "plan.pb"
	recordsDir = "records"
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

// Lock keeps other processes from changing the plan or the derived files.
// Where locks do not work it does without, as each file is still written whole.
func (f Folder) Lock(ctx context.Context) (unlock func(), err error) {
	lock := flock.New(f.Path(".lock"), flock.SetPermissions(0o666))
	const retryAfter = 20 * time.Millisecond
	locked, _ := lock.TryLockContext(ctx, retryAfter)
	if !locked {
		return func() {}, ctx.Err()
	}
	return func() { _ = lock.Unlock() }, nil
}

// Plan reads the folder's plan.
func (f Folder) Plan() (*pb.Plan, error) {
	plan := new(pb.Plan)
	return plan, decode(f.Path(PlanFile), func(int) message { return plan }, func(message) {})
}

// Adopt makes plan the folder's own. Unless it only adds to what was there, the
// earlier config and outputs move to a subfolder, whose path Adopt returns.
// Records always stay: their ids keep them apart.
func (f Folder) Adopt(ctx context.Context, plan *pb.Plan) (movedTo string, err error) {
	i := slices.IndexFunc(outputFiles(), f.has)
	if i >= 0 && !f.has(recordsDir) && !f.has(PlanFile) {
		return "", badinput.Errorf("%s holds a %s that is not from a run there; choose another --out, or move the file",
			f, outputFiles()[i])
	}
	info, err := os.Stat(string(f))
	if err == nil && !info.IsDir() {
		return "", badinput.Errorf("%s is a file; give --out a folder", f)
	}
	if err := os.MkdirAll(f.Path(recordsDir), 0o777); err != nil {
		return "", atomicfile.Explain(f.Path(recordsDir), err)
	}
	unlock, err := f.Lock(ctx)
	if err != nil {
		return "", err
	}
	defer unlock()
	old, err := f.Plan()
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, ErrDamaged):
		movedTo, err = f.moveAside(nil)
	case err == nil && !extends(plan, old):
		movedTo, err = f.moveAside(old)
	}
	if err != nil {
		return "", err
	}
	e, err := newEncoder(f.Path(PlanFile))
	if err != nil {
		return "", err
	}
	defer e.file.Discard()
	e.put(plan)
	if err := e.commit(); err != nil {
		return "", err
	}
	return movedTo, atomicfile.WriteBytes(f.Path(ConfigFile), []byte(plan.ConfigYaml))
}

// CheckStillFor fails if another process has meanwhile given the folder a plan without these runs.
func (f Folder) CheckStillFor(plan *pb.Plan) error {
	now, err := f.Plan()
	if err == nil && !extends(now, plan) {
		return fmt.Errorf("a run of another config took over %s meanwhile; these runs are stored there, "+
			"so repeat the command to export them, and give each config its own --out", f)
	}
	return nil
}

// Owner returns the output folder that an earlier/N was moved aside in, or else f.
func (f Folder) Owner() Folder {
	owner := Folder(f.Path("..", ".."))
	if !f.has(PlanFile) && filepath.Base(f.Path("..")) == earlierDir && owner.has(recordsDir) {
		return owner
	}
	return f
}

// extends reports whether plan's outputs will hold all that old's did.
func extends(plan, old *pb.Plan) bool {
	ids := map[string]bool{}
	for _, p := range plan.Points {
		for _, id := range p.RunIds {
			ids[id] = true
		}
	}
	for _, p := range old.Points {
		if slices.ContainsFunc(p.RunIds, func(id string) bool { return !ids[id] }) {
			return false
		}
	}
	keepsPlot := plan.Plot != nil || old.Plot == nil
	return keepsPlot && Covers(plan.Outputs, old.Outputs)
}

func (f Folder) moveAside(old *pb.Plan) (string, error) {
	names := slices.DeleteFunc(outputFiles(), func(name string) bool { return !f.has(name) })
	if len(names) == 0 {
		return "", nil
	}
	n := 1
	for f.has(filepath.Join(earlierDir, fmt.Sprint(n))) {
		n++
	}
	dir := f.Path(earlierDir, fmt.Sprint(n))
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", atomicfile.Explain(dir, err)
	}
	for _, name := range names {
		if err := os.Rename(f.Path(name), filepath.Join(dir, name)); err != nil {
			return "", atomicfile.Explain(dir, err)
		}
	}
	if old == nil {
		return dir, nil
	}
	// The file may have been edited into the new config; the plan has the old one.
	return dir, atomicfile.WriteBytes(filepath.Join(dir, ConfigFile), []byte(old.ConfigYaml))
}

// List returns the ids that have a record, sound or not, and by id the files that a killed process left.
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
		if ok && slices.Contains(append(outputFiles(), PlanFile), name) {
			_ = os.Remove(f.Path(entry.Name()))
		}
	}
}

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
	return atomicfile.Write(f.recordPath(id), func(w io.Writer) error {
		_, err := io.Copy(w, from)
		return err
	})
}
