package results

import (
	"cmp"
	"context"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/column"
	"pgmsim/internal/library"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// A point is the runs of one combination of swept values.
type point struct {
	values    []string
	runs      int
	estimates []interval.Estimate  // by figure
	paired    map[string][]float64 // by figure, then by repetition
	base      *point               // that it is compared with; nil for the baseline

	// Of the first mostDetailed points.
	detail    *detail
	receivers *ranking
}

// samples are a point's figures by column, and then by repetition.
type samples [][]float64

// addRun takes nil for a run that is missing. It returns the figures.
func (all samples) addRun(metrics *pb.Metrics) []float64 {
	values := column.Values(metrics)
	for i, value := range values {
		all[i] = append(all[i], value)
	}
	return values
}

func (s *Summary) newPoint(values []string, needs *pb.Outputs) *point {
	p := &point{values: values}
	if len(s.points) >= mostDetailed {
		return p
	}
	if needs.Report || s.plan.Plot.GetX() == record.BySeq {
		p.detail = new(detail)
	}
	if s.sendsFile() {
		p.detail = &detail{finishes: new(finishes)}
	}
	if needs.Receivers {
		p.receivers = new(ranking)
	}
	return p
}

func (s *Summary) addPoint(ctx context.Context, folder record.Folder, files *csvFiles, planned *pb.Point) error {
	needs := record.Needs(s.plan)
	p := s.newPoint(planned.Values, needs)
	own := make(samples, len(column.All()))
	var found troubles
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
		values := own.addRun(r.GetRun().GetMetrics())
		if r != nil {
			files.addRun(r, values)
			found.addRun(r.Run)
			s.totals.addRun(planned.Values, r.Run)
			s.cautions.addRun(planned.Values, r.Run)
			s.noteUnpredicted(r.Run)
			s.method = cmp.Or(s.method, lookUp(r.Run.Parameters, methodKey))
			s.onlyLibraries = s.onlyLibraries && library.IsProfile(lookUp(r.Run.Parameters, profileKey))
			p.detail.addRun(r)
			p.receivers.addRun(r)
			p.runs++
		}
	}
	p.receivers.finish()
	own.withholdPartialLoss(p.runs)
	p.estimates = lists.Map(own, interval.Of)
	files.addPoint(p)
	s.Finished += p.runs
	s.verdict.addPoint(p, found)
	s.keep(p, own)
	return s.writeDifferences(files, planned.Values, own)
}

func (s *Summary) keep(p *point, own samples) {
	if len(s.points) == mostPoints {
		return
	}
	p.paired = map[string][]float64{}
	for _, name := range append(s.pairedColumns(), column.Lost, column.LostShare, column.IncompleteShare) {
		p.paired[name] = own[positionOf(name)]
	}
	s.points = append(s.points, p)
}

const profileKey = "protocol.profile"

// lookUp is empty for a key that is absent.
func lookUp(parameters []*pb.Parameter, key string) string {
	p, _ := lists.Find(parameters, func(p *pb.Parameter) bool { return p.Key == key })
	return p.GetValue()
}
