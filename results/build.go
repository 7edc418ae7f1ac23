// Package results turns an output folder's run records into CSV files, plots and a report.
package results

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/parallel"
	"pgmsim/internal/column"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

func readPlan(folder record.Folder) (*pb.Plan, error) {
	plan, err := folder.Plan()
	if err == nil {
		return plan, checkPlotted(folder, plan)
	}
	if badinput.Is(err) {
		return nil, err
	}
	config := folder.Path(record.ConfigFile)
	_, configErr := os.Stat(config)
	onlyPlanIsGone := errors.Is(err, fs.ErrNotExist) && configErr == nil
	if errors.Is(err, record.ErrDamaged) || onlyPlanIsGone {
		return nil, badinput.Errorf("%s is missing or damaged; "+
			"rebuild it from the records with: pgmsim run %s --out %s", folder.Path(record.PlanFile), config, folder)
	}
	return nil, badinput.Errorf("%w; name an output folder of pgmsim run", err)
}

// checkPlotted refuses the plan of a later release that plots a column which this one lacks.
func checkPlotted(folder record.Folder, plan *pb.Plan) error {
	for _, name := range plan.Plot.GetY() {
		if _, ok := column.Position(name); !ok {
			return badinput.Errorf("%s plots %s, which this release does not know; use a later one",
				folder, badinput.Quote(name))
		}
	}
	return nil
}

// Build writes a folder's CSV files, verdicts, plot and report afresh, from the runs that it has.
func Build(ctx context.Context, dir string) (*Summary, error) {
	folder := record.Folder(dir)
	if _, err := readPlan(folder); err != nil { // before the lock leaves a file in a wrong folder
		return nil, err
	}
	unlock, err := folder.Lock(ctx)
	if err != nil {
		return nil, err
	}
	defer unlock()
	plan, err := readPlan(folder)
	if err != nil {
		return nil, err
	}
	folder.RemoveLeftovers()
	s := newSummary(dir, plan)
	return s, s.writeOutputs(ctx, folder)
}

func (s *Summary) writeOutputs(ctx context.Context, folder record.Folder) error {
	if err := s.writeTables(ctx, folder); err != nil {
		return err
	}
	if err := s.findCures(folder); err != nil {
		return err
	}
	writers := []func() error{s.writeVerdicts}
	if s.plan.Outputs.GetReport() {
		writers = append(writers, func() error { return s.writeReport(folder) })
	}
	for name, draw := range s.figures() {
		write := func(w io.Writer) error { return draw().WriteAs(w, name) }
		writers = append(writers, func() error { return atomicfile.Write(folder.Path(name), write) })
	}
	return parallel.Do(ctx, 0, len(writers), nil, func(_ context.Context, i int) error { return writers[i]() })
}

// writeTables is the one pass over the records. It also gathers what the plot and the report need.
func (s *Summary) writeTables(ctx context.Context, folder record.Folder) error {
	files, err := createCSVFiles(folder, s.plan)
	if err != nil {
		return err
	}
	defer files.discard()
	for _, planned := range s.plan.Points {
		if err := s.addPoint(ctx, folder, files, planned); err != nil {
			return err
		}
	}
	s.linkBaselines()
	return files.commit()
}
