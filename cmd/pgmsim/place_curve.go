package main

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"pgmsim/internal/tasks/place"

	"github.com/spf13/cobra"
)

// curveEnd returns the most servers that a curve has.
func (f *placeFlags) curveEnd(cmd *cobra.Command, p *place.Problem) int {
	if cmd.Flags().Changed("servers") {
		return f.servers
	}
	return p.Tree.Len()
}

func (f *placeFlags) printCurve(cmd *cobra.Command, p *place.Problem) error {
	rows, err := p.Curve(f.curveEnd(cmd, p))
	if err != nil {
		return err
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	switch f.format {
	case "json":
		printJSON(out, curveDocument{FloorMs: p.Model.FloorMs(), Curve: slices.Concat(rows...)})
	case "csv":
		printCurveCSV(out, slices.Concat(rows...))
	default:
		printCurveTable(out, rows)
	}
	return out.Flush()
}

func printCurveCSV(w io.Writer, points []place.CurvePoint) {
	fmt.Fprintln(w, "servers,method,makespan_ms,gap_pct")
	for _, at := range points {
		fmt.Fprintf(w, "%d,%s,%s,%s\n", at.Servers, at.Method, figure("%.6f", at.MakespanMs), figure("%.6f", at.GapPct))
	}
}

func printCurveTable(w io.Writer, rows [][]place.CurvePoint) {
	fmt.Fprint(w, "Model makespan in ms, and the gap to the optimum.\n\n")
	out := newTable(w, tabwriter.AlignRight)
	fmt.Fprintf(out, "servers\t%s\t", rows[0][0].Method)
	for _, at := range rows[0][1:] {
		fmt.Fprintf(out, "%s\tgap\t", at.Method)
	}
	for _, row := range rows {
		fmt.Fprintf(out, "\n%d\t%s\t", row[0].Servers, figure("%.4f", row[0].MakespanMs))
		for _, at := range row[1:] {
			fmt.Fprintf(out, "%s\t%s\t", figure("%.4f", at.MakespanMs), figure("%.1f%%", at.GapPct))
		}
	}
	fmt.Fprintln(out)
	_ = out.Flush()
}
