package experiments

import (
	"context"
	"fmt"
	"io/fs"
	"os"

	"pgmsim/experiments/internal/job"
	"pgmsim/internal/column"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// A Trial is a run that was done for its figures, and not stored.
type Trial struct {
	Share    float64            // of the traffic, that was simulated
	Figures  map[string]float64 // by column of runs.csv; NaN for an empty cell
	Verdicts []string           // each a first cause, the gravest first. No cure is tried
	Notes    []string

	Profile  string
	Scenario pgm.Scenario // with all of the traffic
	Result   *pgm.Result  // nil if the config does not simulate
}

// Try does one of the experiment's Runs, whose Repetition may be raised past the config's for a fresh seed.
// It simulates about a share of the traffic: more if that would be very short, and all of it where a start cannot
// stand for the whole, as with a traffic file or an outage. It keeps up to so many workers busy, which changes no
// result, and may be called from several goroutines at once.
func (e *Experiment) Try(ctx context.Context, run Run, share float64, workers int) (*Trial, error) {
	if err := e.refuseSuite(); err != nil {
		return nil, err
	}
	j, err := e.newJob(run)
	if err != nil {
		return nil, err
	}
	e.placements.Recall(run.point, j)
	trial := &Trial{Share: j.Shorten(share), Figures: map[string]float64{}}
	done, err := j.Execute(ctx, job.Options{
		Holds:      new(pb.Outputs),
		Sink:       job.Discard{},
		Note:       func(note string) { trial.Notes = append(trial.Notes, note) },
		Workers:    workers,
		RunWorkers: workers,
	})
	if err != nil {
		return nil, e.fail(run, err)
	}
	e.placements.Keep(run.point, j)
	trial.Scenario = j.Scenario()
	trial.Result = j.Result()
	trial.describe(done)
	return trial, nil
}

func (t *Trial) describe(run *pb.Run) {
	for i, value := range column.Values(run.Metrics) {
		t.Figures[column.All()[i].Name] = value
	}
	for _, f := range run.Findings {
		t.Verdicts = append(t.Verdicts, f.Cause+".")
	}
	for _, x := range run.Parameters {
		if x.Key == "protocol.profile" {
			t.Profile = x.Value
		}
	}
}

// SetUpPoint makes an output folder whose config has only the sweep point of a run, under another name and
// description. If the folder holds anything but that config's, it is left alone, and the error is fs.ErrExist.
func (e *Experiment) SetUpPoint(ctx context.Context, run Run, dir, name, description string) error {
	if err := e.refuseSuite(); err != nil {
		return err
	}
	narrow, err := e.config.Narrow(run.point, name, description)
	if err != nil {
		return err
	}
	point := e.withConfig(narrow)
	if err := point.makePlan(); err != nil {
		return err
	}
	stored, err := os.ReadFile(record.Folder(dir).Path(record.ConfigFile))
	if err == nil && string(stored) == point.plan.ConfigYaml {
		return nil
	}
	if isTaken(dir) {
		return fmt.Errorf("%s: %w", dir, fs.ErrExist)
	}
	campaign, err := point.Prepare(ctx, Options{Dir: dir})
	if err != nil {
		return err
	}
	return campaign.SetUp(ctx)
}

// isTaken is true for a file, and for a folder with anything in it.
func isTaken(dir string) bool {
	entries, err := os.ReadDir(dir)
	return len(entries) > 0 || err != nil && exists(dir)
}
