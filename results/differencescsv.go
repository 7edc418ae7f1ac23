package results

import (
	"slices"
	"strconv"

	"pgmsim/internal/column"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

func differencesHead(sweptKeys []string) []string {
	return slices.Concat(sweptKeys, []string{"baseline", "column", "difference", "ci95", "runs", "unequal_losses"})
}

// baselineSamples finds the baseline of each point, which may come after it in the sweep.
type baselineSamples struct {
	planned map[string]*pb.Point // by group
	kept    map[string]samples   // likewise, for as many as memory allows
}

func (s *Summary) newBaselineSamples() baselineSamples {
	b := baselineSamples{planned: map[string]*pb.Point{}, kept: map[string]samples{}}
	for _, p := range s.plan.Points {
		if s.baseline.isAt(p.Values) {
			b.planned[s.baseline.groupOf(p.Values)] = p
		}
	}
	return b
}

// samplesAtBaseline takes a point's own samples, which spare the reading if it is the baseline.
func (s *Summary) samplesAtBaseline(values []string, own samples) (samples, error) {
	const mostKeptRuns = 20_000
	group := s.baseline.groupOf(values)
	if kept, ok := s.baselines.kept[group]; ok {
		return kept, nil
	}
	if len(s.baselines.kept)*s.repeat() > mostKeptRuns {
		clear(s.baselines.kept)
	}
	if s.baseline.isAt(values) {
		s.baselines.kept[group] = own
		return own, nil
	}
	read := make(samples, len(column.All()))
	for _, id := range s.baselines.planned[group].RunIds {
		r, _, err := readRun(record.Folder(s.dir), id, record.Reader{}, nil)
		if err != nil {
			return nil, err
		}
		read.addRun(r.GetRun().GetMetrics())
	}
	s.baselines.kept[group] = read
	return read, nil
}

// writeDifferences has a row for each figure that both the point and its baseline have.
func (s *Summary) writeDifferences(files *csvFiles, values []string, own samples) error {
	if s.baseline.key == noKey {
		return nil
	}
	base, err := s.samplesAtBaseline(values, own)
	if err != nil {
		return err
	}
	start := appendQuoted(nil, values...)
	start = appendQuoted(start, s.plan.SweptKeys[s.baseline.key]+"="+s.baseline.value)
	differIn := func(figure string) bool {
		return differ(pairedDifference(own[positionOf(figure)], base[positionOf(figure)]))
	}
	unequalLosses := strconv.FormatBool(differIn(column.Lost) || differIn(column.IncompleteShare))
	for i, c := range column.Stored() {
		e := pairedDifference(own[i], base[i])
		if e.Count == 0 {
			continue
		}
		row := appendText(append(files.row[:0], start...), c.Name)
		row = appendNumbers(row, e.Mean, e.Half)
		row = appendInt(row, int64(e.Count))
		files.endRow(files.differences, appendText(row, unequalLosses))
	}
	return nil
}
