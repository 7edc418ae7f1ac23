package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"pgmsim/internal/record"
	"pgmsim/placement"
)

// A curvePoint lacks its figures where the expected delay overflows.
type curvePoint struct {
	Servers    int              `json:"servers"`
	Method     placement.Method `json:"method"`
	MakespanMs *float64         `json:"makespan_ms"`
	GapPct     *float64         `json:"gap_pct"`
}

func (f *placeFlags) printCurve(cmd *cobra.Command, p *problem) error {
	r := p.request
	if !cmd.Flags().Changed("servers") {
		r.Servers = p.tree.Len()
	}
	var rows [][]curvePoint
	var optimum []placement.Point
	for _, r.Method = range []placement.Method{placement.Optimal, placement.LongPath, placement.MaxDelay, placement.MaxDegree, placement.Random} {
		curve, err := p.model.Curve(r)
		if err != nil {
			return err
		}
		if optimum == nil {
			optimum, rows = curve, make([][]curvePoint, len(curve))
		}
		for i, at := range curve {
			// Rounding takes out the noise of two orders of one sum; a tree without delay would give 0/0.
			gap := math.Round(1e8*(at.MakespanMs-optimum[i].MakespanMs)/max(optimum[i].MakespanMs, 1e-300)) / 1e6
			rows[i] = append(rows[i], curvePoint{at.Servers, r.Method, record.Number(at.MakespanMs), record.Number(max(gap, 0))})
		}
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	switch f.format {
	case "json":
		printJSON(out, struct {
			FloorMs float64      `json:"floor_ms"`
			Curve   []curvePoint `json:"curve"`
		}{p.model.FloorMs(), slices.Concat(rows...)})
	case "csv":
		fmt.Fprintln(out, "servers,method,makespan_ms,gap_pct")
		for _, at := range slices.Concat(rows...) {
			fmt.Fprintf(out, "%d,%s,%s,%s\n", at.Servers, at.Method, figure("%.6f", at.MakespanMs), figure("%.6f", at.GapPct))
		}
	default:
		printCurveTable(out, rows)
	}
	return out.Flush()
}

func figure(format string, x *float64) string {
	if x == nil {
		return ""
	}
	return fmt.Sprintf(format, *x)
}

func printCurveTable(w io.Writer, rows [][]curvePoint) {
	fmt.Fprint(w, "Model makespan in ms, and the gap to the optimum.\n\n")
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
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
