// Package results turns an output folder's run records into CSV files, plots and a report.
package results

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/interval"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

func readPlan(folder record.Folder) (*pb.Plan, error) {
	plan, err := folder.Plan()
	if err == nil || badinput.Is(err) {
		return plan, err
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

// Build writes a folder's CSV files, plot and report afresh, from the runs that it has.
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
	s := &Summary{Name: plan.Name, plan: plan, columns: record.Columns()}
	return s, s.writeOutputs(ctx, folder)
}

func (s *Summary) writeOutputs(ctx context.Context, folder record.Folder) error {
	if err := s.writeTables(ctx, folder); err != nil {
		return err
	}
	if s.plan.Plot != nil {
		if err := s.writePlot(folder); err != nil {
			return err
		}
	}
	if s.plan.Outputs.GetReport() {
		return s.writeReport(folder)
	}
	return nil
}

// writeTables is the one pass over the records. It also gathers what the plot and the report need.
func (s *Summary) writeTables(ctx context.Context, folder record.Folder) error {
	files, err := createCSVFiles(folder, s.plan, s.columns)
	if err != nil {
		return err
	}
	defer files.discard()
	for _, planned := range s.plan.Points {
		if err := s.addPoint(ctx, folder, files, planned); err != nil {
			return err
		}
	}
	return files.commit()
}

func (s *Summary) addPoint(ctx context.Context, folder record.Folder, files *csvFiles, planned *pb.Point) error {
	p := &point{values: planned.Values}
	needs := record.Needs(s.plan)
	showsPackets := needs.Report || s.plan.Plot.GetX() == record.BySeq
	if showsPackets && len(s.points) < mostDetailed {
		p.detail = new(detail)
	}
	samples := make([][]float64, len(s.columns)) // by column, then by repetition
	for repetition, id := range planned.RunIds {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		files.startRun(id, planned.Values, repetition)
		r, why, err := readRun(folder, id, files.reader(p.detail), needs)
		if err != nil {
			return err
		}
		if why != "" {
			missing := MissingRun{ID: id, Point: s.describe(planned.Values), Repetition: repetition, Why: why}
			s.Missing = append(s.Missing, missing)
		}
		values := record.Values(r.GetRun().GetMetrics())
		for i, value := range values {
			samples[i] = append(samples[i], value)
		}
		if r != nil {
			files.addRun(r, values)
			p.detail.addRun(r)
			p.runs++
		}
	}
	for _, sample := range samples {
		p.estimates = append(p.estimates, interval.Of(sample))
	}
	files.addPoint(p)
	s.Finished += p.runs
	if len(s.points) < mostPoints {
		for _, column := range pairedColumns() {
			p.paired = append(p.paired, samples[slices.Index(s.columns, column)])
		}
		s.points = append(s.points, p)
	}
	return nil
}
