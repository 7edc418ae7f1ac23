package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/tasks/place"
)

// predictFlags are those of place that only the prediction has a use for.
type predictFlags struct {
	predict     bool
	today       []string
	moves       int
	targetBytes float64
}

func (f *predictFlags) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.predict, "predict", false, "add the predicted per-packet makespan, whatever the method")
	nodesFlag(flags, &f.today, "today", "predicted: find the best change to these servers, besides the sender")
	flags.IntVar(&f.moves, "moves", 1, "predicted: how many servers that change may move, add or remove")
	flags.Float64Var(&f.targetBytes, "target-bytes", 0,
		"predicted: as --target, for the `bytes` of repair traffic a packet under --objective traffic")
}

func (f *placeFlags) checkPredicting(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	predicts := f.method == place.ByPrediction
	forTraffic := f.objective == string(experiments.RepairTraffic)
	switch {
	case given("moves") && !given("today"):
		return badinput.Errorf("--moves counts from today's servers; name them with --today")
	case f.moves < 0:
		return badinput.Errorf("--moves must be 0 or more")
	case given("today") && !predicts:
		return badinput.Errorf("--today is for method predicted; leave --method out")
	case given("target-bytes") && (!predicts || !forTraffic):
		return badinput.Errorf("--target-bytes needs --method predicted --objective traffic; add them")
	case f.targetBytes < 0 || math.IsNaN(f.targetBytes):
		return badinput.Errorf("--target-bytes must be 0 or more")
	case given("target") && predicts && forTraffic:
		return badinput.Errorf("--target is a time; use --target-bytes with --objective traffic")
	case f.curve && f.predict && !predicts:
		return badinput.Errorf("a curve has predictions only under --method predicted; use that in place of --predict")
	}
	return cmp.Or(
		contradict(cmd, "today", "nodes", "target", "target-bytes", "curve"),
		contradict(cmd, "target-bytes", "servers", "target", "curve"),
	)
}

func (f *placeFlags) chooseByPrediction(cmd *cobra.Command, p *place.Problem) (*place.Answer, error) {
	given := cmd.Flags().Changed
	predictor := p.Predictor(f.conditions, f.objective)
	switch {
	case given("target"):
		return predictor.Fewest(cmd.Context(), f.targetMs)
	case given("target-bytes"):
		return predictor.Fewest(cmd.Context(), f.targetBytes)
	case !given("today"):
		return predictor.Place(cmd.Context())
	}
	today, err := p.Tree.FindAll(f.today)
	if err != nil {
		return nil, about("--today", err)
	}
	servers := 0
	if given("servers") {
		servers = f.servers
	}
	return predictor.Change(cmd.Context(), today, servers, f.moves)
}

// addPrediction does so if it is wanted and missing, and says why if there can be none.
func (f *placeFlags) addPrediction(cmd *cobra.Command, a *place.Answer) error {
	if f.predict && a.Predicted == nil {
		if err := a.Predict(cmd.Context(), f.conditions); err != nil {
			return err
		}
	}
	if a.Change != nil && a.Change.Today.Reason != "" {
		say(cmd, "today's servers have no prediction, because "+a.Change.Today.Reason)
	}
	if a.Predicted != nil && a.Predicted.Reason != "" {
		say(cmd, "there is no prediction, because "+a.Predicted.Reason)
	}
	return nil
}

// predictedColumns are the CSV's names for predictedCells.
func predictedColumns() []string {
	return []string{
		"predicted_mean_makespan_ms", "predicted_median_makespan_ms", "predicted_p99_makespan_ms",
		"predicted_repair_bytes_per_packet",
	}
}

const predictedHeads = "mean ms\tmedian ms\tp99 ms\trepair bytes a packet"

func predictedCells(p *place.Predicted, format string) []string {
	return []string{
		figure(format, p.MeanMs), figure(format, p.MedianMs), figure(format, p.P99Ms), figure(format, p.RepairBytes),
	}
}

func predictedRow(p *place.Predicted) string {
	if p.Reason != "" {
		return "none\tnone\tnone\tnone"
	}
	return strings.Join(predictedCells(p, "%.1f"), "\t")
}

func (a answer) printPrediction(out io.Writer) {
	if a.Predicted == nil {
		return
	}
	if a.Change != nil {
		fmt.Fprintf(out, "remove\t%s\n", cmp.Or(printable(strings.Join(a.Change.Removed, ", ")), "nothing"))
		fmt.Fprintf(out, "add\t%s\n", cmp.Or(printable(strings.Join(a.Change.Added, ", ")), "nothing"))
	}
	fmt.Fprintf(out, "\npredicted per-packet makespan\t%s\n", predictedHeads)
	if a.Change != nil {
		fmt.Fprintf(out, "with today's servers\t%s\n", predictedRow(a.Change.Today))
	}
	fmt.Fprintf(out, "with these servers\t%s\n", predictedRow(a.Predicted))
}

func (f *placeFlags) printPredictedCurve(cmd *cobra.Command, p *place.Problem) error {
	bar := newProgressBar(cmd, "curve", false)
	progress := func(share float64) { bar.show(share, "") }
	points, err := p.Predictor(f.conditions, f.objective).Curve(cmd.Context(), f.curveEnd(cmd, p), f.jobs, progress)
	bar.clear()
	if err != nil {
		return err
	}
	for _, at := range points {
		if at.Reason != "" {
			say(cmd, fmt.Sprintf("some points have no prediction; the first, at %d, because %s", at.Servers, at.Reason))
			break
		}
	}
	switch f.format {
	case "json":
		printJSON(cmd.OutOrStdout(), curveDocument{FloorMs: p.Model.FloorMs(), Curve: points})
	case "csv":
		printPredictedCurveCSV(cmd.OutOrStdout(), points)
	default:
		printPredictedCurveTable(cmd.OutOrStdout(), points)
	}
	return nil
}

func printPredictedCurveCSV(w io.Writer, points []place.CurvePoint) {
	fmt.Fprintln(w, "servers,method,makespan_ms,gap_pct,"+strings.Join(predictedColumns(), ","))
	for _, at := range points {
		fmt.Fprintf(w, "%d,%s,%s,%s,%s\n", at.Servers, at.Method, figure("%.6f", at.MakespanMs),
			figure("%.6f", at.GapPct), strings.Join(predictedCells(at.Predicted, "%.6f"), ","))
	}
}

func printPredictedCurveTable(w io.Writer, points []place.CurvePoint) {
	fmt.Fprint(w, "The predicted per-packet makespan and traffic, "+
		"then the model makespan and its gap to the optimum.\n\n")
	out := newTable(w, tabwriter.AlignRight)
	fmt.Fprintf(out, "servers\t%s\tmodel ms\tgap\t\n", predictedHeads)
	for _, at := range points {
		fmt.Fprintf(out, "%d\t%s\t%s\t%s\t\n", at.Servers, predictedRow(at.Predicted),
			figure("%.4f", at.MakespanMs), figure("%.1f%%", at.GapPct))
	}
	_ = out.Flush()
}
