// Package results turns an output folder's run records into CSV files, plots and a report.
package results

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/interval"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// A Summary is what Build found in a folder.
type Summary struct {
	Name     string
	Finished int // runs with a sound record
	Missing  []MissingRun

	plan    *pb.Plan
	columns []string
	points  []*point // the first mostPoints
}

// A MissingRun is one that the folder's config asks for, and that has to be run.
type MissingRun struct {
	ID         string
	Point      string // its swept values
	Repetition int
	Why        string
}

func (m MissingRun) String() string {
	return fmt.Sprintf("%s (%s): %s", m.ID, strings.TrimPrefix(fmt.Sprintf("%s, repetition %d", m.Point, m.Repetition), ", "), m.Why)
}

// Memory stays flat, because only so many sweep points are kept for plots and tables.
const (
	mostPoints   = 2000
	mostDetailed = 12
)

// A point is the runs of one combination of swept values.
type point struct {
	values    []string
	runs      int
	estimates []interval.Estimate // by column
	paired    [][]float64         // by pairedColumns, then by repetition
	detail    *detail             // of the first mostDetailed
}

func pairedColumns() []string {
	return []string{"mean_makespan_ms", "p99_makespan_ms", "model_makespan_ms"}
}

// mean is NaN if no run of the point has a value in the column.
func (s *Summary) mean(p *point, column string) float64 { return s.estimate(p, column).Mean }

func (s *Summary) estimate(p *point, column string) interval.Estimate {
	return p.estimates[slices.Index(s.columns, column)]
}

func (s *Summary) anyPoint(column string, test func(mean float64) bool) bool {
	return slices.ContainsFunc(s.points, func(p *point) bool { return test(s.mean(p, column)) })
}

func isKnown(x float64) bool { return !math.IsNaN(x) }

func readPlan(folder record.Folder) (*pb.Plan, error) {
	plan, err := folder.Plan()
	_, noConfig := os.Stat(folder.Path(record.ConfigFile))
	switch {
	case errors.Is(err, record.ErrDamaged), errors.Is(err, fs.ErrNotExist) && noConfig == nil:
		return nil, badinput.Errorf("%s is missing or damaged; rebuild it from the records with: pgmsim run %s --out %s", folder.Path(record.PlanFile), folder.Path(record.ConfigFile), folder)
	case err != nil && !badinput.Is(err):
		return nil, badinput.Errorf("%w; name an output folder of pgmsim run", err)
	}
	return plan, err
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
	files, err := createCSVFiles(folder, plan, s.columns)
	defer files.discard()
	for i := 0; err == nil && i < len(plan.Points); i++ {
		err = s.addPoint(ctx, folder, files, plan.Points[i])
	}
	if err == nil {
		err = files.commit()
	}
	if err == nil && plan.Plot != nil {
		err = s.writePlot(folder)
	}
	if err == nil && plan.Outputs.GetReport() {
		err = s.writeReport(folder)
	}
	return s, err
}

func (s *Summary) addPoint(ctx context.Context, folder record.Folder, files *csvFiles, planned *pb.Point) error {
	p, needs := &point{values: planned.Values}, record.Needs(s.plan)
	if len(s.points) < mostDetailed && (needs.Report || s.plan.Plot.GetX() == record.BySeq) {
		p.detail = new(detail)
	}
	samples := make([][]float64, len(s.columns))
	for repetition, id := range planned.RunIds {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		files.startRun(id, planned.Values, repetition)
		r, err := folder.Read(id, files.reader(p.detail))
		missing := MissingRun{ID: id, Repetition: repetition}
		switch {
		case errors.Is(err, fs.ErrNotExist):
			missing.Why, r = "not run", nil
		case errors.Is(err, record.ErrDamaged):
			missing.Why, r = "its record is damaged", nil
		case err != nil:
			return err
		case !record.Covers(r.Run.Holds, needs):
			missing.Why = "it was run with fewer outputs"
		}
		if missing.Why != "" {
			missing.Point = s.describe(planned.Values)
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
	if s.Finished += p.runs; len(s.points) < mostPoints {
		for _, column := range pairedColumns() {
			p.paired = append(p.paired, samples[slices.Index(s.columns, column)])
		}
		s.points = append(s.points, p)
	}
	return nil
}

func (s *Summary) describe(values []string) string {
	pairs := make([]string, len(values))
	for i, value := range values {
		pairs[i] = s.plan.SweptKeys[i] + "=" + value
	}
	return strings.Join(pairs, ", ")
}

// Merge copies into dir the records that its config asks for, that it lacks, and
// that another folder has. It returns how many.
func Merge(ctx context.Context, dir, otherDir string) (copied int, err error) {
	folder, other := record.Folder(dir), record.Folder(otherDir)
	plan, err := readPlan(folder)
	if err == nil {
		_, err = readPlan(other)
	}
	if err != nil {
		return 0, err
	}
	for _, p := range plan.Points {
		for _, id := range p.RunIds {
			if ctx.Err() != nil {
				return copied, ctx.Err()
			}
			ours, ourErr := folder.Read(id, record.Reader{})
			theirs, theirErr := other.Read(id, record.Reader{})
			if err := errors.Join(ourErr, theirErr); badinput.Is(err) {
				return copied, err
			}
			if theirErr != nil || ourErr == nil && (record.Covers(ours.Run.Holds, theirs.Run.Holds) || !record.Covers(theirs.Run.Holds, ours.Run.Holds)) {
				continue
			}
			if err := folder.CopyFrom(other, id); err != nil {
				return copied, err
			}
			copied++
		}
	}
	return copied, nil
}
