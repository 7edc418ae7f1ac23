package main

import (
	"fmt"
	"io"
	"strings"

	"pgmsim/experiments"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/tasks/place"
)

// An answer is what place prints.
type answer struct {
	*place.Answer
	wantsBound bool
	bound      *float64 // nil if GLPK gave none
}

func (a answer) print(w io.Writer, format string) {
	switch format {
	case "json":
		printJSON(w, a.document())
	case "csv":
		a.printCSV(w)
	default:
		a.printTable(w)
	}
}

// printCSV has a row for each server.
func (a answer) printCSV(w io.Writer) {
	var head, shared []string // the columns that are the same in every row
	add := func(name, cell string) {
		head = append(head, name)
		shared = append(shared, cell)
	}
	number := func(x float64) string { return fmt.Sprintf("%.6f", x) }
	add("makespan_ms", number(a.MakespanMs))
	add("floor_ms", number(a.Model.FloorMs()))
	add("slowest_receiver", a.Tree.ID(a.Slowest))
	if a.bound != nil {
		add("lp_bound_"+a.Unit(), number(*a.bound))
	}
	for _, g := range a.gains() {
		add("gain_over_"+g.Over+"_pct", number(g.Percent))
		add("noise_over_"+g.Over+"_pct", number(g.NoisePercent))
	}
	if a.Predicted != nil {
		for i, cell := range predictedCells(a.Predicted, "%.6f") {
			add(predictedColumns()[i], cell)
		}
	}
	if a.Change != nil {
		add("added", strings.Join(a.Change.Added, " "))
		add("removed", strings.Join(a.Change.Removed, " "))
		for i, cell := range predictedCells(a.Change.Today, "%.6f") {
			add("today_"+predictedColumns()[i], cell)
		}
	}
	fmt.Fprint(w, csvtext.Row(append([]string{"method", "server"}, head...)...))
	for _, id := range idsOf(a.Tree, a.Servers) {
		fmt.Fprint(w, csvtext.Row(append([]string{a.Method, id}, shared...)...))
	}
}

func (a answer) printTable(w io.Writer) {
	names := make([]string, len(a.Servers))
	for i, v := range a.Servers {
		names[i] = named(a.Tree, v)
	}
	out := newTable(w, 0)
	fmt.Fprintf(out, "tree\t%d nodes: the sender, %d candidates, %d receivers\n",
		a.Tree.Len(), len(a.Tree.Candidates()), len(a.Tree.Receivers()))
	fmt.Fprintf(out, "method\t%s\n", a.Method)
	fmt.Fprintf(out, "servers (%d)\t%s\n", len(names), strings.Join(names, ", "))
	fmt.Fprintf(out, "makespan\t%.4f ms, the slowest receiver's expected delay\n", a.MakespanMs)
	fmt.Fprintf(out, "floor\t%.4f ms, with a server on every candidate\n", a.Model.FloorMs())
	if a.wantsBound {
		fmt.Fprintf(out, "LP bound\t%s\n", showSolved(a.bound, a.Unit()))
	}
	a.printPrediction(out)
	a.printPath(out)
	if a.Found != nil {
		a.printGains(out)
	}
	_ = out.Flush()
}

func (a answer) printPath(out io.Writer) {
	fmt.Fprint(out, "\nslowest path\trole\tlink ms\tlink loss\texpected ms\n")
	fmt.Fprintf(out, "%s\tsender\t\t\t0\n", named(a.Tree, 0))
	for _, s := range a.SlowestPath()[1:] {
		role := "router"
		switch {
		case s.IsServer:
			role = "server"
		case s.Node == a.Slowest:
			role = "receiver"
		}
		link := a.Tree.Link(s.Node)
		fmt.Fprintf(out, "%s\t%s\t%.3f\t%.4g\t%.3f\n", named(a.Tree, s.Node), role, link.DelayMs, link.Loss, s.DelayMs)
	}
}

func (a answer) printGains(out io.Writer) {
	headings := map[experiments.Objective]string{
		experiments.MeanMakespan:  "mean per-packet makespan, ms",
		experiments.P99Makespan:   "p99 per-packet makespan, ms",
		experiments.RepairTraffic: "repair bytes a packet",
		experiments.AppMean:       "mean application delay, ms",
		experiments.AppP99:        "p99 application delay, ms",
		experiments.AppP999:       "p99.9 application delay, ms",
	}
	fmt.Fprintf(out, "\non %d fresh seeds\t%s\tgain of the search (± 95%% paired interval)\n",
		a.Found.Seeds, headings[a.Objective])
	fmt.Fprintf(out, "search\t%.1f\t\n", a.Found.Value)
	for _, g := range a.gains() {
		remark := ""
		if g.WithinNoise {
			remark = " (within noise)"
		}
		fmt.Fprintf(out, "%s\t%.1f\t%+.1f%% ± %.1f%s\n", g.Over, g.Value, g.Percent, g.NoisePercent, remark)
	}
}
