package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"pgmsim/cmd/pgmsim/internal/place"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/table"

	"github.com/spf13/cobra"
)

func (f *placeFlags) printCurve(cmd *cobra.Command, p *place.Problem, bar *progressBar) error {
	if f.predicts() {
		return f.printPredictedCurve(cmd, p, bar)
	}
	rows, err := p.Curve(f.serversOr(cmd, p.Tree.Len()))
	if err != nil {
		return err
	}
	const caption = "Model makespan in ms, and the gap to the optimum."
	f.printPoints(cmd.OutOrStdout(), p, slices.Concat(rows...), caption, methodsAcross(rows))
	return nil
}

func (f *placeFlags) printPredictedCurve(cmd *cobra.Command, p *place.Problem, bar *progressBar) error {
	points, err := p.PredictedCurve(cmd.Context(), f.serversOr(cmd, p.Tree.Len()))
	bar.clear()
	if err != nil {
		return err
	}
	if at, ok := lists.Find(points, func(at place.CurvePoint) bool { return at.Reason != "" }); ok {
		say(cmd, fmt.Sprintf("some points have no prediction; the first, at %d, because %s", at.Servers, at.Reason))
	}
	const caption = "The model makespan and its gap to the optimum, and what is predicted for each packet."
	f.printPoints(cmd.OutOrStdout(), p, points, caption, pointTable(points))
	return nil
}

// A curveDocument is what place --curve prints as JSON.
type curveDocument struct {
	FloorMs float64     `json:"floor_ms"`
	Curve   table.Table `json:"curve"`
}

func (f *placeFlags) printPoints(
	w io.Writer, p *place.Problem, points []place.CurvePoint, caption string, forReaders table.Table,
) {
	t := pointTable(points)
	switch f.format {
	case "json":
		t.Columns = append(t.Columns, table.Column{Name: "no_prediction_because"})
		for i, at := range points {
			reason := cmp.Or(at.Predicted, new(place.Predicted)).Reason
			t.Rows[i].Cells = append(t.Rows[i].Cells, table.Cell{Text: reason})
		}
		printJSON(w, curveDocument{FloorMs: p.Model.FloorMs(), Curve: t})
	case "csv":
		fmt.Fprint(w, t.CSV())
	default:
		fmt.Fprintln(w, caption)
		printTable(w, forReaders)
	}
}

func pointTable(points []place.CurvePoint) table.Table {
	t := table.Table{Columns: []table.Column{
		{Name: "servers", Head: "servers"}, {Name: "method"},
		{Name: "makespan_ms", Head: "model ms"}, {Name: "gap_pct", Head: "gap"},
	}}
	isPredicted := len(points) > 0 && points[0].Predicted != nil
	if isPredicted {
		t.Columns = append(t.Columns, predictedColumns()...)
	}
	for _, at := range points {
		cells := []table.Cell{
			table.Count(at.Servers), {Text: string(at.Method)},
			number("%.4f", at.MakespanMs), number("%.1f%%", at.GapPct),
		}
		if isPredicted {
			cells = append(cells, predictedCells(at.Predicted)...)
		}
		t.Add(cells...)
	}
	return t
}

// methodsAcross has a row for each number of servers.
func methodsAcross(rows [][]place.CurvePoint) table.Table {
	t := table.Table{Columns: heads(0, "servers", string(rows[0][0].Method))}
	for _, at := range rows[0][1:] {
		t.Columns = append(t.Columns, heads(0, string(at.Method), "gap")...)
	}
	for _, row := range rows {
		cells := []table.Cell{table.Count(row[0].Servers), number("%.4f", row[0].MakespanMs)}
		for _, at := range row[1:] {
			cells = append(cells, number("%.4f", at.MakespanMs), number("%.1f%%", at.GapPct))
		}
		t.Add(cells...)
	}
	return t
}
