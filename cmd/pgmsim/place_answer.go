package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"pgmsim/cmd/pgmsim/internal/place"
	"pgmsim/experiments"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/table"
	"pgmsim/placement"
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
		fmt.Fprint(w, a.serverTable().CSV())
	default:
		a.printText(w)
	}
}

// serverTable has a row for each server.
func (a answer) serverTable() table.Table {
	t := table.Table{Columns: []table.Column{{Name: "method"}, {Name: "server"}}}
	var shared []table.Cell // the same in every row
	add := func(name string, cell table.Cell) {
		t.Columns = append(t.Columns, table.Column{Name: name})
		shared = append(shared, cell)
	}
	addPredicted := func(prefix string, p *place.Predicted) {
		for i, cell := range predictedCells(p) {
			add(prefix+predictedColumns()[i].Name, cell)
		}
	}
	add("makespan_ms", table.Number("%f", a.MakespanMs))
	add("floor_ms", table.Number("%f", a.Model.FloorMs()))
	add("slowest_receiver", table.Cell{Text: a.Tree.ID(a.Slowest)})
	if a.bound != nil {
		add("lp_bound_"+a.Unit(), number("%f", a.bound))
	}
	for _, g := range a.gains() {
		add("gain_over_"+string(g.Over)+"_pct", table.Number("%f", g.Percent))
		add("noise_over_"+string(g.Over)+"_pct", table.Number("%f", g.NoisePercent))
	}
	if a.Predicted != nil {
		addPredicted("", a.Predicted)
	}
	if a.Change != nil {
		add("added", table.Cell{Text: strings.Join(a.Change.Added, " ")})
		add("removed", table.Cell{Text: strings.Join(a.Change.Removed, " ")})
	}
	if a.Change != nil && a.Change.Today != nil {
		addPredicted("today_", a.Change.Today)
	}
	for _, id := range lists.Map(a.Servers, a.Tree.ID) {
		t.Add(append(table.Texts(a.Method, id), shared...)...)
	}
	return t
}

func (a answer) printText(w io.Writer) {
	names := lists.Map(a.Servers, func(v int) string { return named(a.Tree, v) })
	facts := [][2]string{
		{"tree", fmt.Sprintf("%d nodes: the sender, %d candidates, %d receivers",
			a.Tree.Len(), len(a.Tree.Candidates()), len(a.Tree.Receivers()))},
		{"method", a.Method},
		{fmt.Sprintf("servers (%d)", len(names)), strings.Join(names, ", ")},
	}
	// The paper's model is of one packet, and says nothing of a file.
	isForFile := a.Found != nil && experiments.Objective(a.Objective) == experiments.Finished
	if !isForFile {
		facts = append(facts,
			[2]string{"makespan", fmt.Sprintf("%.4f ms, the slowest receiver's expected delay", a.MakespanMs)},
			[2]string{"floor", fmt.Sprintf("%.4f ms, with a server on every candidate", a.Model.FloorMs())})
	}
	if a.wantsBound {
		facts = append(facts, [2]string{"LP bound", showSolved(a.bound, a.Unit())})
	}
	if a.Change != nil {
		facts = append(facts,
			[2]string{"remove", a.namedOrNothing(a.Change.Removed)},
			[2]string{"add", a.namedOrNothing(a.Change.Added)})
	}
	printFacts(w, "", facts...)
	if a.Predicted != nil {
		printTable(w, a.predictionTable())
	}
	if !isForFile {
		printTable(w, a.pathTable())
	}
	if a.Found != nil {
		printTable(w, a.gainTable())
	}
	if a.Found != nil && a.Found.Unfinished != nil {
		names := lists.Map(a.Found.Unfinished, func(m placement.Method) string { return string(m) })
		printParagraph(w, "Some runs never finished, with: "+strings.Join(names, ", ")+". Those figures are no times, "+
			"but more than a run can last. pgmsim run gives the cause.")
	}
}

func (a answer) namedOrNothing(ids []string) string {
	nodes, _ := a.Tree.FindAll(ids) // they are the tree's own
	return cmp.Or(strings.Join(lists.Map(nodes, func(v int) string { return named(a.Tree, v) }), ", "), "nothing")
}

func (a answer) pathTable() table.Table {
	t := table.Table{Columns: heads(2, "slowest path", "role", "link ms", "link loss", "expected ms")}
	t.Add(table.Texts(named(a.Tree, 0), "sender", "", "", "0")...)
	for _, s := range a.SlowestPath()[1:] {
		role := "router"
		switch {
		case s.IsServer:
			role = "server"
		case s.Node == a.Slowest:
			role = "receiver"
		}
		link := a.Tree.Link(s.Node)
		t.Add(append(table.Texts(named(a.Tree, s.Node), role),
			table.Number("%.3f", link.DelayMs), table.Number("%.4g", link.Loss), table.Number("%.3f", s.DelayMs))...)
	}
	return t
}

func (a answer) gainTable() table.Table {
	headings := map[experiments.Objective]string{
		experiments.MeanMakespan:  "mean per-packet makespan, ms",
		experiments.P99Makespan:   "p99 per-packet makespan, ms",
		experiments.RepairTraffic: "repair bytes a packet",
		experiments.AppMean:       "mean application delay, ms",
		experiments.AppP99:        "p99 application delay, ms",
		experiments.AppP999:       "p99.9 application delay, ms",
		experiments.Finished:      "time to finish, ms",
	}
	seeds := fmt.Sprintf("on %d fresh seeds", a.Found.Seeds)
	objective := headings[experiments.Objective(a.Objective)]
	t := table.Table{Columns: heads(1, seeds, objective, "gain of the search (± 95% paired interval)")}
	t.Add(table.Cell{Text: "search"}, table.Number("%.1f", a.Found.Value), table.Cell{})
	for _, g := range a.gains() {
		gain := table.Number("%+.1f%%", g.Percent)
		gain.After = fmt.Sprintf(" ± %.1f", g.NoisePercent)
		if g.WithinNoise {
			gain.After += " (within noise)"
		}
		t.Add(table.Cell{Text: string(g.Over)}, table.Number("%.1f", g.Value), gain)
	}
	return t
}
