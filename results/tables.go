package results

import (
	"fmt"
	"math"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/table"
	"pgmsim/internal/page"
)

// A view is a table of sweep points, with what a reader has to know of it.
type view struct {
	table.Table
	legend  []string
	omitted int // points
}

// viewOf has a row for each of the first points, and keeps together those that are compared with each other.
func (s *Summary) viewOf(columns []tableColumn, points []*point, mostRows int) view {
	if len(s.Missing) > 0 {
		runs := tableColumn{head: "runs", repeats: true, cell: func(p *point) table.Cell { return table.Count(p.runs) }}
		columns = slices.Insert(slices.Clone(columns), 0, runs)
	}
	var v view
	key := s.baseline.key
	if key != noKey {
		v.Columns = append(v.Columns, table.Column{Head: s.sweptKey(key).head(), IsText: true, Repeats: true})
	}
	for _, c := range columns {
		v.Columns = append(v.Columns, table.Column{Head: c.head, Over: c.over, Repeats: c.repeats})
		v.explain(c.legend)
	}
	ordered := slices.Concat(s.groups(points)...)
	for _, p := range ordered[:min(len(ordered), mostRows)] {
		row := table.Row{Group: s.groupTitle(p)}
		if key != noKey {
			row.Cells = table.Texts(s.nameOf(p))
		}
		row.Cells = append(row.Cells, lists.Map(columns, func(c tableColumn) table.Cell { return c.cell(p) })...)
		v.Rows = append(v.Rows, row)
	}
	v.omitted = len(points) - len(v.Rows) + len(s.plan.Points) - len(s.points)
	v.explainMarks(s.repeat())
	return v
}

// explain keeps the longer of two entries of which one starts the other.
func (v *view) explain(entry string) {
	for i, known := range v.legend {
		if strings.HasPrefix(known, entry) || strings.HasPrefix(entry, known) {
			v.legend[i] = max(known, entry)
			return
		}
	}
	if entry != "" {
		v.legend = append(v.legend, entry)
	}
}

func (v *view) explainMarks(repeat int) {
	has := func(mark string) bool {
		isMarked := func(c table.Cell) bool { return strings.Contains(c.After, mark) || c.Text == mark }
		return slices.ContainsFunc(v.Rows, func(row table.Row) bool { return slices.ContainsFunc(row.Cells, isMarked) })
	}
	if has("±") {
		v.explain("±: the 95% interval.")
	}
	if has(withheldMark) {
		v.explain(withheldMark + ": " + notComparable + ", as the one that lost more looks faster for it.")
	}
	if has("[") {
		v.explain(fmt.Sprintf("[ ]: the runs that have the figure, if fewer than %d.", repeat))
	}
}

// groupTitle names the values that a point shares with those that it is compared with.
func (s *Summary) groupTitle(p *point) string { return s.labelWith(p, sweptKey.title, s.baseline.key) }

func (s *Summary) meanCell(p *point, figure string, withInterval bool) table.Cell {
	e := s.estimate(p, figure)
	if !withInterval {
		e.Half = math.NaN()
	}
	return countedCell(figure, e, p.runs)
}

// countedCell says so if a mean is over only some of the runs.
func countedCell(figure string, e interval.Estimate, runs int) table.Cell {
	cell := estimateCell(figure, e)
	if e.Count > 0 && e.Count < runs {
		cell.After += " [" + prose.Counted(e.Count, "run") + "]"
	}
	return cell
}

// omission is a sentence, or empty if the view is whole.
func (v view) omission() string {
	if v.omitted == 0 {
		return ""
	}
	return fmt.Sprintf("Not shown: %s. summary.csv and differences.csv have all.",
		prose.Counted(v.omitted, "sweep point"))
}

func (v view) html() g.Node {
	return g.Group{
		page.Table(v.Table),
		g.If(v.omitted > 0, h.P(h.Class("limit"), g.Text(v.omission()))),
		g.If(v.legend != nil, h.P(h.Class("legend"), g.Text(strings.Join(v.legend, " ")))),
	}
}
