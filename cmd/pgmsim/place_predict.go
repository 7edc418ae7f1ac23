package main

import (
	"cmp"
	"math"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/place"
	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/table"
	"pgmsim/internal/method"
)

// predictFlags are those of place for the prediction, and for a change to today's servers.
type predictFlags struct {
	predict     bool
	today       []string
	moves       int
	targetBytes float64
}

func (f *predictFlags) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.predict, "predict", false, "add the predicted per-packet makespan, whatever the method")
	nodesFlag(flags, &f.today, "today", "predicted, search: find the best change to these servers, besides the sender")
	flags.IntVar(&f.moves, "moves", 1, "how many servers that change may move, add or remove")
	flags.Float64Var(&f.targetBytes, "target-bytes", 0,
		"predicted: as --target, for the `bytes` of repair traffic a packet under --objective traffic")
}

func (f *placeFlags) predicts() bool { return f.methodName == method.Predicted }

func (f *placeFlags) checkPredicting(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	predicts := f.predicts()
	forTraffic := f.objective == string(experiments.RepairTraffic)
	switch {
	case given("moves") && !given("today"):
		return badinput.Errorf("--moves counts from today's servers; name them with --today")
	case f.moves < 0:
		return badinput.Errorf("--moves must be 0 or more")
	case given("today") && !predicts && f.methodName != method.Search:
		return badinput.Errorf("--today is for methods predicted and search; leave --method out")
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

func (f *placeFlags) change(cmd *cobra.Command, p *place.Problem, m method.Method) (*place.Answer, error) {
	today, err := p.Tree.FindAll(f.today)
	if err != nil {
		return nil, about("--today", err)
	}
	return p.Change(cmd.Context(), m, today, f.serversOr(cmd, 0), f.moves)
}

// addPrediction does so if it is wanted and missing, and says why if there can be none.
func (f *placeFlags) addPrediction(cmd *cobra.Command, a *place.Answer) error {
	if f.predict && a.Predicted == nil {
		if err := a.Predict(cmd.Context()); err != nil {
			return err
		}
	}
	if a.Change != nil && a.Change.Today != nil && a.Change.Today.Reason != "" {
		say(cmd, "today's servers have no prediction, because "+a.Change.Today.Reason)
	}
	if a.Predicted != nil && a.Predicted.Reason != "" {
		say(cmd, "there is no prediction, because "+a.Predicted.Reason)
	}
	if a.Predicted != nil && a.Predicted.NoTraffic != "" {
		say(cmd, "there is no predicted repair traffic, because "+a.Predicted.NoTraffic)
	}
	return nil
}

// predictedColumns are those of predictedCells.
func predictedColumns() []table.Column {
	const over = "predicted makespan, ms"
	return []table.Column{
		{Name: "predicted_mean_makespan_ms", Head: "mean", Over: over},
		{Name: "predicted_median_makespan_ms", Head: "median", Over: over},
		{Name: "predicted_p99_makespan_ms", Head: "p99", Over: over},
		{Name: "predicted_repair_bytes_per_packet", Head: "repair bytes a packet"},
	}
}

func predictedCells(p *place.Predicted) []table.Cell {
	const format = "%.1f"
	return []table.Cell{
		number(format, p.MeanMs), number(format, p.MedianMs), number(format, p.P99Ms), number(format, p.RepairBytes),
	}
}

func (a answer) predictionTable() table.Table {
	t := table.Table{Columns: append(heads(1, ""), predictedColumns()...)}
	if a.Change != nil && a.Change.Today != nil {
		t.Add(append(table.Texts("with today's servers"), predictedCells(a.Change.Today)...)...)
	}
	t.Add(append(table.Texts("with these servers"), predictedCells(a.Predicted)...)...)
	return t
}
