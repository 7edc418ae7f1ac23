package record

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"google.golang.org/protobuf/encoding/protowire"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/record/pb"
)

// Plan reads the folder's plan.
func (f Folder) Plan() (*pb.Plan, error) {
	plan := new(pb.Plan)
	return plan, decode(f.Path(PlanFile), plan, func(protowire.Number) bool { return true }, func() {})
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

// RunIDs returns those that a plan asks for, in its order.
func RunIDs(plan *pb.Plan) []string {
	return slices.Concat(lists.Map(plan.Points, (*pb.Point).GetRunIds)...)
}

// extends reports whether plan's outputs will hold all that old's did.
func extends(plan, old *pb.Plan) bool {
	ids := lists.Set(RunIDs(plan))
	lacksRuns := slices.ContainsFunc(RunIDs(old), func(id string) bool { return !ids[id] })
	keepsPlot := plan.Plot != nil || old.Plot == nil
	return !lacksRuns && keepsPlot && Covers(plan.Outputs, old.Outputs)
}

// A Move says where a folder's outputs were set aside for good. The zero Move is none.
type Move struct {
	To  string
	Old *pb.Plan // nil if theirs was missing or damaged
}

// Adopt makes plan the folder's own, and takes the outputs of any other config out of its way. If the plan
// only adds to the old one they wait until Build has made new ones; if not, they move to a subfolder for
// good. Records always stay: their ids keep them apart.
func (f Folder) Adopt(ctx context.Context, plan *pb.Plan) (Move, error) {
	if err := f.checkUsable(); err != nil {
		return Move{}, err
	}
	if err := os.MkdirAll(f.Path(recordsDir), 0o777); err != nil {
		return Move{}, atomicfile.Explain(f.Path(recordsDir), err)
	}
	if f.isFor(plan) { // so a shard need not wait for one that is building the outputs
		return Move{}, nil
	}
	unlock, err := f.Lock(ctx)
	if err != nil {
		return Move{}, err
	}
	defer unlock()
	moved, err := f.makeWayFor(plan)
	if err != nil {
		return Move{}, err
	}
	return moved, f.writePlan(plan)
}

// checkUsable refuses a path at which a user's own files would be replaced.
func (f Folder) checkUsable() error {
	info, err := os.Stat(string(f))
	if err != nil || f.has(recordsDir) || f.has(PlanFile) {
		return nil
	}
	if !info.IsDir() {
		return badinput.Errorf("%s is a file; give --out a folder", f)
	}
	foreign := f.presentOutputs()
	// A shard that started at the same moment may just have written them, after making the records' folder.
	if len(foreign) > 0 && !f.has(recordsDir) {
		return badinput.Errorf("%s holds a %s that is not from a run there; choose another --out, or move the file",
			f, foreign[0])
	}
	return nil
}

// isFor reports whether the folder has just this plan and its config.
func (f Folder) isFor(plan *pb.Plan) bool {
	config, err := os.ReadFile(f.Path(ConfigFile))
	if err != nil || string(config) != plan.ConfigYaml {
		return false
	}
	old, err := f.Plan()
	return err == nil && old.ConfigYaml == plan.ConfigYaml && extends(plan, old)
}

func (f Folder) makeWayFor(plan *pb.Plan) (Move, error) {
	old, err := f.Plan()
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, ErrDamaged):
		return f.moveAside(nil)
	case err != nil:
		return Move{}, err
	case !extends(plan, old):
		return f.moveAside(old)
	case plan.ConfigYaml != old.ConfigYaml:
		return Move{}, f.markOutdated(old)
	}
	return Move{}, nil
}

func (f Folder) writePlan(plan *pb.Plan) error {
	w, err := newWriter(f.Path(PlanFile))
	if err != nil {
		return err
	}
	defer w.Discard()
	if err := w.commit(plan); err != nil {
		return err
	}
	return replaceSafely(f.Path(ConfigFile), strings.NewReader(plan.ConfigYaml))
}
